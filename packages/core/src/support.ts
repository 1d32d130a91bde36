// Specbean relies on parts of other libraries that their versions promise nothing about. A part that has gone reads as
// undefined, which could let a test pass unchecked. So each is checked before it is used.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SpecError } from './model/spec-error.js';

export interface Library {
  readonly name: string;
  /** The versions to use, as in "Use mocha 10, 11 or 12". */
  readonly supported: string;
  /** The installed version, if it can be found. */
  version(): string | undefined;
}

/** What a member must be. One that is `present` may hold anything, also undefined. */
type Kind = 'function' | 'object' | 'array' | 'string' | 'number' | 'boolean' | 'symbol' | 'present';

/** Each member by its name, or by a path such as `config.pool`. */
export type Members = Readonly<Record<string, Kind | ((value: unknown) => boolean)>>;

class UnsupportedError extends SpecError {
  override name = 'UnsupportedError';
}

/**
 * Throws for the first member that the value lacks, or that is of another kind.
 * @param owner is what the message calls the value, such as `Suite`.
 */
export function checkMembers(library: Library, owner: string, value: unknown, members: Members): void {
  for (const [path, kind] of Object.entries(members)) {
    if (!has(value, path.split('.'), kind)) throw unsupported(library, `${owner}.${path}`);
  }
}

/** Members that are all of one kind. */
export function allOf(kind: Kind, names: readonly string[]): Members {
  return Object.fromEntries(names.map((name) => [name, kind]));
}

/** Throws for a version before the oldest, such as `3.2`. One that cannot be found is judged by its members alone. */
export function checkAge(library: Library, oldest: string): void {
  const version = library.version();
  if (version && isOlder(version, oldest)) throw unsupported(library);
}

/** @param missing is left out for a version that is too old. */
export function unsupported(library: Library, missing?: string): Error {
  const { name, supported } = library;
  const version = library.version();
  const found = version ? `${name} ${version}` : `this version of ${name}`;
  const cause = missing ? `it has no ${missing}` : 'it is too old';
  return new UnsupportedError(`specbean does not support ${found}: ${cause}. Use ${name} ${supported}.`);
}

/** It goes by the name, since the error may come from outside a runner's sandbox. */
export function isUnsupported(error: unknown): boolean {
  return (Object(error) as Error).name === 'UnsupportedError';
}

/** Compares the major and minor parts. */
export function isOlder(version: string, than: string): boolean {
  const [[major = 0, minor = 0] = [], [leastMajor = 0, leastMinor = 0] = []] = [version, than].map((each) =>
    each.split('.').map(Number),
  );
  return major < leastMajor || (major === leastMajor && minor < leastMinor);
}

/** The version of the package that the file is part of, or would import. Not every package exports its manifest. */
export function versionSeenFrom(file: string | undefined, name: string): string | undefined {
  if (!file || !existsSync(file)) return undefined;
  for (let folder = dirname(realpathSync(file)); ; folder = dirname(folder)) {
    const version = versionIn(folder, name) ?? versionIn(join(folder, 'node_modules', name), name);
    if (version || dirname(folder) === folder) return version;
  }
}

function versionIn(folder: string, name: string): string | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<string, string>;
    return manifest.name === name ? manifest.version : undefined;
  } catch {
    // The folder is no package.
    return undefined;
  }
}

function has(owner: unknown, [key = '', ...rest]: string[], kind: Members[string]): boolean {
  if (Object(owner) !== owner || !(key in (owner as object))) return false;
  if (kind === 'present' && rest.length === 0) return true;
  const value: unknown = Reflect.get(owner as object, key);
  if (rest.length > 0) return has(value, rest, kind);
  if (typeof kind === 'function') return kind(value);
  return kind === 'array' ? Array.isArray(value) : value !== null && typeof value === kind;
}
