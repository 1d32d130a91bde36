import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as TypeScriptFs from 'typescript/fs';
import type * as TypeScript from 'typescript/sync';
import { isFile, isInstalled, readText, stampOf } from '../project/files.js';
import type { Format } from '../project/format.js';
import { type Project, projectOf } from '../project/project.js';
import { type Transformed, transform } from '../transform/transform.js';
import { type Emit, ProjectProgram } from './program.js';

/** A file as the compiler saw it. */
export interface Input {
  readonly stamp: string;
  readonly text: string;
  readonly transformed?: Transformed | undefined;
  /** The transform's complaint, which counts only once the file is loaded. */
  readonly error?: unknown;
}

/** A running TypeScript compiler, and the state of the sources that it has read. */
export class Compilation {
  readonly #api: TypeScript.API;
  readonly #inputs = new Map<string, Input>();
  readonly #programs = { module: new Map<Project, ProjectProgram>(), commonjs: new Map<Project, ProjectProgram>() };

  constructor() {
    const require = createRequire(import.meta.url);
    const { API } = require('typescript/sync') as typeof TypeScript;
    const { serverFS } = require('typescript/fs') as typeof TypeScriptFs;
    const useOS: typeof serverFS.useOS = serverFS.useOS;
    const readFile = (name: string): string | typeof useOS => {
      const file = join(name);
      if (!this.#inputs.has(file) && (isInstalled(file) || !isFile(file))) return useOS;
      const { transformed, text } = this.inputOf(file);
      return transformed?.code ?? text;
    };
    const reads = {
      directoryExists: useOS,
      fileExists: useOS,
      getAccessibleEntries: useOS,
      realpath: useOS,
      stat: useOS,
    } as const;
    this.#api = new API({ fs: { ...reads, readFile, writeFile: serverFS.error, removeFile: serverFS.error } });
  }

  inputOf(file: string): Input {
    let input = this.#inputs.get(file);
    if (!input) this.#inputs.set(file, (input = readInput(file)));
    return input;
  }

  emit(file: string, format: Format): Emit {
    const project = projectOf(file);
    let program = this.#programs[format].get(project);
    if (!program) this.#programs[format].set(project, (program = new ProjectProgram(this.#api, project, format)));
    return program.emit(file);
  }

  /** Whether one of the files, by default of all that were read, has changed since. */
  isStale(files: Iterable<string> = this.#inputs.keys()): boolean {
    return [...files].some((file) => this.#inputs.has(file) && this.#inputs.get(file)?.stamp !== stampOf(file));
  }

  close(): void {
    this.#api.close();
  }
}

function readInput(file: string): Input {
  const input = { stamp: stampOf(file), text: readText(file) };
  if (/\.(json|d\.[cm]?ts)$/.test(file)) return input;
  try {
    return { ...input, transformed: transform({ file, text: input.text }) };
  } catch (error) {
    return { ...input, error };
  }
}
