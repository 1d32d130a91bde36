import { fileURLToPath, pathToFileURL } from 'node:url';
import { formatOf } from '../project/format.js';
import { isCompiled, resolveImport, sourceOfOutput } from '../project/resolution.js';
import { compile } from './compile.js';
import { facadeOf } from './facade.js';

interface Context {
  readonly conditions: Iterable<string>;
  readonly parentURL?: string | undefined;
  readonly importAttributes?: Record<string, string | undefined> | undefined;
}

interface Resolved {
  readonly url: string;
  readonly importAttributes?: Record<string, string | undefined> | undefined;
}

interface Loaded {
  readonly format: string;
  readonly source?: string;
  readonly shortCircuit: true;
}

/** A step of Node's chain of hooks: synchronous in the main thread, asynchronous in the hooks thread. */
type Next<T> = (specifier: string) => T | Promise<T>;

/** Node's `resolve` hook, for `import`. */
export function resolve(specifier: string, context: Context, next: Next<Resolved>): Resolved | Promise<Resolved> {
  const importer = pathOf(context.parentURL);
  if (!importer || isRequire(context)) return next(specifier);
  const isOurs = isCompiled(importer);
  const [, path = '', query = ''] = /^(.[^?]*)(.*)$/s.exec(specifier) ?? [];
  const own = isOurs ? resolveImport(pathOf(path) ?? path, importer) : undefined;

  const accept = (resolved: Resolved): Resolved | Promise<Resolved> => {
    const file = isOurs ? pathOf(resolved.url) : undefined;
    const source = file && specifier.startsWith('#') && sourceOfOutput(file, importer);
    if (source) return next(pathToFileURL(source).href);
    return file?.endsWith('.json') ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
  };
  const recover = (error: unknown): Resolved | Promise<Resolved> => {
    const missing = pathOf((error as { url?: string | URL }).url?.toString());
    const source = missing && sourceOfOutput(missing, importer);
    if (!source) throw error;
    return next(pathToFileURL(source).href + query);
  };

  let outcome: Resolved | Promise<Resolved>;
  try {
    outcome = next(own ? pathToFileURL(own).href + query : specifier);
  } catch (error) {
    return recover(error);
  }
  return outcome instanceof Promise ? outcome.then(accept, recover) : accept(outcome);
}

/** Node's `load` hook, for `import`. */
export function load<T>(url: string, context: Context, next: (url: string) => T): T | Loaded {
  const file = pathOf(url);
  if (!file || isRequire(context) || !isCompiled(file)) return next(url);
  const source = formatOf(file) === 'module' ? compile(file, 'module') : facadeOf(file);
  return { format: 'module', source, shortCircuit: true };
}

function isRequire({ conditions }: Context): boolean {
  return [...(conditions ?? [])].includes('require');
}

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
