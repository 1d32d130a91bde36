import { dirname, join, resolve } from 'node:path';
import type { FileMatcher, TsConfigJsonResolved } from 'get-tsconfig';
import { remembered } from '../cache/entries.js';
import { library } from '../libraries.js';
import { findUpwards, isFile, isInstalled, readText, stampOf } from './files.js';

/** A tsconfig, with all that it extends. */
export interface Project {
  readonly folder: string;
  /** Undefined for files that have no tsconfig. */
  readonly path: string | undefined;
  readonly config: TsConfigJsonResolved;
  includes(file: string): boolean;
  /** Where `paths` and `baseUrl` send a bare specifier. */
  aliasesOf(specifier: string): string[];
}

// Resolved now, before a spec can change the working directory.
const CHOSEN = process.env['SPECBEAN_TSCONFIG'] && resolve(process.env['SPECBEAN_TSCONFIG']);
const TEST_CONFIGS = ['tsconfig.spec.json', 'tsconfig.test.json'];

const byPath = new Map<string, Project>();
const byFile = new Map<string, Project>();
const stamps = new Map<string, string>();
let bare: Project | undefined;

/** The project whose options compile the file. */
export function projectOf(file: string): Project {
  let project = byFile.get(file);
  if (!project) byFile.set(file, (project = chosenProject() ?? findProject(file)));
  return project;
}

/** Forgets the projects if a tsconfig has changed since it was read, and says whether one has. */
export function refreshProjects(): boolean {
  // A new tsconfig may claim a file.
  byFile.clear();
  if ([...stamps].every(([path, stamp]) => stampOf(path) === stamp)) return false;
  for (const cache of [byPath, stamps]) cache.clear();
  return true;
}

function chosenProject(): Project | undefined {
  if (!CHOSEN) return undefined;
  if (!isFile(CHOSEN)) throw new Error(`SPECBEAN_TSCONFIG names ${CHOSEN}, which is not a file.`);
  return readProject(CHOSEN);
}

function findProject(file: string): Project {
  const [nearestPath, ...outerPaths] = findUpwards(dirname(file), 'tsconfig.json');
  if (!nearestPath) return bareProject();
  const nearest = readProject(nearestPath);
  const forTests = TEST_CONFIGS.map((name) => join(nearest.folder, name)).filter(isFile);
  const hasNoRival = forTests.length + outerPaths.length === 0;
  if (!nearest.config.references && (hasNoRival || nearest.includes(file))) return nearest;
  const family = withReferences(nearest);
  const owner = [...family, ...forTests.map(readProject)].find((project) => project.includes(file));
  return owner ?? outerOwner(file, outerPaths) ?? standIn(file, family) ?? nearest;
}

/** An outer tsconfig that lists no files is a base for others, and claims everything only by accident. */
function outerOwner(file: string, paths: string[]): Project | undefined {
  if (isInstalled(file)) return undefined;
  for (const path of paths) {
    const listing = withReferences(readProject(path)).filter(({ config }) => config.include ?? config.files);
    const owner = listing.find((project) => project.includes(file));
    if (owner) return owner;
  }
  return undefined;
}

/** A solution-style tsconfig has no code of its own, so a stray file goes with a project that it refers to. */
function standIn(file: string, family: Project[]): Project | undefined {
  const withCode = family.filter(({ config }) => config.files?.length !== 0 || config.include?.length);
  return withCode.find((project) => file.startsWith(join(project.folder, '/'))) ?? withCode[0];
}

function withReferences(root: Project): Project[] {
  const family = new Set([root]);
  for (const { folder, config } of family) {
    for (const reference of config.references ?? []) {
      const path = [resolve(folder, reference.path), resolve(folder, reference.path, 'tsconfig.json')].find(isFile);
      if (path) family.add(readProject(path));
    }
  }
  return [...family];
}

function readProject(path: string): Project {
  let project = byPath.get(path);
  if (!project) byPath.set(path, (project = parseProject(path)));
  return project;
}

function parseProject(path: string): Project {
  try {
    const tsconfig = { path, config: readConfig(path) };
    const { paths, baseUrl } = tsconfig.config.compilerOptions ?? {};
    const aliases = paths || baseUrl !== undefined ? library('get-tsconfig').createPathsMatcher(tsconfig) : undefined;
    let matches: FileMatcher | undefined;
    return {
      ...tsconfig,
      folder: dirname(path),
      includes: (file) => (matches ??= library('get-tsconfig').createFilesMatcher(tsconfig))(file) !== undefined,
      aliasesOf: (specifier) => aliases?.(specifier) ?? [],
    };
  } catch (cause) {
    throw new Error(`Cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
}

/** One that extends no other follows from its text, and so can be had without its parser. */
function readConfig(path: string): TsConfigJsonResolved {
  stamps.set(path, stampOf(path));
  const parse = (): TsConfigJsonResolved => {
    const reads = new Map<string, string>();
    const config = library('get-tsconfig').parseTsconfig(path, reads);
    for (const file of filesAmong(reads)) if (!stamps.has(file)) stamps.set(file, stampOf(file));
    return config;
  };
  const text = readText(path);
  // Where `paths` start from is kept under a symbol, which JSON would lose.
  return /"(extends|paths)"/.test(text) ? parse() : remembered('tsconfig', path, text, parse);
}

/** Only get-tsconfig's cache tells which files a tsconfig extends. */
function filesAmong(reads: Map<string, string>): string[] {
  return [...reads.keys()].flatMap((key) => /^readFileSync:(.*):utf8$/.exec(key)?.[1] ?? []);
}

/** The containers inject by legacy decorators and their metadata, so these are on where nobody says otherwise. */
function bareProject(): Project {
  return (bare ??= {
    folder: process.cwd(),
    path: undefined,
    config: {
      files: [],
      compilerOptions: {
        target: 'es2022',
        strict: true,
        esModuleInterop: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        types: [],
      },
    },
    includes: () => false,
    aliasesOf: () => [],
  });
}
