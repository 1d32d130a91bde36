import { dirname, resolve } from 'node:path';
import type { TsConfigJson } from 'get-tsconfig';
import { findUpwards, readJson } from './files.js';
import type { Format } from './format.js';
import type { Project } from './project.js';

type Options = TsConfigJson.CompilerOptions;

/** The options that change what code does, or which declarations it sees. The rest only check, or place the output. */
const KEPT = [
  'allowJs',
  'customConditions',
  'emitDecoratorMetadata',
  'experimentalDecorators',
  'isolatedModules',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'lib',
  'moduleDetection',
  'reactNamespace',
  'rootDirs',
  'strictNullChecks',
  'typeRoots',
  'verbatimModuleSyntax',
] as const;

/** Options, as in a tsconfig, with which our TypeScript emits what the project's own would. */
export function emitOptions(project: Project, format: Format): Record<string, unknown> {
  const given: Options = project.config.compilerOptions ?? {};
  const isOld = usesOldDefaults(project);
  const year = yearOf(given.target ?? (isOld ? 'es5' : 'esnext'));
  return {
    ...Object.fromEntries(KEPT.flatMap((name) => (given[name] === undefined ? [] : [[name, given[name]]]))),
    ...moduleOptions(given, format),
    // Not older, so that async functions stay recognisable; not newer, so that decorators and `using` are lowered.
    target: `es${Math.min(Math.max(year, 2018), 2023)}`,
    useDefineForClassFields: given.useDefineForClassFields ?? year >= 2022,
    strict: given.strict ?? !isOld,
    types: given.types ?? (isOld ? ['*'] : []),
    jsx: /^react(-jsx(dev)?)?$/i.test(given.jsx ?? '') ? given.jsx : 'react-jsx',
    paths: absolutePaths(project),
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    preserveConstEnums: true,
    noCheck: true,
    sourceMap: true,
  };
}

/** TypeScript 7 always emits the interop helpers, where older ones could leave `import * as x` callable. */
export function lacksInterop(project: Project): boolean {
  const { esModuleInterop, module } = project.config.compilerOptions ?? {};
  return !(esModuleInterop ?? (!usesOldDefaults(project) || /^(node|preserve)/i.test(module ?? '')));
}

/** Both resolutions find imports without an extension; only `nodenext` keeps `import()` in CommonJS. */
function moduleOptions({ module }: Options, format: Format): Record<string, string> {
  if (format === 'module') return { module: 'preserve', moduleResolution: 'bundler' };
  if (module === undefined || /^commonjs$/i.test(module)) return { module: 'commonjs', moduleResolution: 'bundler' };
  return { module: 'nodenext', moduleResolution: 'nodenext' };
}

function yearOf(target: string): number {
  return /next/i.test(target) ? Infinity : Number(/\d{4}/.exec(target)?.[0] ?? 2015);
}

/** TypeScript 7 has no `baseUrl`; a catch-all path does the same. */
function absolutePaths(project: Project): Record<string, string[]> {
  const { baseUrl, paths = {} } = project.config.compilerOptions ?? {};
  // A pattern, taken as a specifier, matches itself and leaves its star in the result.
  const patterns = Object.keys(paths).map((pattern) => [pattern, project.aliasesOf(pattern)] as const);
  return {
    ...(baseUrl === undefined ? {} : { '*': [resolve(project.folder, baseUrl, '*')] }),
    ...Object.fromEntries(patterns),
  };
}

const oldProjects = new WeakMap<Project, boolean>();

/** TypeScript 6 changed the defaults of `strict`, `target`, `types` and `esModuleInterop`. */
function usesOldDefaults(project: Project): boolean {
  let isOld = oldProjects.get(project);
  if (isOld === undefined) {
    const [manifest] = project.path ? findUpwards(dirname(project.path), 'node_modules/typescript/package.json') : [];
    isOld = manifest !== undefined && Number.parseInt(readJson<{ version: string }>(manifest).version) < 6;
    oldProjects.set(project, isOld);
  }
  return isOld;
}
