import { runInThisContext } from 'node:vm';

const fs = process.getBuiltinModule('node:fs');
/** What Node's loader reads with. */
const readers = { readFileSync: fs.readFileSync, realpathSync: fs.realpathSync };

/** Loads one of specbean's own dependencies in the middle of a test, whatever that has mocked. */
export function requireDependency(name: string): unknown {
  // Jest's sandbox has a `process` of its own, which hands out jest's `require`.
  const { createRequire } = (runInThisContext('process') as NodeJS.Process).getBuiltinModule('node:module');
  const present = { readFileSync: fs.readFileSync, realpathSync: fs.realpathSync };
  Object.assign(fs, readers);
  try {
    return createRequire(import.meta.url)(name);
  } finally {
    Object.assign(fs, present);
  }
}
