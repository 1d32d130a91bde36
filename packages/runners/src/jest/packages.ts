import { createRequire } from 'node:module';

/**
 * Under a strict package manager only jest's own packages can find each other, and jest-config has loaded the preset.
 * Gives undefined outside jest's main process.
 */
export function requireOfJest(): NodeJS.Require | undefined {
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  const jestConfig = loaded.find((file) => /[\\/]jest-config[\\/]build[\\/]index\.js$/.test(file));
  return jestConfig ? createRequire(jestConfig) : undefined;
}
