import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findUpwards, stampOf } from '../project/files.js';
import { digestOf } from './digest.js';

/** Of the layout of the cache's files. */
const FORMAT = 1;
const BUILD = dirname(fileURLToPath(import.meta.url));
const LIBRARIES = ['typescript', 'oxc-parser', 'magic-string', '@jridgewell/remapping', 'get-tsconfig'];

/**
 * Stands for the code that makes the cache's entries. A version number would miss a new build or a patch, and the stamps
 * of the files do not. They are taken now, since the code that runs stays the same when the files change.
 */
export const EDITION: string = digestOf([FORMAT, ...stampsOfBuild(), ...LIBRARIES.map(stampOfLibrary)].join());

function stampsOfBuild(): string[] {
  return readdirSync(BUILD).flatMap((name) => (name.endsWith('.cjs') ? name + stampOf(join(BUILD, name)) : []));
}

function stampOfLibrary(name: string): string | undefined {
  const [manifest] = findUpwards(BUILD, `node_modules/${name}/package.json`);
  return manifest && stampOf(manifest);
}
