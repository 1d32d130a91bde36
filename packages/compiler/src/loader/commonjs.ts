import { realpathSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Format } from '../project/format.js';
import { isCompiled, resolveImport, sourceOfOutput } from '../project/resolution.js';
import { compile, currentFormatOf } from './compile.js';
import { MOCHA_LOADER, foresee, foreseeModule, hookImport } from './hooks-thread.js';
import { type LoadingModule, requireModuleWithoutHooks } from './required-modules.js';

type Load = (module: LoadingModule, file: string) => void;

/** Node 20 has no public hook into `require`; these are what every CommonJS loader patches. */
interface Internals {
  _cache: Record<string, unknown>;
  _extensions: Record<string, Load> & { '.js': Load };
  _resolveFilename(request: string, parent: NodeJS.Module | undefined, ...rest: unknown[]): string;
}

const internals = Module as unknown as Internals;

/** Teaches `require` to find and load TypeScript. */
export function hookRequire(hooksSeeRequire: boolean): void {
  const loadJavaScript = internals._extensions['.js'];
  const load: Load = (module, file) => {
    if (!isCompiled(file)) {
      foreseeModule(module, file);
      loadJavaScript(module, file);
    } else if (MOCHA_LOADER.test(module.parent?.filename ?? '')) loadForMocha(module, file);
    else loadCompiled(module, file, hooksSeeRequire);
  };
  for (const extension of ['.js', '.ts', '.tsx', '.cts', '.mts']) internals._extensions[extension] = load;

  const resolveByNode = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (request, parent, ...rest) => {
    const byNode = (): string => resolveByNode(request, parent, ...rest);
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths !== undefined;
    return parent?.filename && !hasOwnPaths ? resolveRequire(request, parent.filename, byNode) : byNode();
  };
}

function resolveRequire(request: string, importer: string, byNode: () => string): string {
  const own = isCompiled(importer) ? resolveImport(request, importer) : undefined;
  if (own) return realpathSync(own);
  try {
    const file = byNode();
    return (request.startsWith('#') && isCompiled(importer) && sourceOfOutput(file, importer)) || file;
  } catch (error) {
    const source = sourceOfMissing(error, request, importer);
    if (source) return realpathSync(source);
    throw error;
  }
}

/** JavaScript may require TypeScript by its output's name, and so may a package's `imports` and `exports`. */
function sourceOfMissing(error: unknown, request: string, importer: string): string | undefined {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code !== 'MODULE_NOT_FOUND') return undefined;
  if (request.startsWith('.')) return resolveImport(request, importer);
  const missing = /^Cannot find module '(.*\.[cm]?js)'/.exec(message)?.[1];
  return missing && sourceOfOutput(missing, importer);
}

function loadCompiled(module: LoadingModule, file: string, hooksSeeRequire: boolean): void {
  const format = currentFormatOf(file);
  if (format === 'module') hookImport();
  if (format === 'module' && module.id === '.') void import(pathToFileURL(file).href);
  else if (format === 'module' && !hooksSeeRequire) requireModuleWithoutHooks(module, file);
  else run(module, file, format);
}

function run(module: LoadingModule, file: string, format: Format): void {
  const code = compile(file, format);
  foresee(code);
  module._compile(code, file, format);
}

/**
 * When `require` fails, mocha runs the file again by `import`, and reports the first error even if that only said
 * "this is an ES module". It awaits what `require` gives, though, so a promise takes the true outcome past that.
 */
function loadForMocha(module: LoadingModule, file: string): void {
  try {
    if (currentFormatOf(file) === 'commonjs') return run(module, file, 'commonjs');
    hookImport();
    module.exports = import(pathToFileURL(file).href);
  } catch (error) {
    module.exports = Promise.reject(error);
  }
  delete internals._cache[file];
}
