import { existsSync, lstatSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Manifest {
  readonly type?: string;
  readonly main?: string;
  readonly exports?: unknown;
}

/** The packages that come as ES modules only, in the `node_modules` of these folders and of those above them. */
export function esOnlyPackages(...folders: string[]): string[] {
  const stores = new Set(folders.flatMap(storesAbove));
  return [...new Set([...stores].flatMap((store) => esOnlyIn(store, true)))].toSorted();
}

function storesAbove(folder: string): string[] {
  const own = [join(folder, 'node_modules')].filter(existsSync);
  return dirname(folder) === folder ? own : [...own, ...storesAbove(dirname(folder))];
}

/** Another version of a package lies deeper: under what depends on it, or in a folder of its own in pnpm's store. */
function esOnlyIn(store: string, readsLinks: boolean): string[] {
  if (!existsSync(store)) return [];
  return namesIn(store).flatMap((name) => {
    const folder = join(store, name);
    if (name === '.pnpm') return readdirSync(folder).flatMap((id) => esOnlyIn(join(folder, id, 'node_modules'), false));
    if (lstatSync(folder).isSymbolicLink()) return readsLinks && isEsOnly(folder) ? [name] : [];
    return [...(isEsOnly(folder) ? [name] : []), ...esOnlyIn(join(folder, 'node_modules'), false)];
  });
}

function namesIn(store: string): string[] {
  return readdirSync(store).flatMap((name) =>
    name.startsWith('@') ? readdirSync(join(store, name)).map((inner) => `${name}/${inner}`) : name,
  );
}

function isEsOnly(folder: string): boolean {
  try {
    const { type, main, exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
    const entries = JSON.stringify(exports ?? main ?? '');
    return (type === 'module' || entries.includes('.mjs"')) && !/"require"|\.cjs"/.test(entries);
  } catch {
    // It is no package.
    return false;
  }
}
