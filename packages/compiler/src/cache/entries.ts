import { readFileSync, writeFileSync } from 'node:fs';
import { DIGEST_LENGTH, digestOf } from './digest.js';
import { EDITION } from './edition.js';
import { CacheFile } from './folder.js';

/** What was made of something: `facts` as JSON, and bytes that need no parsing. */
export interface Entry<T> {
  readonly facts: T;
  readonly bytes: Buffer;
}

/**
 * The one place on disk for what is made of a subject, so that edits do not pile up. It holds the digest of the rest, a
 * line of JSON, and the bytes: so a write that is torn, or mixed with another process's, counts as none.
 */
export class Slot<T> {
  readonly #file: CacheFile;
  readonly #origin: string;

  /** @param origin All that the entry is made from, apart from what its facts say. */
  constructor(kind: string, subject: string, origin: string) {
    this.#file = new CacheFile(kind, subject);
    this.#origin = digestOf(`${EDITION}\0${subject}\0${origin}`);
  }

  read(): Entry<T> | undefined {
    return this.#file.read((path) => {
      const whole = readFileSync(path);
      const body = whole.subarray(DIGEST_LENGTH);
      if (whole.toString('latin1', 0, 2 * DIGEST_LENGTH) !== digestOf(body) + this.#origin) return undefined;
      const end = body.indexOf('\n');
      return { facts: JSON.parse(body.toString('utf8', DIGEST_LENGTH, end)) as T, bytes: body.subarray(end + 1) };
    });
  }

  write({ facts, bytes }: Entry<T>): void {
    this.#file.write((path) => {
      const body = Buffer.concat([Buffer.from(`${this.#origin}${JSON.stringify(facts)}\n`), bytes]);
      writeFileSync(path, Buffer.concat([Buffer.from(digestOf(body)), body]));
    });
  }
}

/** The value that `derive` gives for this text of the file, from disk if it is there. */
export function remembered<T>(kind: string, file: string, text: string, derive: () => T): T {
  const slot = new Slot<T>(kind, file, text);
  const known = slot.read();
  if (known) return known.facts;
  const facts = derive();
  slot.write({ facts, bytes: Buffer.alloc(0) });
  return facts;
}
