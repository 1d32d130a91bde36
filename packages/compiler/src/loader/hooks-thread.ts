// Before Node 22.15 the hooks for `import` run in a thread, whose start costs a quarter of a small run.
import Module from 'node:module';
import { isLoadingLibrary } from '../libraries.js';
import { isOurs, isPackaged, readText } from '../project/files.js';
import type { LoadingModule } from './required-modules.js';

export const MOCHA_LOADER = /[\\/]mocha[\\/]lib[\\/]nodejs[\\/]esm-utils\.c?js$/;
/** A call of `import`, or a line that makes the file an ES module, whose own imports no hook of `require` sees. */
const MAY_IMPORT = /\bimport\s*[(/]|^\s*(import|export)\b\s*[\w{*'"]/m;

let pending: URL | undefined;
let mochaFolder = '';

/**
 * Starts the thread now; or under mocha, where all code is seen before it runs, once any of that may use `import`.
 * @param hooksModule A module that exports `resolve` and `load`.
 */
export function planHooksThread(hooksModule: URL, loaded: NodeJS.Module[]): void {
  pending = hooksModule;
  const mocha = loaded.find(({ filename }) => MOCHA_LOADER.test(filename));
  const exports = mocha?.exports as { doImport?: (url: unknown) => unknown } | undefined;
  const doImport = exports?.doImport;
  if (!doImport || !mocha?.children.some(({ filename }) => isOurs(filename))) return hookImport();
  mochaFolder = mocha.filename.replace(/lib[\\/]nodejs[\\/][^\\/]*$/, '');
  exports.doImport = (url) => (hookImport(), doImport(url));
  const earlier = loaded.filter(({ filename }) => filename && !isPackaged(filename) && /\.[cm]?js$/.test(filename));
  for (const { filename } of earlier) foresee(readText(filename));
}

/** Makes sure that `import` loads TypeScript from here on. */
export function hookImport(): void {
  const hooksModule = pending;
  pending = undefined;
  if (hooksModule) Module.register(hooksModule);
}

/** For code that is about to run. */
export function foresee(code: string, format?: string): void {
  if (pending && (format === 'module' || MAY_IMPORT.test(code))) hookImport();
}

/** For a JavaScript file that Node is about to read. */
export function foreseeModule(module: LoadingModule, file: string): void {
  if (!pending || isOurs(file) || file.startsWith(mochaFolder) || isLoadingLibrary()) return;
  const own = Object.getOwnPropertyDescriptor(module, '_compile');
  module._compile = (code, ...rest) => {
    if (own) Object.defineProperty(module, '_compile', own);
    else Reflect.deleteProperty(module, '_compile');
    foresee(code, rest[1]);
    return module._compile(code, ...rest);
  };
}
