import { realpathSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { formatOf } from '../project/format.js';
import { isCompiled, resolveImport, sourceOfOutput } from '../project/resolution.js';
import { compile } from './compile.js';

interface LoadingModule extends NodeJS.Module {
  _compile(code: string, file: string, format?: string): void;
}

type Load = (module: LoadingModule, file: string) => void;

/** Node 20 has no public hook into `require`; these two are what every CommonJS loader patches. */
interface Internals {
  _extensions: Record<string, Load> & { '.js': Load };
  _resolveFilename(request: string, parent: NodeJS.Module | undefined, ...rest: unknown[]): string;
}

const MOCHA_LOADER = /[\\/]mocha[\\/]lib[\\/]nodejs[\\/]esm-utils\.c?js$/;

/** Teaches `require` to find and load TypeScript. */
export function hookRequire(canRequireModules: boolean): void {
  const internals = Module as unknown as Internals;
  const loadJavaScript = internals._extensions['.js'];
  const load: Load = (module, file) => {
    if (!isCompiled(file)) loadJavaScript(module, file);
    else if (MOCHA_LOADER.test(module.parent?.filename ?? '')) loadForMocha(module, file);
    else loadCompiled(module, file, canRequireModules);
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

function loadCompiled(module: LoadingModule, file: string, canRequireModules: boolean): void {
  const format = formatOf(file);
  if (format === 'module' && !canRequireModules) {
    const message =
      `${file} is an ES module, and Node ${process.versions.node} cannot require() one that needs compiling. ` +
      'Load it with import(), or use Node 22.15 or later.';
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ESM' });
  }
  module._compile(compile(file, format), file, format);
}

/**
 * When `require` fails, mocha runs the file again by `import`, and reports the first error even if that only said
 * "this is an ES module". It awaits what `require` gives, though, so a promise takes the true outcome past that.
 */
function loadForMocha(module: LoadingModule, file: string): void {
  try {
    if (formatOf(file) === 'commonjs') return module._compile(compile(file, 'commonjs'), file, 'commonjs');
    delete (Module as unknown as { _cache: Record<string, unknown> })._cache[file];
    module.exports = import(pathToFileURL(file).href);
  } catch (error) {
    delete (Module as unknown as { _cache: Record<string, unknown> })._cache[file];
    module.exports = Promise.reject(error);
  }
}
