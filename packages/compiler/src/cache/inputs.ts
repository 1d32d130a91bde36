import { type Dirent, type Stats, readFileSync, readdirSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { decode, isPackaged, stampOfStats, statsOf } from '../project/files.js';
import { wallClock } from './clock.js';
import { digestOf } from './digest.js';

/**
 * The state of a file or folder: its stamp, and a digest of what is in it, which decides when the stamp has changed. A
 * package's file has no digest, since only the compiler reads it.
 */
export type Mark = readonly [stamp: string, content?: string];

/** By path. That of a folder ends in a separator. */
export type Marks = Record<string, Mark>;

/** In place of a stamp that one more edit could leave as it is. Nothing ever has it. */
const UNSURE = '';
const MISSING = stampOfStats(undefined);
const IMPORTABLE = /\.([cm]?[jt]s|[jt]sx|json)$/;

/**
 * All that a compiler's answers depend on. That is every file of the program, since any may add to a global or to
 * another module; and every folder that it looked into or for, where a new file may do so or be what an import finds.
 */
export class Inputs {
  readonly #marks = new Map<string, Mark>();
  /** The marks that were taken over, and that no compiler has come to since. */
  readonly #adopted = new Set<string>();
  #isTorn = false;

  /** Whether a compiler has seen something other than the marks say, so that they vouch for no answer. */
  get isTorn(): boolean {
    return this.#isTorn;
  }

  get marks(): ReadonlyMap<string, Mark> {
    return this.#marks;
  }

  /** The marks of what this process's compiler has looked at. */
  seen(): [string, Mark][] {
    return [...this.#marks].filter(([path]) => !this.#adopted.has(path));
  }

  /** Takes over marks from an earlier run, if they all still hold. */
  adopt(marks: Marks): boolean {
    const entries = Object.entries(marks);
    if (!entries.every(([path, mark]) => holds(path, mark))) return false;
    for (const [path, mark] of entries) {
      this.#marks.set(path, mark);
      this.#adopted.add(path);
    }
    return true;
  }

  /** Call it before the file is read, so that an edit in between shows as a change. */
  noteFile(file: string): void {
    this.#note(file, !isPackaged(file));
  }

  noteFolder(folder: string): void {
    this.#note(folder.endsWith(sep) ? folder : folder + sep, true);
  }

  /** Notes the file, and gives the text that the mark stands for. */
  read(file: string): string | undefined {
    const stats = statsOf(file);
    if (!stats?.isFile()) {
      this.noteFile(file);
      return undefined;
    }
    const bytes = readFileSync(file);
    const mark = this.#marks.get(file);
    if (!mark) this.#marks.set(file, [sureStamp(stats), digestOf(bytes)]);
    else if (mark[0] !== stampOfStats(stats) && mark[1] !== digestOf(bytes)) this.#isTorn = true;
    this.#adopted.delete(file);
    return decode(bytes);
  }

  areUnchanged(among: (path: string) => boolean = () => true): boolean {
    for (const [path, mark] of this.#marks) if (among(path) && !holds(path, mark)) return false;
    return !this.#isTorn;
  }

  #note(path: string, withContent: boolean): void {
    const mark = this.#marks.get(path);
    if (mark && this.#adopted.delete(path) && !holds(path, mark)) this.#isTorn = true;
    if (mark) return;
    const stamp = sureStamp(statsOf(path));
    const needsContent = stamp === UNSURE || (withContent && stamp !== MISSING);
    this.#marks.set(path, needsContent ? [stamp, contentOf(path)] : [stamp]);
  }
}

export function exists([stamp]: Mark): boolean {
  return stamp !== MISSING;
}

function holds(path: string, [stamp, content]: Mark): boolean {
  return stampOfStats(statsOf(path)) === stamp || (content !== undefined && contentOf(path) === content);
}

/** File times move in steps: of some milliseconds, or of up to two seconds where they have no fraction. */
function sureStamp(stats: Stats | undefined): string {
  const isFresh = stats && wallClock() - stats.ctimeMs < (stats.ctimeMs % 1000 === 0 ? 3000 : 100);
  return isFresh ? UNSURE : stampOfStats(stats);
}

function contentOf(path: string): string {
  try {
    return digestOf(path.endsWith(sep) ? listingOf(path) : readFileSync(path));
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  }
}

/** Where the folder really is, and what an import or a pattern could find in it. */
function listingOf(folder: string): string {
  const describe = (entry: Dirent): string | [] => {
    if (entry.isSymbolicLink()) return `${entry.name}>${targetOf(join(folder, entry.name))}`;
    if (entry.isDirectory()) return entry.name.startsWith('.') ? [] : entry.name + sep;
    return IMPORTABLE.test(entry.name) ? entry.name : [];
  };
  return [targetOf(folder), ...readdirSync(folder, { withFileTypes: true }).flatMap(describe).sort()].join('\0');
}

function targetOf(link: string): string {
  return statsOf(link) ? realpathSync.native(link) : MISSING;
}
