import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Whether the name is that of a TypeScript file with code in it. */
export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // A path that runs through a file, or one that cannot be a path at all.
    return false;
  }
}

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.ctimeMs}:${stats?.mtimeMs}:${stats?.size}`;
}

/** Decodes as tsc does: UTF-8, or UTF-16 after its byte-order mark. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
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
