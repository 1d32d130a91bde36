import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Diagnostic, Program, RawCompilerOptions, Snapshot, SyntheticProjectId } from 'typescript/sync';
import type { Compiler, View } from '../cache/compiler.js';
import type { Inputs } from '../cache/inputs.js';
import { isPackaged } from '../project/files.js';
import type { Project } from '../project/project.js';
import type { Source } from '../source-error.js';
import { Reach } from './reach.js';

export interface Emit {
  readonly code: string;
  readonly map: string;
  /** The first syntax error. Type errors are not looked for. */
  readonly problem: Diagnostic | undefined;
}

/** The text of a file after the transform, or undefined if that leaves it as it is. */
type Rewrite = (file: string, text: string) => string | undefined;

/** How many of its like are transformed along with a spec: none with the first, and then ever more. */
const COMPANIONS = [0, 32, 512];

/**
 * One project as a whole program, in one module format. A file compiled alone would lose the metadata of imported
 * enums, the values of const enums, and the knowledge of which re-exports are types.
 *
 * It sees a spec as written until that is to be emitted, since a run may load one spec of a thousand.
 */
export class ProjectProgram {
  readonly #compiler: Compiler;
  readonly #inputs: Inputs;
  readonly #rewrite: Rewrite;
  readonly #options: RawCompilerOptions;
  readonly #roots: Set<string>;
  readonly #texts = new Map<string, string>();
  readonly #rewritten = new Map<string, string | undefined>();
  #built: { snapshot: Snapshot; program: Program<SyntheticProjectId> } | undefined;
  #reach: Reach | undefined;
  #hasNewRoots = false;
  #strays = 0;
  #rewrites = 0;

  constructor(compiler: Compiler, project: Project, options: object, inputs: Inputs, rewrite: Rewrite) {
    const configured = compiler.configure(project, options, inputs);
    this.#compiler = compiler;
    this.#inputs = inputs;
    this.#rewrite = rewrite;
    this.#options = configured.options;
    this.#roots = configured.roots;
  }

  /** The file's text, as this program has read it or now does. */
  textOf(file: string): string | undefined {
    const text = this.#texts.get(file) ?? this.#inputs.read(file);
    if (text !== undefined) this.#texts.set(file, text);
    return text;
  }

  /** Makes sure that the files are in the program, from its next use on. */
  include(files: readonly string[]): void {
    for (const file of files.filter((each) => !this.#has(each))) this.#addRoot(file);
  }

  /** A digest of all that the file's code depends on. */
  reachOf(file: string): string {
    const program = this.#programWith(file);
    return (this.#reach ??= new Reach(this.#compiler.api, program, this.#inputs, this.#texts)).of(file, program);
  }

  emit(file: string): Emit {
    const changed = this.#rewriteAround(file);
    const emit = emitFrom(this.#programWith(file, changed), file);
    // TypeScript emits nothing for a file that it found through node_modules, unless it is a root.
    return emit ?? (this.#adopt(file) ? emitFrom(this.#build([]), file) : undefined) ?? refuse(file);
  }

  close(): void {
    this.#built?.snapshot.dispose();
  }

  #programWith(file: string, changed: string[] = []): Program {
    if (!this.#has(file)) this.#adopt(file);
    return this.#built && !this.#hasNewRoots && changed.length === 0 ? this.#built.program : this.#build(changed);
  }

  #has(file: string): boolean {
    return this.#roots.has(file) || this.#built?.program.getSourceFileMetadata(file) !== undefined;
  }

  #addRoot(file: string): void {
    this.#roots.add(file);
    this.#hasNewRoots = true;
    this.#reach = undefined;
  }

  #build(changed: string[]): Program {
    const previous = this.#built;
    const view: View = {
      inputs: this.#inputs,
      textOf: (file) => this.#rewritten.get(file) ?? (isPackaged(file) ? this.#texts.get(file) : this.textOf(file)),
    };
    const whole = { rootFiles: [...this.#roots], compilerOptions: this.#options };
    this.#built = this.#compiler.seeing(view, (api) => {
      if (!previous) {
        const snapshot = api.createSnapshot({ createPrograms: [whole] });
        return { snapshot, program: snapshot.operation.createdPrograms[0] };
      }
      const { id } = previous.program;
      const changes = { fileNotifications: { changed }, reconfigurePrograms: [{ id, ...whole }] };
      const snapshot = previous.snapshot.update({ ...changes, ensurePrograms: true });
      return { snapshot, program: snapshot.getProgram(id) as Program<SyntheticProjectId> };
    });
    previous?.snapshot.dispose();
    this.#hasNewRoots = false;
    return this.#built.program;
  }

  /** Each new root costs a new program, so from the second on its like come with it: `*.spec.ts` in its folder. */
  #adopt(file: string): boolean {
    if (this.#roots.has(file)) return false;
    this.#addRoot(file);
    if (this.#strays++ === 0) return true;
    this.#inputs.noteFolder(dirname(file));
    for (const name of readdirSync(dirname(file))) {
      if (name.endsWith(endingOf(file))) this.#roots.add(join(dirname(file), name));
    }
    return true;
  }

  /** Gives the files whose text is now another. Runners load specs in the order of their names. */
  #rewriteAround(file: string): string[] {
    if (!this.#rewriteOne(file)) return [];
    const count = COMPANIONS[this.#rewrites++] ?? Infinity;
    const like = [...this.#roots].filter((root) => root.endsWith(endingOf(file)) && !this.#rewritten.has(root)).sort();
    const companions = [...like.filter((root) => root > file), ...like.filter((root) => root < file)].slice(0, count);
    return [file, ...companions.filter((companion) => this.#rewriteOne(companion))];
  }

  #rewriteOne(file: string): boolean {
    const [text, before] = [this.textOf(file), this.#rewritten.get(file)];
    this.#rewritten.set(file, text === undefined ? undefined : this.#rewrite(file, text));
    return this.#rewritten.get(file) !== before;
  }
}

/** Compiles a file that `standsAlone`, reading no other. */
export function emitAlone(compiler: Compiler, project: Project, given: object, { file, text }: Source): Emit {
  const alone = { ...given, noResolve: true, noLib: true, lib: undefined, types: [] };
  const { options } = compiler.configure({ ...project, config: { files: [file] } }, alone);
  const view: View = { textOf: (name) => (name === file ? text : undefined) };
  const program = compiler.seeing(view, (api) => api.createProgram([file], options));
  try {
    return emitFrom(program, file) ?? refuse(file);
  } finally {
    program.dispose();
  }
}

function endingOf(file: string): string {
  return /(\.[^.]+)?\.[^.]+$/.exec(basename(file))?.[0] ?? '';
}

function emitFrom(program: Program, file: string): Emit | undefined {
  const outputs = [...program.getJavaScriptEmit([file]).outputFiles];
  const code = outputs.find(([name]) => !name.endsWith('.map'))?.[1].text;
  const map = outputs.find(([name]) => name.endsWith('.map'))?.[1].text;
  if (code === undefined || map === undefined) return undefined;
  const [problem] = program.getSyntacticDiagnostics(file);
  return { code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map, problem };
}

function refuse(file: string): never {
  throw new Error(`TypeScript emitted nothing for ${file}.`);
}
