import { describeRenaming, mocha } from './experiment.js';

const SPEC = `import { Spec } from 'specbean';
  @Spec class SumSpec { adds() { expect: 1 + 1 === 2; } }`;

const plain = (imports = '') => `import { Mock, calls, useMocks } from 'specbean';
  ${imports}
  class Bell { ring() {} }
  describe('a bell', () => {
    useMocks();
    it('rings', () => { const bell = Mock(Bell); calls(1, bell).ring(); bell.ring(); });
  });`;

const MOCHA = { library: 'mocha', supported: '10, 11 or 12', files: { 'a.spec.ts': SPEC, 'b.spec.ts': plain() } };

describeRenaming('a spec on a copy of mocha', {
  ...MOCHA,
  command: mocha('a.spec.ts'),
  passes: /1 passing/,
  renames: {
    // Mocha finds a list of hooks by putting an underscore before the name of their kind.
    'Suite._beforeAll': ['_beforeAll', 'beforeAll'],
    'Suite._afterAll': ['_afterAll', 'afterAll'],
    'Suite._beforeEach': ['_beforeEach', 'beforeEach'],
    'Suite._afterEach': ['_afterEach', 'afterEach'],
    'Suite.tests': 'tests',
    'Suite.suites': 'suites',
    'Suite.addTest': 'addTest',
    'Suite.ctx.runnable': /(?<![\w/])runnable\b/g,
    'Runnable.callback': 'callback',
    'Runnable.resetTimeout': 'resetTimeout',
    'Runnable.currentRetry': 'currentRetry',
    'Runnable.state': 'state',
    'Hook.title': 'after all',
    'Mocha.isWorker': 'isWorker',
    'Runner._opts': '_opts',
    'Runner.uncaught': 'uncaught',
  },
});

describeRenaming('a plain test on a copy of mocha', {
  ...MOCHA,
  command: mocha('b.spec.ts'),
  passes: /1 passing/,
  renames: {
    'Suite.parent': /(?<!module\.)\bparent\b/g,
    'Runnable.fn': 'fn',
    'Runnable.async': /(?<=\.)async\b/g,
    PendingError: /\bPending(Error)?\b/g,
  },
});

describeRenaming('a copy of mocha in parallel mode', {
  ...MOCHA,
  command: mocha('--parallel', '--jobs=2', 'a.spec.ts'),
  passes: /1 passing/,
  renames: {
    'Runner._createFileRunner': '_createFileRunner',
    'BufferedWorkerPool.terminate': /(?<!_pool\.)\bterminate\b/g,
    'Runnable.callback': 'callback',
  },
});

const JEST = {
  library: 'jest',
  supported: '29 from 29.5, or 30, with its default testRunner, jest-circus',
  packages: ['jest-circus', 'jest-environment-node', 'jest-util'],
  files: {
    'a.spec.ts': SPEC,
    'b.spec.ts': plain(),
    // Jest itself is linked, and would find the originals.
    'jest.config.js': `module.exports = {
      preset: 'specbean/jest',
      testRunner: require.resolve('jest-circus/runner'),
      testEnvironment: require.resolve('jest-environment-node'),
    };`,
  },
  passes: /Tests: +1 passed/,
};
const jest = (file) => ['node_modules/jest/bin/jest.js', '--cacheDirectory=node_modules/.cache/jest', file];

describeRenaming('a spec on a copy of jest', {
  ...JEST,
  command: jest('a.spec.ts'),
  renames: {
    'jest-native-promise': 'jest-native-promise',
    JEST_STATE_SYMBOL: 'JEST_STATE_SYMBOL',
    'State.parentProcess': 'parentProcess',
    'State.currentDescribeBlock': 'currentDescribeBlock',
    'State.testTimeout': 'testTimeout',
    'DescribeBlock.children': 'children',
    'DescribeBlock.hooks': 'hooks',
    'TestEntry.errors': 'errors',
  },
});

describeRenaming('a plain test on a copy of jest', {
  ...JEST,
  command: jest('b.spec.ts'),
  renames: {
    'State.currentlyRunningTest': 'currentlyRunningTest',
    'State.hasStarted': 'hasStarted',
    'TestEntry.concurrent': 'concurrent',
    'Hook.fn': /(?<!-)\bfn\b/g,
  },
});

describeRenaming('a copy of vitest', {
  library: 'vitest',
  supported: '3.2, 4 or 5',
  files: {
    'a.spec.ts': SPEC + plain(`import { describe, it } from 'vitest';`),
    'vitest.config.mjs': `import { specbean } from 'specbean/vitest'; export default { plugins: [specbean()] };`,
  },
  command: ['node_modules/vitest/vitest.mjs', 'run'],
  passes: /Tests +2 passed/,
  renames: {
    __vitest_worker__: '__vitest_worker__',
    'WorkerGlobalState.onCleanup': 'onCleanup',
    'WorkerGlobalState.current': /(?<=[sS]tate(\(\))?\.)current\b/g,
    'WorkerGlobalState.filepath': /(?<=[sS]tate(\(\))?\.)filepath\b/g,
    'TestRunner.getSuiteHooks': /getSuiteHooks|(?<="\.\/)suite(?=")/g,
    configureVitest: 'configureVitest',
    defineCacheKeyGenerator: /defineCacheKeyGenerator/g,
  },
});

// Elsewhere a program that has been changed may not start, since its signature no longer fits.
if (process.platform === 'linux') {
  describeRenaming('a copy of Node', {
    library: 'Node',
    supported: '20, 22 or 24',
    files: { 'a.spec.ts': SPEC + plain(`import { describe, it } from 'node:test';`) },
    command: ['--require', 'specbean/node-test', '--test', 'a.spec.ts'],
    passes: /pass 2/,
    // The names are in Node's bytecode too, where they are no whole words.
    renames: { 'Test.subtests': /subtests/g, 'TestHook.parentTest': /parentTest/g },
  });
}
