import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { API, Diagnostic, Program, RawCompilerOptions } from 'typescript/sync';
import type { Format } from '../project/format.js';
import { emitOptions } from '../project/options.js';
import type { Project } from '../project/project.js';

export interface Emit {
  readonly code: string;
  readonly map: string;
  /** The first syntax error. Type errors are not looked for. */
  readonly problem: Diagnostic | undefined;
}

/**
 * One project as a whole program, in one module format. A file compiled alone would lose the metadata of imported
 * enums, the values of const enums, and the knowledge of which re-exports are types.
 */
export class ProjectProgram {
  readonly #api: API;
  readonly #options: RawCompilerOptions;
  readonly #roots: Set<string>;
  #program: Program | undefined;
  #strays = 0;

  constructor(api: API, project: Project, format: Format) {
    const { files, include, exclude, compilerOptions } = project.config;
    const options = { ...emitOptions(project, format), outDir: compilerOptions?.outDir };
    const parsed = api.parseJsonConfigFileContent(
      { files, include, exclude, compilerOptions: options },
      { configDirectory: project.folder },
    );
    this.#api = api;
    this.#options = {
      ...parsed.options,
      outDir: undefined,
      configFilePath: project.path,
      suppressOutputPathCheck: true,
    };
    this.#roots = new Set(parsed.fileNames.map((name) => join(name)));
  }

  emit(file: string): Emit {
    const known = this.#program && emitFrom(this.#program, file);
    if (known) return known;
    if (!this.#roots.has(file)) this.#adopt(file);
    const previous = this.#program;
    this.#program = this.#api.createProgram([...this.#roots], this.#options);
    previous?.dispose();
    const emit = emitFrom(this.#program, file);
    if (!emit) throw new Error(`TypeScript emitted nothing for ${file}.`);
    return emit;
  }

  /** Each new root costs a new program, so from the second on its like come with it: `*.spec.ts` in its folder. */
  #adopt(file: string): void {
    this.#roots.add(file);
    if (this.#strays++ === 0) return;
    const ending = /(\.[^.]+)?\.[^.]+$/.exec(basename(file))?.[0] ?? '';
    for (const name of readdirSync(dirname(file))) {
      if (name.endsWith(ending)) this.#roots.add(join(dirname(file), name));
    }
  }
}

function emitFrom(program: Program, file: string): Emit | undefined {
  if (!program.getSourceFileMetadata(file)) return undefined;
  const outputs = [...program.getJavaScriptEmit([file]).outputFiles];
  const code = outputs.find(([name]) => !name.endsWith('.map'))?.[1].text;
  const map = outputs.find(([name]) => name.endsWith('.map'))?.[1].text;
  if (code === undefined || map === undefined) return undefined;
  const [problem] = program.getSyntacticDiagnostics(file);
  return { code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map, problem };
}
