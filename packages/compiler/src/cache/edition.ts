import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findUpwards, stampOf } from '../project/files.js';
import { digestOf } from './digest.js';

/** Of the layout of the cache's files. */
const FORMAT = 1;
const OWN_FILE = fileURLToPath(import.meta.url);
const LIBRARIES = ['typescript', 'oxc-parser', 'magic-string', '@jridgewell/remapping', 'get-tsconfig'];

let edition: string | undefined;

/**
 * Stands for the code that makes the cache's entries. A version number would miss a new build or a patch, and the stamps
 * of the files do not.
 */
export function editionOfTools(): string {
  return (edition ??= digestOf([FORMAT, stampOf(OWN_FILE), ...LIBRARIES.map(stampOfLibrary)].join()));
}

function stampOfLibrary(name: string): string | undefined {
  const [manifest] = findUpwards(dirname(OWN_FILE), `node_modules/${name}/package.json`);
  return manifest && stampOf(manifest);
}
