import { SpecError } from '@specbean/core';

/** For a runner that is too old, or whose private parts are not as its binding knows them. */
export function unsupported(runner: string, found: string, supported: string): Error {
  return new SpecError(`specbean does not support ${found}. Use ${runner} ${supported}.`);
}

/** Compares the major and minor parts. */
export function isOlder(version: string, than: string): boolean {
  const [[major = 0, minor = 0] = [], [leastMajor = 0, leastMinor = 0] = []] = [version, than].map((each) =>
    each.split('.').map(Number),
  );
  return major < leastMajor || (major === leastMajor && minor < leastMinor);
}
