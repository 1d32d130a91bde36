import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled, resolveImport } from '@specbean/compiler';

interface ResolverOptions {
  readonly basedir: string;
  defaultResolver(this: void, specifier: string, options: ResolverOptions): string;
}

/** What jest does not find is looked for as TypeScript would: `./a.js` for a.ts, `paths` and `baseUrl`. */
export function resolveForJest(specifier: string, options: ResolverOptions): string {
  try {
    return options.defaultResolver(specifier, options);
  } catch (error) {
    const importer = join(options.basedir, 'index.ts');
    const file = isInstalled(importer) ? undefined : resolveImport(specifier, importer);
    if (!file) throw error;
    return realpathSync(file);
  }
}
