import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { SourceFile } from 'typescript/ast';
import type { Checker, Program, RawCompilerOptions, Type } from 'typescript/sync';
import { Compiler } from '../cache/compiler.js';
import type { Inputs } from '../cache/inputs.js';
import { isFile, isInstalled } from '../project/files.js';
import type { Project } from '../project/project.js';
import { packageOf } from './definitions.js';
import { type Member, type MemberKey, type Route, fileOf } from './descriptions.js';
import { describeMember } from './members.js';
import { startOf } from './routes.js';

/**
 * A project in a running compiler. It is not the loader's, which may be in another thread, reads specs as they are
 * after the transform, and has the project's own idea of null.
 */
export class TypeProgram {
  readonly #compiler = new Compiler();
  readonly #options: RawCompilerOptions;
  readonly #roots: Set<string>;
  readonly #inputs: Inputs;
  readonly #types = new Map<string, Type | undefined>();
  #program: Program | undefined;

  constructor(project: Project, options: object, inputs: Inputs) {
    ({ options: this.#options, roots: this.#roots } = this.#compiler.configure(project, options, inputs));
    this.#inputs = inputs;
  }

  member(route: Route, key: MemberKey): Member | undefined {
    // Declarations may appear beside a script that had none.
    this.#inputs.noteFolder(dirname(fileOf(route)));
    const view = { inputs: this.#inputs };
    const file = this.#compiler.seeing(view, () => this.#declarationsOf(fileOf(route)));
    const program = this.#compiler.seeing(view, () => this.#programWith(file));
    const source = file === undefined ? undefined : program.getSourceFile(file);
    const { checker } = program.getProject();
    const type = source && this.#typeOf(route, checker, source);
    return type && describeMember(checker, type, route, key)?.member;
  }

  close(): void {
    this.#compiler.close();
  }

  #typeOf(route: Route, checker: Checker, source: SourceFile): Type | undefined {
    const id = JSON.stringify(route);
    if (this.#types.has(id)) return this.#types.get(id);
    let type: Type | undefined;
    if (route.by === 'member') {
      const owner = this.#typeOf(route.of, checker, source);
      type = owner && describeMember(checker, owner, route.of, route.key)?.objects[route.nth];
    } else {
      type = startOf(route, checker, source);
    }
    this.#types.set(id, type);
    return type;
  }

  /** The file itself if it is TypeScript, else the declarations beside it, else those of its package. */
  #declarationsOf(file: string): string | undefined {
    if (/\.([cm]?ts|tsx)$/.test(file)) return isFile(file) ? file : undefined;
    const beside = file.replace(/\.([cm]?)js$/, '.d.$1ts');
    if (beside !== file && isFile(beside)) return beside;
    const name = packageOf(file);
    if (!name) return this.#options.allowJs && isFile(file) ? file : undefined;
    const user = file.replace(/[\\/]node_modules[\\/].*/, '');
    const resolver = this.#compiler.api.createModuleResolver(this.#options);
    const found = [user, dirname(file)].map((from) => resolver.resolveModuleName(name, from).resolvedModule);
    resolver.dispose();
    return found.find((each) => each?.extension.startsWith('.d.'))?.resolvedFileName;
  }

  #programWith(file: string | undefined): Program {
    const previous = this.#program;
    if (previous && (file === undefined || previous.getSourceFileMetadata(file))) return previous;
    if (file !== undefined && !this.#roots.has(file)) for (const each of withSiblings(file)) this.#roots.add(each);
    const program = (this.#program = this.#compiler.api.createProgram([...this.#roots], this.#options));
    previous?.dispose();
    this.#types.clear();
    return program;
  }
}

/** Each new root costs a new program, and a spec that the tsconfig leaves out is seldom the only one. */
function withSiblings(file: string): string[] {
  const ending = isInstalled(file) ? undefined : /[.-](spec|test)\.\w+$/.exec(file)?.[0];
  if (!ending) return [file];
  return readdirSync(dirname(file)).flatMap((name) => (name.endsWith(ending) ? join(dirname(file), name) : []));
}
