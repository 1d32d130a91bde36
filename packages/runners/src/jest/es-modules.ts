import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Manifest {
  readonly type?: string;
  readonly main?: string;
  readonly exports?: unknown;
}

/** The packages that come as ES modules only, in the `node_modules` of these folders and of those above them. */
export function esOnlyPackages(...folders: string[]): string[] {
  const stores = new Set(folders.flatMap(storesAbove));
  const names = [...stores].flatMap((store) => namesIn(store).filter((name) => isEsOnly(join(store, name))));
  return [...new Set(names)].toSorted();
}

/** pnpm keeps the dependencies of dependencies apart. */
function storesAbove(folder: string): string[] {
  const own = [join(folder, 'node_modules'), join(folder, 'node_modules/.pnpm/node_modules')].filter(existsSync);
  return dirname(folder) === folder ? own : [...own, ...storesAbove(dirname(folder))];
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
