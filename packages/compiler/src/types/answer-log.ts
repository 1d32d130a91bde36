import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findUpwards } from '../project/files.js';
import type { Project } from '../project/project.js';
import type { Inputs, Stamps } from './inputs.js';

/** Each names the inputs that it rests on by the digest of their line, or else the settings by theirs. */
type Entry<T> = { readonly after: string } & ({ readonly stamps: Stamps } | { readonly question: string; answer: T });

const DIGEST_LENGTH = 22;

/**
 * A project's answers on disk. The file is only appended to or removed, and each line has its digest: so a line that is
 * torn, damaged or another process's is either sound or ignored.
 */
export class AnswerLog<T> {
  readonly answers = new Map<string, T>();
  readonly #file: string | undefined;
  /** The digests of the inputs that are known to hold. */
  readonly #sound: Set<string>;
  readonly #written: Stamps = {};
  #latest: string;

  constructor(project: Project, settings: unknown, inputs: Inputs) {
    const [manifest] = findUpwards(project.folder, 'package.json');
    const name = `types-${digestOf(project.path ?? project.folder)}.log`;
    this.#file = manifest && join(dirname(manifest), 'node_modules/.cache/specbean', name);
    this.#latest = digestOf(JSON.stringify(settings));
    this.#sound = new Set([this.#latest]);
    const lines = this.#onDisk((file) => readFileSync(file, 'utf8').split('\n').filter(Boolean)) ?? [];
    const kept = lines.filter((line) => this.#read(line, inputs));
    if (kept.length === lines.length) return;
    this.#onDisk((file) => rmSync(file, { force: true }));
    if (kept.length > 0) this.#append(kept.join('\n'));
  }

  /** The answers from now on rest on these too. */
  addInputs(all: Stamps): void {
    const fresh = Object.entries(all).filter(([path, stamp]) => this.#written[path] !== stamp);
    const stamps = Object.fromEntries(fresh.sort(([one], [other]) => (one < other ? -1 : 1)));
    Object.assign(this.#written, stamps);
    const line = lineOf({ after: this.#latest, stamps });
    this.#latest = line.slice(0, DIGEST_LENGTH);
    if (!this.#sound.has(this.#latest)) this.#append(line);
  }

  addAnswer(question: string, answer: T): void {
    this.answers.set(question, answer);
    this.#append(lineOf({ after: this.#latest, question, answer }));
  }

  /** Says whether the line is worth keeping. */
  #read(line: string, inputs: Inputs): boolean {
    const [digest, json] = [line.slice(0, DIGEST_LENGTH), line.slice(DIGEST_LENGTH)];
    if (this.#sound.has(digest) || digestOf(json) !== digest) return false;
    const entry = JSON.parse(json) as Entry<T>;
    if (!this.#sound.has(entry.after)) return false;
    if ('question' in entry) this.answers.set(entry.question, entry.answer);
    else if (inputs.adopt(entry.stamps)) this.#sound.add(digest);
    else return false;
    return true;
  }

  #append(text: string): void {
    this.#onDisk((file) => {
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, `\n${text}\n`);
    });
  }

  #onDisk<R>(work: (file: string) => R): R | undefined {
    try {
      return this.#file ? work(this.#file) : undefined;
    } catch {
      // A cache that is missing or cannot be written only costs time.
      return undefined;
    }
  }
}

function lineOf<T>(entry: Entry<T>): string {
  const json = JSON.stringify(entry);
  return digestOf(json) + json;
}

function digestOf(text: string): string {
  // Not imported, since it is slow to load and most runs never get here.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(text).digest('hex').slice(0, DIGEST_LENGTH);
}
