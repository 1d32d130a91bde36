import { createRequire } from 'node:module';
import { loadedFile } from '../loaded-files.js';

/**
 * Under a strict package manager only jest's own packages can find each other, and jest-config has loaded the preset.
 * Gives undefined outside jest's main process.
 */
export function requireOfJest(): NodeJS.Require | undefined {
  const jestConfig = loadedFile(/[\\/]jest-config[\\/]build[\\/]index\.js$/);
  return jestConfig ? createRequire(jestConfig) : undefined;
}
