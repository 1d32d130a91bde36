import { createRequire } from 'node:module';
import { SpecError, versionSeenFrom } from '@specbean/core';

const load = createRequire(import.meta.url);
const held = new Map<string, () => unknown>();

/**
 * Call it where an app is defined. After `jest.resetModules()` a boot would load a second copy of the container, which
 * knows none of the app's classes. So under jest it is loaded now, and a failure to load is kept for the boot.
 */
export function holdPeer(name: string, subpath = ''): void {
  if (!isInJest() || held.has(name + subpath)) return;
  try {
    const peer = loadPeer(name, subpath);
    held.set(name + subpath, () => peer);
  } catch (error) {
    held.set(name + subpath, () => {
      throw error;
    });
  }
}

export function isInstalled(specifier: string): boolean {
  try {
    return Boolean(load.resolve(specifier));
  } catch {
    return false;
  }
}

export function versionOfPeer(name: string): string | undefined {
  return isInstalled(name) ? versionSeenFrom(load.resolve(name), name) : undefined;
}

/** Containers are optional peers, loaded when an app boots. Errors from inside an installed one pass as they are. */
export function loadPeer(name: string, subpath = ''): unknown {
  const kept = held.get(name + subpath);
  if (kept) return kept();
  if (!isInstalled(name)) throw new SpecError(`The package ${name} is not installed. Run: npm install ${name}`);
  try {
    return load(name + subpath);
  } catch (cause) {
    const { code, message } = Object(cause) as NodeJS.ErrnoException;
    if (code !== 'ERR_REQUIRE_ESM' && !/^(Cannot use import statement|Unexpected token 'export')/.test(message))
      throw cause;
    throw new SpecError(
      `${name} is an ES module, which the runner's sandbox cannot require. Give jest preset: 'specbean/jest' and run ` +
        "it without --experimental-vm-modules. Give vitest pool: 'forks' or 'threads'.",
      { cause },
    );
  }
}

/** The package as `require` and as `import` give it. What a runner's sandbox cannot load, no app in it can be using. */
export async function copiesOfPeer(name: string): Promise<unknown[]> {
  const required = async (): Promise<unknown> => loadPeer(name);
  const loaded = await Promise.allSettled(isInJest() ? [required()] : [required(), import(name)]);
  return loaded.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
}

function isInJest(): boolean {
  return Symbol.for('jest-native-promise') in globalThis;
}
