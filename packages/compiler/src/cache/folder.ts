import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findUpwards } from '../project/files.js';
import { DIGEST_LENGTH, digestOf } from './digest.js';
import { wallClock } from './clock.js';

const MAX_BYTES = 256 * 2 ** 20;
const MAX_AGE = 30 * 24 * 60 * 60 * 1000;
const ENTRY_NAME = new RegExp(`^[a-z]+-[0-9a-f]{${DIGEST_LENGTH}}$`);

// Found now, before a spec can change the working directory.
const FOLDER = chooseFolder(process.env['SPECBEAN_CACHE']);
let isPrepared = false;

export const isCacheOn: boolean = FOLDER !== undefined;

export function hasCacheFolder(): boolean {
  return FOLDER !== undefined && existsSync(FOLDER);
}

/** A file of the cache. One that is missing, or cannot be read or written, only costs time. */
export class CacheFile {
  readonly #path: string | undefined;

  constructor(kind: string, subject: string) {
    this.#path = FOLDER && join(FOLDER, `${kind}-${digestOf(subject)}`);
  }

  read<T>(work: (path: string) => T): T | undefined {
    return attempt(this.#path, work);
  }

  write(work: (path: string) => void): void {
    prepareCache();
    attempt(this.#path, (path) => {
      try {
        work(path);
      } catch {
        // The folder may have been deleted under a watch mode.
        mkdirSync(dirname(path), { recursive: true });
        work(path);
      }
    });
  }
}

/** Makes the folder, and room in it. That comes before the compiler looks around, to which it would be a change. */
export function prepareCache(): void {
  if (isPrepared) return;
  isPrepared = true;
  attempt(FOLDER, (folder) => {
    if (mkdirSync(folder, { recursive: true }) === undefined) sweep(folder);
  });
}

function chooseFolder(choice: string | undefined): string | undefined {
  if (choice) {
    if (/^(off|false|no|0)$/i.test(choice)) return undefined;
    if (!/^(on|true|yes|1)$/i.test(choice)) return resolve(choice, 'compiler');
  }
  const [manifest] = findUpwards(process.cwd(), 'package.json');
  return manifest && join(dirname(manifest), 'node_modules/.cache/specbean/compiler');
}

/** Keeps the newest entries that fit. */
function sweep(folder: string): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats = ENTRY_NAME.test(name) && statSync(join(folder, name), { throwIfNoEntry: false });
    return stats && stats.isFile() ? { name, size: stats.size, writtenAt: stats.mtimeMs } : [];
  });
  const oldest = wallClock() - MAX_AGE;
  let bytes = 0;
  for (const { name, size, writtenAt } of entries.sort((one, other) => other.writtenAt - one.writtenAt)) {
    bytes += size;
    if (bytes > MAX_BYTES || writtenAt < oldest) rmSync(join(folder, name), { force: true });
  }
}

function attempt<T>(path: string | undefined, work: (path: string) => T): T | undefined {
  try {
    return path === undefined ? undefined : work(path);
  } catch {
    return undefined;
  }
}
