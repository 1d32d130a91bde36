import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { isFile, isPackaged, isTypeScript, readJson } from './files.js';
import { type Project, projectOf } from './project.js';

const SOURCES_OF: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};
const IMPLIED = ['.ts', '.tsx', '.js', '.jsx', '.json'];

/** Whether the loader compiles the file: TypeScript, and the JavaScript that a project with `allowJs` includes. */
export function isCompiled(file: string): boolean {
  if (isTypeScript(file)) return true;
  if (!/\.([cm]?js|jsx)$/.test(file) || isPackaged(file)) return false;
  const project = projectOf(file);
  return project.config.compilerOptions?.allowJs === true && project.includes(file);
}

/** The file that an import in compiled code means. Undefined leaves it to Node: a package, or nothing at all. */
export function resolveImport(specifier: string, importer: string): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  for (const path of placesOf(specifier, importer)) {
    const file = /(^|\/)\.{0,2}$/.test(specifier) ? inFolder(path) : (asFile(path) ?? inFolder(path));
    if (file) return file;
  }
  return undefined;
}

/** The TypeScript file that tsc would turn into this JavaScript file, beside it or under the importer's `outDir`. */
export function sourceOfOutput(output: string, importer: string): string | undefined {
  return [...beforeOutDir(output, projectOf(importer)), output].flatMap(sourceNames).find(isFile);
}

function placesOf(specifier: string, importer: string): string[] {
  if (isAbsolute(specifier)) return [specifier];
  const project = projectOf(importer);
  if (/^\.\.?(\/|$)/.test(specifier)) return inRootDirs(resolve(dirname(importer), specifier), project);
  // Node knows best how to enter a package, also when `paths` spells out the way to it.
  return project.aliasesOf(specifier).filter((path) => !path.endsWith(`/node_modules/${specifier}`));
}

function inRootDirs(path: string, { folder, config }: Project): string[] {
  const roots = (config.compilerOptions?.rootDirs ?? []).map((root) => resolve(folder, root));
  const home = roots.find((root) => isWithin(root, path));
  return home ? [path, ...roots.map((root) => join(root, relative(home, path)))] : [path];
}

function beforeOutDir(output: string, { folder, config }: Project): string[] {
  const { outDir, rootDir } = config.compilerOptions ?? {};
  if (!outDir || !isWithin(resolve(folder, outDir), output)) return [];
  const rest = relative(resolve(folder, outDir), output);
  return (rootDir ? [rootDir] : ['.', 'src']).map((root) => resolve(folder, root, rest));
}

function isWithin(folder: string, path: string): boolean {
  return path.startsWith(join(folder, '/'));
}

function asFile(path: string): string | undefined {
  return [...sourceNames(path), path, ...IMPLIED.map((extension) => path + extension)].find(isFile);
}

function inFolder(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  const main = isFile(manifest) ? readJson<{ main?: string }>(manifest).main : undefined;
  return (main && asFile(resolve(folder, main))) || asFile(join(folder, 'index'));
}

function sourceNames(path: string): string[] {
  const extension = extname(path);
  return (SOURCES_OF[extension] ?? []).map((source) => path.slice(0, -extension.length) + source);
}
