import { fileURLToPath, pathToFileURL } from 'node:url';
import { isCompiled, resolveImport, sourceOfOutput } from '../project/resolution.js';
import { compile, currentFormatOf } from './compile.js';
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

const jsonUrls = new Set<string>();
let mainFile: string | undefined;

/** Node's `resolve` hook, for `import`. */
export function resolve(specifier: string, context: Context, next: Next<Resolved>): Resolved | Promise<Resolved> {
  const importer = pathOf(context.parentURL);
  if (context.parentURL === undefined) mainFile ??= pathOf(specifier);
  if (!importer || isRequire(context)) return next(specifier);
  const isOurs = isCompiled(importer);
  const [, path = '', query = ''] = /^(.[^?]*)(.*)$/s.exec(specifier) ?? [];
  const own = isOurs ? resolveImport(pathOf(path) ?? path, importer) : undefined;

  const accept = (resolved: Resolved): Resolved | Promise<Resolved> => {
    const file = isOurs ? pathOf(resolved.url) : undefined;
    const source = file && specifier.startsWith('#') && sourceOfOutput(file, importer);
    if (source) return next(pathToFileURL(source).href);
    if (!file?.endsWith('.json')) return resolved;
    jsonUrls.add(resolved.url);
    return { ...resolved, importAttributes: { type: 'json' } };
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
export function load<T>(url: string, context: Context, next: (url: string, context?: Context) => T): T | Loaded {
  const file = pathOf(url);
  if (!file || isRequire(context)) return next(url);
  // Under require(), Node 22 forgets the attributes that `resolve` gave.
  if (jsonUrls.has(url)) return next(url, { ...context, importAttributes: { type: 'json' } });
  if (!isCompiled(file)) return next(url);
  const source = currentFormatOf(file) === 'module' ? compile(file, 'module') : facadeOf(file, file === mainFile);
  return { format: 'module', source, shortCircuit: true };
}

function isRequire({ conditions }: Context): boolean {
  return [...(conditions ?? [])].includes('require');
}

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
