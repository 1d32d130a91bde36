import { readdirSync, statSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { dirname, join } from 'node:path';
import { findUpwards, isInstalled, stampOf } from '../project/files.js';
import type { Project } from '../project/project.js';

/** By path: the stamp of a file, or the listing of a folder, whose path ends in a separator. */
export type Stamps = Record<string, string>;

const MANIFESTS = ['package.json', 'package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];
/** The stamp of a file that may have changed while it was read. No file ever has it. */
const UNSURE = 'unsure';

/**
 * All that a project's types depend on. That is the whole program, since any file may add to a global or to another
 * module; and the folders, where a new file may do so or may be what an import now finds.
 */
export class Inputs {
  readonly #stamps = new Map<string, string>();

  /** Takes over stamps from an earlier run, if they all still hold. */
  adopt(stamps: Stamps): boolean {
    const entries = Object.entries(stamps);
    if (!entries.every(([path, stamp]) => (this.#stamps.get(path) ?? currentStamp(path)) === stamp)) return false;
    for (const [path, stamp] of entries) this.#stamps.set(path, stamp);
    return true;
  }

  /** Notes the files that the compiler has read since that time, and gives their stamps. */
  add(project: Project, files: readonly string[], since: number): Stamps {
    const stamps: Stamps = {};
    for (const path of surroundingsOf(project, files)) stamps[path] = currentStamp(path);
    for (const file of files) stamps[file] = isChangedSince(file, since) ? UNSURE : stampOf(file);
    for (const [path, stamp] of Object.entries(stamps)) if (!this.#stamps.has(path)) this.#stamps.set(path, stamp);
    return stamps;
  }

  /** Installed packages are left out, which makes this quick enough to ask again and again. */
  areOwnUnchanged(): boolean {
    return [...this.#stamps].every(([path, stamp]) => isInstalled(path) || currentStamp(path) === stamp);
  }
}

function surroundingsOf({ folder }: Project, files: readonly string[]): string[] {
  const folders = new Set([folder]);
  for (const file of files.filter((each) => !isInstalled(each))) folders.add(dirname(file));
  for (const each of folders) if (each.startsWith(join(folder, '/'))) folders.add(dirname(each));
  const manifests = MANIFESTS.flatMap((name) => [...findUpwards(folder, name)]);
  const installed = manifests.flatMap((file) => ['', '@types'].map((name) => join(file, '../node_modules', name)));
  return [...manifests, ...[...folders, ...installed].map((each) => join(each, '/'))];
}

function currentStamp(path: string): string {
  if (!/[\\/]$/.test(path)) return stampOf(path);
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith('.') && (!entry.isFile() || /\.[cm]?tsx?$/.test(entry.name)))
      .map(({ name }) => name)
      .join('/');
  } catch {
    return '';
  }
}

/** A time still to come is that of another machine's clock, and says nothing. */
function isChangedSince(file: string, since: number): boolean {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;
  return changedAt >= since && changedAt <= wallClock();
}

const started = performance.timeOrigin;
const elapsed = performance.now.bind(performance);

/** The time of day, whatever a spec has done to `Date`. */
export function wallClock(): number {
  return started + elapsed();
}
