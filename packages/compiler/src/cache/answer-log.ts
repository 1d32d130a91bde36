import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { DIGEST_LENGTH, digestOf } from './digest.js';
import { EDITION } from './edition.js';
import { CacheFile } from './folder.js';
import { Inputs, type Mark, type Marks } from './inputs.js';

/** Each names the inputs that it rests on by the digest of their line, or else the settings by theirs. */
type Line<T> = { readonly after: string } & ({ readonly marks: Marks } | { readonly question: string; answer: T });

/**
 * What a compiler has answered about a program, for as long as its inputs hold. The file is only appended to or
 * removed, and each line has its digest: so a line that is torn, damaged or another process's is either sound or ignored.
 */
export class AnswerLog<T> {
  readonly answers = new Map<string, T>();
  /** The compiler notes here what it reads. */
  readonly inputs = new Inputs();
  readonly #file: CacheFile;
  /** The lines of inputs that are known to hold, by their digests. */
  readonly #sound = new Map<string, { readonly after?: string; readonly marks: Marks }>();
  readonly #written = new Map<string, Mark>();
  #latest: string;

  constructor(kind: string, subject: string, settings: unknown) {
    this.#file = new CacheFile(kind, subject);
    this.#latest = digestOf(EDITION + JSON.stringify(settings));
    this.#sound.set(this.#latest, { marks: {} });
    const lines = this.#file.read((path) => readFileSync(path, 'utf8').split('\n').filter(Boolean)) ?? [];
    const kept = lines.filter((line) => this.#read(line));
    for (let line = this.#sound.get(this.#latest); line?.after; line = this.#sound.get(line.after)) {
      for (const path in line.marks) this.#written.set(path, line.marks[path] as Mark);
    }
    if (kept.length === lines.length) return;
    this.#file.write((path) => rmSync(path, { force: true }));
    if (kept.length > 0) this.#append(kept.join('\n'));
  }

  /** The answer rests on all the inputs so far. */
  add(question: string, answer: T): void {
    this.answers.set(question, answer);
    if (this.inputs.isTorn) return;
    this.#append([...this.#newInputs(), lineOf({ after: this.#latest, question, answer })].join('\n'));
  }

  #newInputs(): string[] {
    const { marks } = this.inputs;
    if (marks.size === this.#written.size) return [];
    // In order, so that processes which saw the same write the same line.
    const fresh = [...marks].filter(([path]) => !this.#written.has(path)).sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [path, mark] of fresh) this.#written.set(path, mark);
    const line = lineOf({ after: this.#latest, marks: Object.fromEntries(fresh) });
    this.#latest = line.slice(0, DIGEST_LENGTH);
    return [line];
  }

  /** Says whether the line is worth keeping. */
  #read(text: string): boolean {
    const [digest, json] = [text.slice(0, DIGEST_LENGTH), text.slice(DIGEST_LENGTH)];
    if (this.#sound.has(digest) || digestOf(json) !== digest) return false;
    const line = JSON.parse(json) as Line<T>;
    if (!this.#sound.has(line.after)) return false;
    if ('question' in line) this.answers.set(line.question, line.answer);
    else if (this.inputs.adopt(line.marks)) this.#sound.set((this.#latest = digest), line);
    else return false;
    return true;
  }

  #append(text: string): void {
    this.#file.write((path) => appendFileSync(path, `\n${text}\n`));
  }
}

function lineOf<T>(line: Line<T>): string {
  const json = JSON.stringify(line);
  return digestOf(json) + json;
}
