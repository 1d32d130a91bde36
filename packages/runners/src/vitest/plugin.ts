import { realpathSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { compileApart, hasDecorators, isInstalled, isTypeScript, readText, resolveImport } from '@specbean/compiler';
import { importsOf, transform, type Transformed } from '@specbean/compiler';
import { SpecError } from '@specbean/core';
import { isOlder, unsupported } from '../versions.js';
import { SUPPORTED } from './internals.js';
import { RunReporter, type Vitest } from './reporter.js';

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

interface UserConfig {
  test?: { setupFiles?: string | string[]; server?: { deps?: { inline?: unknown } } };
}

interface Compiler extends VitestPlugin {
  transform?: (this: unknown, text: string, id: string) => unknown;
}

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
  const setupFile = `${own}specbean-setup.js`;
  let isConfigured = false;
  const plugin = {
    name: 'specbean:set-up',
    enforce: 'pre',
    config(config: UserConfig) {
      const test = (config.test ??= {});
      test.setupFiles = [...new Set([...[test.setupFiles ?? []].flat(), setupFile])];
      // Node must load specbean, also where it is linked, so that there is one copy.
      const external = [new RegExp(`${escaped(own)}[^/]+\\.[cm]js$`)];
      const inline = test.server?.deps?.inline === true ? undefined : [new RegExp(escaped(setupFile))];
      return { test: { server: { deps: { external, inline } } } };
    },
    configureVitest({ vitest }: { vitest: Vitest }) {
      isConfigured = !isOlder(vitest.version, '3.2');
      if (!isConfigured || reported.has(vitest)) return;
      reported.add(vitest);
      vitest.config.reporters.push(new RunReporter(vitest, join(folder, 'gatherer.cjs')));
    },
    resolveId: (id: string) => (id.endsWith('/specbean-setup.js') ? setupFile : undefined),
    load(id: string) {
      if (id !== setupFile) return undefined;
      if (!isConfigured) throw unsupported('vitest', 'this version of vitest', SUPPORTED);
      return `import * as vitest from 'vitest';
        import { setUpFile } from ${JSON.stringify(`${own}vitest-worker.cjs`)};
        const load = (file) => import(/* @vite-ignore */ file);
        const getHooks = vitest.TestRunner?.getSuiteHooks ?? (await load('vitest/suite')).getHooks;
        await setUpFile({ ...vitest, getHooks }, load);`;
    },
  };
  return plugin;
}

/** It goes first, so that vite's compiler and unplugin-swc get JavaScript, or at least no labels. */
function specs(compiles: boolean): VitestPlugin {
  const finished = new Set<string>();
  function handler(this: { addWatchFile(file: string): void }, text: string, id: string): Transformed | undefined {
    const [path = '', query = ''] = id.split('?');
    if (!isTypeScript(path) || !isAbsolute(path) || /\b(raw|url)\b/.test(query)) return undefined;
    const source = { file: resolve(path), text: text.replace(/^\uFEFF/, '') };
    finished.delete(id);
    if (!compiles || !hasDecorators(source) || !isOnDisk(source)) return transform(source);
    const compiled = compileApart(source.file, 'module');
    for (const file of importsOf(source)) this.addWatchFile(file);
    if (!path.endsWith('x')) finished.add(id);
    return compiled;
  }
  const plugin = {
    name: 'specbean:transform',
    enforce: 'pre',
    configResolved: ({ plugins }: { plugins: Compiler[] }) => spareFromEsbuild(plugins, finished),
    transform: { order: 'pre', handler },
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
function isOnDisk({ file, text }: { file: string; text: string }): boolean {
  try {
    return readText(file) === text;
  } catch {
    return false;
  }
}

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
