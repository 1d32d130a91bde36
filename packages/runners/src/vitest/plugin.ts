import { realpathSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { compileApart, hasDecorators, isInstalled, isTypeScript, readText, resolveImport } from '@specbean/compiler';
import { importsOf, transform, type Source, type Transformed } from '@specbean/compiler';
import { SpecError } from '@specbean/core';
import { RunReporter, type Vitest } from './reporter.js';
import { checkPluginContext, refuseUnconfigured } from './support.js';

/** The options of the vitest plugin. */
export interface VitestOptions {
  /**
   * By default specbean compiles each file that has decorators, as tsc would, with their metadata. `false` leaves all
   * compiling to vite or to a plugin such as unplugin-swc, and only rewrites specs.
   */
  readonly compile?: boolean;
}

/** A plugin of vite's. */
export interface VitestPlugin {
  readonly name: string;
}

interface TestConfig {
  setupFiles?: string | string[];
  server?: { deps?: { inline?: true | unknown[]; external?: unknown[] } };
}

interface Compiler extends VitestPlugin {
  transform?: (this: unknown, text: string, id: string) => unknown;
}

type DefineCacheKey = (generator: (module: { id: string; sourceCode: string }) => false | undefined) => void;

interface PluginContext {
  readonly vitest: Vitest;
  readonly project: { readonly config: TestConfig & { readonly browser?: { readonly enabled?: boolean } } };
  readonly defineCacheKeyGenerator?: DefineCacheKey;
  /** In version 4. */
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

const SETUP_FILE = 'specbean-setup.js';
const reported = new WeakSet<Vitest>();

/** @param folder holds the built entry points. */
export function vitestPlugins(folder: string, options: VitestOptions): VitestPlugin[] {
  const { compile = true, ...others } = options;
  if (Object.keys(others).length > 0 || typeof compile !== 'boolean') {
    throw new SpecError(`specbean() cannot use the options ${inspect(options)}. Its one option is compile: false.`);
  }
  // Vite also loads a shared configuration for its dev server and its build.
  const apply = (): boolean => process.env.VITEST !== undefined;
  return [setUp(folder), specs(compile), resolution()].map((plugin) => ({ ...plugin, apply }));
}

/** Its set-up file exists only in vite: 'vitest' can only be imported, and the built package is CommonJS. */
function setUp(folder: string): VitestPlugin {
  const own = folder.replaceAll('\\', '/').replace(/\/?$/, '/');
  const setupFile = own + SETUP_FILE;
  const configure = (test: TestConfig): void => {
    const setupFiles = [test.setupFiles ?? []].flat();
    if (setupFiles.includes(setupFile)) return;
    test.setupFiles = [...setupFiles, setupFile];
    const deps = ((test.server ??= {}).deps ??= {});
    // Node must load specbean, also where it is linked, so that there is one copy.
    (deps.external ??= []).push(new RegExp(`${escaped(own)}[^/]+\\.[cm]js$`));
    deps.inline ??= [];
    if (Array.isArray(deps.inline)) deps.inline.push(new RegExp(escaped(setupFile)));
  };
  let version: string | undefined;
  const plugin = {
    name: 'specbean:set-up',
    enforce: 'pre',
    config: (config: { test?: TestConfig }) => configure((config.test ??= {})),
    configureVitest(context: PluginContext) {
      checkPluginContext(context);
      const { vitest } = context;
      const { config } = context.project;
      // A project that shares the server of its root does not get what `config` has added.
      configure(config);
      if (config.browser?.enabled)
        config.setupFiles = [config.setupFiles ?? []].flat().filter((file) => file !== setupFile);
      version = vitest.version;
      if (reported.has(vitest)) return;
      reported.add(vitest);
      vitest.config.reporters.push(new RunReporter(vitest, join(folder, 'gatherer.cjs')));
    },
    resolveId: (id: string) => (id.endsWith(`/${SETUP_FILE}`) ? setupFile : undefined),
    load(id: string) {
      if (id !== setupFile) return undefined;
      if (!version) refuseUnconfigured();
      return `import * as vitest from 'vitest';
        import { setUpFile } from ${JSON.stringify(`${own}vitest-worker.cjs`)};
        const load = (file) => import(/* @vite-ignore */ file);
        const getHooks = vitest.TestRunner?.getSuiteHooks ?? (await load('vitest/suite').catch(() => ({}))).getHooks;
        await setUpFile({ ...vitest, getHooks }, load, ${JSON.stringify(version)});`;
    },
  };
  return plugin;
}

/** It goes first, so that vite's compiler and unplugin-swc get JavaScript, or at least no labels. */
function specs(compiles: boolean): VitestPlugin {
  const finished = new Set<string>();
  function handler(this: { addWatchFile(file: string): void }, text: string, id: string): Transformed | undefined {
    const source = sourceOf(id, text);
    if (!source) return undefined;
    finished.delete(id);
    if (!compiles || !hasDecorators(source) || !isOnDisk(source)) return transform(source);
    const compiled = compileApart(source.file, 'module');
    for (const file of importsOf(source)) this.addWatchFile(file);
    if (!source.file.endsWith('x')) finished.add(id);
    return compiled;
  }
  const plugin = {
    name: 'specbean:transform',
    enforce: 'pre',
    configResolved: ({ plugins }: { plugins: Compiler[] }) => spareFromEsbuild(plugins, finished),
    transform: { order: 'pre', handler },
    // Vitest's cache goes by a file's own text, while what is made here also depends on its imports and on specbean.
    configureVitest(context: PluginContext) {
      (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(({ id, sourceCode }) => {
        const source = sourceOf(id, sourceCode);
        return id.endsWith(SETUP_FILE) || (source && isChanged(source)) ? false : undefined;
      });
    },
  };
  return plugin;
}

/**
 * Before vite 8, esbuild would compile these files again, and turn the `let Order = class Order` of a decorated class
 * into a class named Order2. Vite overrules `keepNames`, and its `exclude` is fixed before any file is read.
 */
function spareFromEsbuild(plugins: Compiler[], finished: Set<string>): void {
  const esbuild = plugins.find(({ name }) => name === 'vite:esbuild');
  const compile = esbuild?.transform;
  if (!esbuild || typeof compile !== 'function') return;
  esbuild.transform = function (...args) {
    return finished.has(args[1]) ? undefined : compile.apply(this, args);
  };
}

function sourceOf(id: string, text: string): Source | undefined {
  const [path = '', query = ''] = id.split('?');
  if (!isTypeScript(path) || !isAbsolute(path) || /\b(raw|url)\b/.test(query)) return undefined;
  return { file: resolve(path), text: text.replace(/^\uFEFF/, '') };
}

function isChanged(source: Source): boolean {
  try {
    return hasDecorators(source) || transform(source) !== undefined;
  } catch {
    // The transform proper tells of it.
    return true;
  }
}

/** What vite does not find is looked for as TypeScript would: `paths`, `baseUrl` and `rootDirs`. */
function resolution(): VitestPlugin {
  const plugin = {
    name: 'specbean:resolution',
    enforce: 'post',
    resolveId(specifier: string, importer: string | undefined) {
      if (!importer || !isTypeScript(importer) || !isAbsolute(importer) || isInstalled(importer)) return undefined;
      const file = resolveImport(specifier, resolve(importer));
      return file && realpathSync(file).replaceAll('\\', '/');
    },
  };
  return plugin;
}

/** The compiler reads files itself, so it cannot take one that another plugin has made or changed. */
function isOnDisk({ file, text }: Source): boolean {
  try {
    return readText(file) === text;
  } catch {
    return false;
  }
}

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
