import { createRequire } from 'node:module';
import { SpecError } from '@specbean/core';

const load = createRequire(import.meta.url);

export function isInstalled(specifier: string): boolean {
  try {
    return Boolean(load.resolve(specifier));
  } catch {
    return false;
  }
}

/** Containers are optional peers, loaded when an app boots. Errors from inside an installed one pass as they are. */
export function loadPeer(name: string, subpath = ''): unknown {
  if (!isInstalled(name)) throw new SpecError(`The package ${name} is not installed. Run: npm install ${name}`);
  return load(name + subpath);
}

/** For a container whose private parts are not as its adapter knows them. */
export function unsupported(name: string, supported: string, missing: string): Error {
  return new SpecError(`This version of ${name} is not supported: it has no ${missing}. Use ${name} ${supported}.`);
}
