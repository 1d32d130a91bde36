import { AnswerLog } from '../cache/answer-log.js';
import { Compiler } from '../cache/compiler.js';
import { type Entry, Slot } from '../cache/entries.js';
import { isCacheOn } from '../cache/folder.js';
import { type Format, packageTypeOf } from '../project/format.js';
import { emitOptions, lacksInterop } from '../project/options.js';
import type { Project } from '../project/project.js';
import { type Lead, stillHolds } from '../transform/reexports.js';
import { type Input, inputOf, runnableOf } from './emission.js';
import { standsAlone } from './independence.js';
import { type Emit, ProjectProgram, emitAlone } from './program.js';
import { isGlobal } from './reach.js';

/** What a file's code rests on, beside the file and the options. */
interface Facts {
  /** The imports that the transform followed. */
  readonly leads: readonly Lead[];
  /** Undefined for a file that stands alone. */
  readonly reach: string | undefined;
  /** Whether others may see declarations of the file, and only because it has been loaded. */
  readonly addsGlobals: boolean;
}

let compiler: Compiler | undefined;

/**
 * One project in one module format. A file's code comes from the first of these that serves:
 *
 * 1. the cache, if the file stands alone or nothing has changed that its program read;
 * 2. the cache, if a new program shows that nothing has changed within the file's reach;
 * 3. the compiler.
 */
export class Compilation {
  readonly #name: string;
  readonly #project: Project;
  readonly #format: Format;
  readonly #options: Record<string, unknown>;
  readonly #settings: string;
  readonly #inputs = new Map<string, Input>();
  /** The files that have been loaded and not yet told to the program. The tsconfig may leave them out. */
  readonly #served = new Set<string>();
  readonly #addedGlobals = new Set<string>();
  /** The reach of each file. */
  #log: AnswerLog<string> | undefined;
  #program: ProjectProgram | undefined;

  constructor(name: string, project: Project, format: Format) {
    this.#name = name;
    this.#project = project;
    this.#format = format;
    this.#options = emitOptions(project, format);
    const { files, include, exclude, compilerOptions } = project.config;
    const scope = [files, include, exclude, compilerOptions?.outDir];
    this.#settings = JSON.stringify([name, this.#options, lacksInterop(project), scope]);
  }

  codeOf(file: string, text: string): string {
    const origin = [this.#settings, packageTypeOf(file), text].join('\0');
    const slot = new Slot<Facts>('code', `${this.#format} ${file}`, origin);
    let entry = slot.read();
    if (!entry || !this.#holds(entry.facts, file, text)) slot.write((entry = this.#make(file, text)));
    this.#served.add(file);
    if (entry.facts.addsGlobals) this.#addedGlobals.add(file);
    return entry.bytes.toString();
  }

  isStale(): boolean {
    return this.#log?.inputs.areUnchanged() === false;
  }

  reset(): void {
    this.#program?.close();
    this.#program = undefined;
    this.#log = undefined;
    this.#served.clear();
    this.#addedGlobals.clear();
  }

  #holds({ leads, reach }: Facts, file: string, text: string): boolean {
    if (!leads.every(stillHolds)) return false;
    if (reach === undefined) return true;
    const isLogged = !this.#program && this.#openLog().answers.get(this.#questionOf(file)) === reach;
    return isLogged || this.#reachOf(file, text) === reach;
  }

  #make(file: string, text: string): Entry<Facts> {
    const input = this.#inputOf(file, text);
    if (input.error) throw input.error;
    const alone = this.#emitAlone(input);
    const code = runnableOf(input, alone ?? this.#programWith(file, text).emit(file), this.#format, this.#project);
    const reach = alone || !isCacheOn ? undefined : this.#reachOf(file, text);
    const addsGlobals = (isGlobal(file, text) || /\/\/\/\s*<reference\b/.test(text)) && !this.#project.includes(file);
    return { facts: { leads: input.leads, reach, addsGlobals }, bytes: Buffer.from(code) };
  }

  #questionOf(file: string): string {
    return [file, ...this.#addedGlobals].join('\0');
  }

  /** Once there is a program, that is quicker than to find out whether it is needed. */
  #emitAlone({ file, text, transformed }: Input): Emit | undefined {
    const source = { file, text: transformed?.code ?? text };
    if (this.#program || !standsAlone(source, this.#options['emitDecoratorMetadata'] === true)) return undefined;
    return emitAlone((compiler ??= new Compiler()), this.#project, this.#options, source);
  }

  #reachOf(file: string, text: string): string {
    const reach = this.#programWith(file, text).reachOf(file);
    const log = this.#openLog();
    const question = this.#questionOf(file);
    if (log.answers.get(question) !== reach) log.add(question, reach);
    return reach;
  }

  /** A program that sees this text of the file. */
  #programWith(file: string, text: string): ProjectProgram {
    if (this.#program && this.#program.textOf(file) !== text) this.reset();
    this.#program ??= new ProjectProgram(
      (compiler ??= new Compiler()),
      this.#project,
      this.#options,
      this.#openLog().inputs,
      (each, written) => this.#inputOf(each, written).transformed?.code,
    );
    this.#program.include([...this.#served]);
    this.#served.clear();
    return this.#program;
  }

  #openLog(): AnswerLog<string> {
    return (this.#log ??= new AnswerLog('program', this.#name, this.#settings));
  }

  #inputOf(file: string, text: string): Input {
    let input = this.#inputs.get(file);
    if (input?.text !== text || !input.leads.every(stillHolds))
      this.#inputs.set(file, (input = inputOf({ file, text })));
    return input;
  }
}
