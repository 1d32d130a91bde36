// The members of vitest that the binding relies on, and that vitest does not promise.
import { allOf, checkAge, checkMembers, isOlder, unsupported, versionSeenFrom, type Library } from '@specbean/core';

let told: string | undefined;

export const VITEST: Library = {
  name: 'vitest',
  supported: '3.2, 4 or 5',
  version: () => told ?? versionSeenFrom(process.argv[1], 'vitest'),
};

/** Vitest tells its version to the plugin, and that tells the workers. */
export function noteVersion(version: string): void {
  told = version;
}

export function checkPluginContext(context: { readonly vitest: { readonly version: string } }): void {
  noteVersion(context.vitest.version);
  checkAge(VITEST, '3.2');
  checkMembers(VITEST, 'Vitest', context.vitest, { 'config.reporters': 'array', provide: 'function' });
  // Without it, the cache that vitest has from version 4 on could serve code that is out of date.
  const hasCacheKeys = 'defineCacheKeyGenerator' in context || 'experimental_defineCacheKeyGenerator' in context;
  if (!hasCacheKeys && !isOlder(context.vitest.version, '4.1')) throw unsupported(VITEST, 'defineCacheKeyGenerator');
}

/** For a vitest that has never called the plugin's `configureVitest`, as none before 3.1 does. */
export function refuseUnconfigured(): never {
  checkAge(VITEST, '3.2');
  throw unsupported(VITEST, 'configureVitest');
}

export function checkWorker(state: unknown): void {
  if (!state) throw unsupported(VITEST, '__vitest_worker__');
  checkMembers(VITEST, 'WorkerGlobalState', state, {
    ...allOf('string', ['filepath', 'config.pool']),
    'config.testTimeout': 'number',
    'config.isolate': 'present',
    onCleanup: 'function',
    current: 'object',
    ...(isOlder(told ?? '', '4')
      ? allOf('function', ['moduleCache.has', 'moduleCache.get'])
      : { evaluatedModules: 'object', 'evaluatedModules.getModuleById': 'function' }),
  });
}

/** A file has its lists of hooks only once it has been collected. */
export function checkHooks(api: object, file: unknown): void {
  const { getHooks } = api as { getHooks?: (suite: unknown) => unknown };
  if (!getHooks) throw unsupported(VITEST, 'TestRunner.getSuiteHooks');
  checkMembers(VITEST, 'SuiteHooks', getHooks(file), allOf('array', ['beforeEach', 'afterEach']));
}

export function checkCollector(collector: unknown): void {
  checkMembers(VITEST, 'SuiteCollector', collector, { tasks: 'array', options: 'object' });
}
