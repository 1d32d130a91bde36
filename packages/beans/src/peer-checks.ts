// What the adapters check their containers with, beside core's checkMembers.
import { SpecError, isUnsupported, unsupported, type Library } from '@specbean/core';
import { isInstalled, versionOfPeer } from './peer.js';

export function peerLibrary(name: string, supported: string): Library {
  return { name, supported, version: () => versionOfPeer(name) };
}

/**
 * Private parts can keep their shape and change their meaning, so only the majors that were tested are let in.
 * @param oldest has the first supported release of each major, such as `7.5.2` or `8`.
 */
export function checkRelease(library: Library, oldest: readonly string[]): void {
  const { name, supported } = library;
  const version = library.version();
  if (!version) return;
  const first = oldest.find((each) => partsOf(each)[0] === partsOf(version)[0]);
  if (!first || !isAtLeast(library, first))
    throw new SpecError(`${name} ${version} is not supported. Use ${name} ${supported}.`);
}

/** It is false where the version cannot be found. */
export function isAtLeast(library: Library, release: string): boolean {
  const installed = partsOf(library.version() ?? '0');
  const differences = partsOf(release).map((part, index) => (installed[index] ?? 0) - part);
  return (differences.find(Boolean) ?? 0) >= 0;
}

/** @param path is that of a file in the package, such as `scanner.js`. */
export function checkFile(library: Library, path: string): void {
  if (!isInstalled(`${library.name}/${path}`)) throw unsupported(library, path);
}

/** Runs a step of a probe. If the library throws, the message says that it lacks `member`. */
export function trying<T>(library: Library, member: string, step: () => T): T {
  const refuse = (cause: unknown): never => {
    throw isUnsupported(cause) ? cause : Object.assign(unsupported(library, member), { cause });
  };
  try {
    const result = step();
    return result instanceof Promise ? (result.catch(refuse) as T) : result;
  } catch (error) {
    return refuse(error);
  }
}

/** Runs a whole probe. It can fail in ways that no check foresees, and those too must name the library. */
export function probing<T>(library: Library, probe: () => T): T {
  return trying(library, 'container that works as specbean expects', probe);
}

/** For a member that must hold this very value. */
export function exactly(expected: unknown): (value: unknown) => boolean {
  return (value) => value === expected;
}

/** For a member that must be a `Map` or a `Set` with this key. */
export function holding(key: unknown): (value: unknown) => boolean {
  return (value) => (value instanceof Map || value instanceof Set) && value.has(key);
}

function partsOf(version: string): number[] {
  return version.split('.').map((part) => Number.parseInt(part));
}
