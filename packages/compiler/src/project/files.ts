import { type Stats, readFileSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const OWN_FOLDER = join(dirname(fileURLToPath(import.meta.url)), sep);

/** Whether the name is that of a TypeScript file with code in it. */
export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

/** Whether the path is in specbean's own build. */
export function isOurs(path: string): boolean {
  return path.startsWith(OWN_FOLDER);
}

/** Whether the path is a package's. specbean's own are, also when it is linked. */
export function isPackaged(path: string): boolean {
  return isInstalled(path) || isOurs(path);
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A path that runs through a file, or one that cannot be a path at all.
    return undefined;
  }
}

/** Changes whenever the file does. No program can set the first of its times. */
export function stampOf(file: string): string {
  return stampOfStats(statsOf(file));
}

export function stampOfStats(stats: Stats | undefined): string {
  return stats ? `${stats.ctimeMs}:${stats.mtimeMs}:${stats.size}:${stats.ino}` : 'missing';
}

export function readText(file: string): string {
  return decode(readFileSync(file));
}

/** Decodes as tsc does: UTF-8, or UTF-16 after its byte-order mark. */
export function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return bytes.swap16().toString('utf16le', 2);
  return bytes.toString('utf8').replace(/^\uFEFF/, '');
}

/** The files of that name in the folder and those above it, nearest first. */
export function* findUpwards(folder: string, name: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    if (isFile(join(current, name))) yield join(current, name);
    if (dirname(current) === current) return;
  }
}

export function readJson<T>(file: string): T {
  try {
    return JSON.parse(readText(file)) as T;
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${(cause as Error).message}`, { cause });
  }
}
