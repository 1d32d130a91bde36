// The members of mocha that the binding relies on, and that mocha does not promise.
import { SpecError, allOf, checkAge, checkMembers, unsupported, versionSeenFrom, type Library } from '@specbean/core';
import { loadedFile } from '../loaded-files.js';
import { SPEC_HOOK, isSkip } from './internals.js';

interface TrialSuite {
  readonly _afterAll: [TrialHook];
  afterAll(title: string, hook: () => void): void;
}

interface TrialHook {
  state?: string;
  run(done: () => void): void;
  skip(): never;
  isFailed?(): boolean;
}

export const MOCHA: Library = {
  name: 'mocha',
  supported: '10, 11 or 12',
  version: () => versionSeenFrom(loadedFile(/[\\/]mocha[\\/]lib[\\/]mocha\.c?js$/) ?? process.argv[1], 'mocha'),
};

const OLDEST = '10';
let isChecked = false;

/** @param suite is the `this` of a `describe` function. */
export function checkSuite(suite: unknown): void {
  if (isChecked) return;
  if (!('afterAll' in Object(suite)) && !MOCHA.version()) {
    throw new SpecError('specbean does not support this test runner. Use mocha, vitest, jest or node:test.');
  }
  checkAge(MOCHA, OLDEST);
  checkMembers(MOCHA, 'Suite', suite, {
    ...allOf('array', ['_beforeAll', '_afterAll', '_beforeEach', '_afterEach', 'tests', 'suites']),
    ...allOf('function', ['addTest', 'afterAll', 'beforeEach', 'afterEach', 'timeout', 'once']),
    parent: 'object',
    file: 'present',
    'ctx.runnable': 'function',
  });
  checkRunnable(suite as { readonly ctx: object });
  isChecked = true;
}

/** Some members exist only once a test or hook has run. So a hook is run in a suite that is not part of the run. */
function checkRunnable({ constructor, ctx }: { readonly ctx: object }): void {
  const trial = new (constructor as new (title: string, context: object) => TrialSuite)('trial', ctx);
  trial.afterAll('cleanupSpec', () => {});
  const [hook] = trial._afterAll;
  checkMembers(MOCHA, 'Runnable', hook, {
    ...allOf('function', ['fn', 'run', 'skip', 'resetTimeout', 'currentRetry', 'retries']),
    async: 'number',
  });
  checkMembers(MOCHA, 'Hook', hook, {
    error: 'function',
    type: (type) => type === 'hook',
    title: (title) => title === SPEC_HOOK,
  });
  hook.run(() => {});
  checkMembers(MOCHA, 'Runnable', hook, { callback: 'function', 'ctx.test': (test) => test === hook });
  hook.state = 'failed';
  if (hook.isFailed?.() === false) throw unsupported(MOCHA, 'Runnable.state');
  try {
    hook.skip();
  } catch (error) {
    if (!isSkip(error)) throw unsupported(MOCHA, 'PendingError');
  }
}

export function checkMocha(mocha: unknown): void {
  checkMembers(MOCHA, 'Mocha', mocha, { options: 'object', isWorker: 'boolean' });
}

export function checkRunner(runner: { isParallelMode(): boolean }): void {
  orExit(() => {
    checkAge(MOCHA, OLDEST);
    checkMembers(MOCHA, 'Runner', runner, {
      ...allOf('function', ['run', 'uncaught', 'isParallelMode']),
      _opts: 'object',
      '_opts.dryRun': 'present',
      'stats.tests': 'number',
    });
    if (runner.isParallelMode()) checkMembers(MOCHA, 'Runner', runner, { _createFileRunner: 'function' });
  });
}

export function checkPool(pool: unknown): void {
  orExit(() =>
    checkMembers(MOCHA, 'BufferedWorkerPool', pool, {
      ...allOf('function', ['run', 'terminate']),
      'options.maxWorkers': 'number',
    }),
  );
}

/** Mocha before 12 drops what a global fixture throws, and exits with 0. No test has begun, so none is cut short. */
function orExit(check: () => void): void {
  try {
    check();
  } catch (error) {
    console.error((error as Error).message);
    process.exit(1);
  }
}
