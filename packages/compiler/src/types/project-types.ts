import { isUnsupported } from '@specbean/core/support';
import { AnswerLog } from '../cache/answer-log.js';
import { isPackaged } from '../project/files.js';
import { emitOptions } from '../project/options.js';
import type { Project } from '../project/project.js';
import type { Member, MemberKey, Route } from './descriptions.js';
import { TypeProgram } from './type-program.js';

/** In a watch mode the process outlives an edit, though never by less than this many nanoseconds. */
const TRUSTED_FOR = 100_000_000n;
// Taken now, so that fake timers which come later do not stop it.
const now = process.hrtime.bigint.bind(process.hrtime);

/** The declared types of one project, as its files are now. */
export class ProjectTypes {
  readonly #project: Project;
  readonly #options: Record<string, unknown>;
  readonly #log: AnswerLog<Member | null>;
  #program: TypeProgram | undefined;
  #checkedAt = now();
  #hasFailed = false;

  constructor(project: Project) {
    const { files, include, exclude, compilerOptions } = project.config;
    this.#project = project;
    // Without strictNullChecks the checker drops the undefined from `User | undefined`.
    this.#options = { ...emitOptions(project, 'module'), strictNullChecks: true };
    const settings = [this.#options, files, include, exclude, compilerOptions?.outDir];
    this.#log = new AnswerLog('types', project.path ?? project.folder, settings);
  }

  member(route: Route, key: MemberKey): Member | undefined {
    const question = JSON.stringify([route, key]);
    if (!this.#log.answers.has(question) && !this.#hasFailed) this.#ask(question, route, key);
    return this.#log.answers.get(question) ?? undefined;
  }

  isCurrent(project: Project): boolean {
    if (project !== this.#project) return false;
    if (now() - this.#checkedAt < TRUSTED_FOR) return true;
    // Packages are left out, which makes this quick enough to ask again and again.
    const isCurrent = this.#log.inputs.areUnchanged((path) => !isPackaged(path));
    this.#checkedAt = now();
    return isCurrent;
  }

  close(): void {
    this.#program?.close();
  }

  #ask(question: string, route: Route, key: MemberKey): void {
    try {
      this.#program ??= new TypeProgram(this.#project, this.#options, this.#log.inputs);
      this.#log.add(question, this.#program.member(route, key) ?? null);
    } catch (error) {
      if (isUnsupported(error)) throw error;
      this.#hasFailed = true;
      process.emitWarning(
        `specbean could not look up declared types in ${this.#project.path ?? this.#project.folder}, so stubs answer ` +
          `by decorator metadata or with dummies: ${error instanceof Error ? error.message : String(error)}`,
      );
    }
  }
}
