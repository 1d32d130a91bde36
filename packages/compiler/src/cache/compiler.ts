import { join } from 'node:path';
import type { API, RawCompilerOptions } from 'typescript/sync';
import { library } from '../libraries.js';
import type { Project } from '../project/project.js';
import { TRIAL_FILE, TRIAL_TEXT, checkCompiler } from '../typescript/trial.js';
import { prepareCache } from './folder.js';
import type { Inputs } from './inputs.js';

/** Through what the compiler sees the disk. */
export interface View {
  /** Takes note of what it looks at. */
  readonly inputs?: Inputs | undefined;
  /** Undefined lets it read the file itself. */
  textOf?(file: string): string | undefined;
}

let isChecked = false;

/** A running TypeScript compiler, which tells what it looks at. */
export class Compiler {
  readonly #api: API;
  #view: View = {};

  constructor() {
    prepareCache();
    const { serverFS } = library('typescript/fs');
    const useOS: typeof serverFS.useOS = serverFS.useOS;
    const noteFolder = (name: string): typeof useOS => {
      this.#view.inputs?.noteFolder(join(name));
      return useOS;
    };
    const readFile = (name: string): string | typeof useOS => {
      const file = join(name);
      const text = this.#view.textOf?.(file);
      this.#view.inputs?.noteFile(file);
      return text ?? useOS;
    };
    // It asks for a folder before it looks for files in it, so those many questions need not come here.
    const reads = { fileExists: useOS, realpath: useOS, stat: useOS } as const;
    const noted = { readFile, directoryExists: noteFolder, getAccessibleEntries: noteFolder };
    this.#api = new (library('typescript/sync').API)({
      fs: { ...reads, ...noted, writeFile: serverFS.error, removeFile: serverFS.error },
    });
    if (!isChecked) this.seeing({ textOf: (file) => (file === TRIAL_FILE ? TRIAL_TEXT : undefined) }, checkCompiler);
    isChecked = true;
  }

  /** Requests that read no file need no view. */
  get api(): API {
    return this.#api;
  }

  seeing<T>(view: View, work: (api: API) => T): T {
    this.#view = view;
    try {
      return work(this.#api);
    } finally {
      this.#view = {};
    }
  }

  /** The project's files, and the options in the compiler's own form. */
  configure(project: Project, options: object, inputs?: Inputs): { roots: Set<string>; options: RawCompilerOptions } {
    const { files, include, exclude, compilerOptions } = project.config;
    const config = { files, include, exclude, compilerOptions: { ...options, outDir: compilerOptions?.outDir } };
    const parsed = this.seeing({ inputs }, (api) =>
      api.parseJsonConfigFileContent(config, { configDirectory: project.folder }),
    );
    return {
      roots: new Set(parsed.fileNames.map((name) => join(name))),
      options: { ...parsed.options, outDir: undefined, configFilePath: project.path, suppressOutputPathCheck: true },
    };
  }

  close(): void {
    this.#api.close();
  }
}
