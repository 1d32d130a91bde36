import { realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import type { Node } from 'oxc-parser';
import { digestOf } from '../cache/digest.js';
import { isFile, isInstalled, readText } from '../project/files.js';
import { resolveImport } from '../project/resolution.js';
import { type Origin, originOf, originOfBinding } from './origins.js';
import { declaredBy } from './scopes.js';
import { nameOf, parseLinked } from './syntax.js';

/** What a module passes on from others. */
interface Reexports {
  readonly text: string;
  /** Every export; undefined for those that the module makes itself. */
  readonly named: Map<string, Origin | undefined>;
  readonly stars: string[];
}

/** An import that was followed, with a digest of the file that it led to. */
export type Lead = readonly [specifier: string, importer: string, found: string];

const OURS = /^(specbean|@specbean\/\w+)$/;
const byFile = new Map<string, Reexports>();

/** The name under which specbean exports the value, however many modules passed it on; undefined if it is not ours. */
export function specbeanNameOf(
  origin: Origin,
  importer: string,
  leads: Lead[],
  seen = new Set<string>(),
): string | undefined {
  const [name, ...rest] = origin.path;
  if (name === undefined) return undefined;
  if (OURS.test(origin.specifier)) return (name === 'default' ? rest : origin.path).join('.') || undefined;
  const { file, text, found } = follow(origin.specifier, importer);
  if (!leads.some(([specifier, from]) => specifier === origin.specifier && from === importer)) {
    leads.push([origin.specifier, importer, found]);
  }
  const step = `${file} ${origin.path.join('.')}`;
  if (!file || seen.has(step)) return undefined;
  seen.add(step);
  const { named, stars } = reexportsOf(file, text);
  if (named.has(name)) {
    const inner = named.get(name);
    return inner && specbeanNameOf({ ...inner, path: [...inner.path, ...rest] }, file, leads, seen);
  }
  // A star export of specbean answers for any name, so the others are asked first.
  const others = stars.filter((specifier) => !OURS.test(specifier));
  for (const specifier of [...others, ...stars.filter((star) => OURS.test(star))]) {
    const found = specbeanNameOf({ specifier, path: origin.path }, file, leads, seen);
    if (found) return found;
  }
  return undefined;
}

/** Whether the import still leads to the same file, with the same text. */
export function stillHolds([specifier, importer, found]: Lead): boolean {
  return follow(specifier, importer).found === found;
}

function follow(specifier: string, importer: string): { file: string | undefined; text: string; found: string } {
  const file = locate(specifier, importer);
  const text = file ? readText(file) : '';
  return { file, text, found: file ? digestOf(`${file}\0${text}`) : '' };
}

function locate(specifier: string, importer: string): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  const file = resolveImport(specifier, importer) ?? packageEntry(specifier, importer);
  if (!file || !isFile(file) || !/\.([cm]?[jt]s|[jt]sx)$/.test(file)) return undefined;
  if (isInstalled(realpathSync(file)) && !usesSpecbean(file)) return undefined;
  // Built CommonJS shows its re-exports best in its declarations.
  const declarations = file.replace(/\.([cm]?)js$/, '.d.$1ts');
  return isFile(declarations) ? declarations : file;
}

function packageEntry(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    // Loading the file will report an import that is really missing.
    return undefined;
  }
}

/** Spares the parsing of every library that a spec calls. */
function usesSpecbean(file: string): boolean {
  const root = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+[\\/]/.exec(realpathSync(file))?.[0];
  return isFile(`${root}package.json`) && readText(`${root}package.json`).includes('"specbean"');
}

function reexportsOf(file: string, text: string): Reexports {
  let reexports = byFile.get(file);
  if (reexports?.text !== text) {
    const { body } = parseLinked({ file, text }).program;
    const stars = body.flatMap((node) =>
      node.type === 'ExportAllDeclaration' && !node.exported ? node.source.value : [],
    );
    byFile.set(file, (reexports = { text, named: new Map(body.flatMap(namedExports)), stars }));
  }
  return reexports;
}

function namedExports(node: Node): [string, Origin | undefined][] {
  if (node.type === 'ExportDefaultDeclaration') return [['default', originOf(node.declaration)]];
  if (node.type === 'ExportAllDeclaration' && node.exported) {
    return [[nameOf(node.exported) ?? '', { specifier: node.source.value, path: [] }]];
  }
  if (node.type !== 'ExportNamedDeclaration') return [];
  if (node.declaration) return declaredBy(node).map((binding) => [binding.identifier.name, originOfBinding(binding)]);
  return node.specifiers.map(({ local, exported }) => [
    nameOf(exported) ?? '',
    node.source ? { specifier: node.source.value, path: [nameOf(local) ?? ''] } : originOf(local),
  ]);
}
