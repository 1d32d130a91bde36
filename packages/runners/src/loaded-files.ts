import { createRequire } from 'node:module';

/**
 * The first loaded CommonJS file whose path matches. It tells which copy of a runner is running, where a project has
 * several.
 * @param requireFrom is Node's own where the caller is in a sandbox.
 */
export function loadedFile(pattern: RegExp, requireFrom = createRequire): string | undefined {
  return Object.keys(requireFrom(import.meta.url).cache).find((file) => pattern.test(file));
}
