import { SpecError, asError, emptySelectionError, failedFilesFirst, isRecorded, loadSettings } from '@specbean/core';
import type { Gathering } from '../gathering.js';
import { SPEC_HOOK } from './internals.js';
import { checkRunner } from './support.js';
import { shareWorkers, type ParallelRunner } from './workers.js';

interface Runnable {
  readonly title: string;
  readonly type?: string;
}

interface Runner extends ParallelRunner {
  uncaught(error: Error): void;
  isParallelMode(): boolean;
  readonly stats: { readonly tests: number };
  /** Nothing public tells a plugin of --dry-run, in which no hook runs. */
  readonly _opts: { readonly dryRun?: boolean };
  on(event: 'hook' | 'fail', listener: (runnable: Runnable, error: unknown) => void): void;
  run(done: (failures: number) => void, options?: { readonly files?: readonly string[] }): unknown;
}

/** In watch mode mocha gives its global fixtures no runner. */
type Fixture = (this: Runner | Record<string, never>) => void;

/** What a module that mocha loads by `--require` exports. */
export interface MochaPlugin {
  readonly mochaHooks: () => Promise<object>;
  readonly mochaGlobalSetup: Fixture;
  readonly mochaGlobalTeardown: Fixture;
}

/** Of a worker's hook little but the title reaches the main process. These put their own failures in the log. */
const OWN_HOOK = /^"after all" hook: (cleanupSpec|close the apps)/;
/** So mocha tells of a file that did not load in a worker, or of a worker that died. */
const OUTSIDE = 'Uncaught error outside test suite';

export function mochaPlugin(gathering: Gathering): MochaPlugin {
  const errors: unknown[] = [];
  const closeEarly = (code: number): void => gathering.close([...errors, cutShort(code)]);
  /** Gives the number of failures that it printed. Mocha before 12 drops what a global fixture throws, and exits with 0. */
  const close = (failure?: Error): number => {
    process.off('exit', closeEarly);
    const failures: unknown[] = failure ? [failure] : [];
    try {
      gathering.close([...errors, ...failures]);
    } catch (error) {
      failures.push(error);
    }
    for (const each of failures) console.error(`specbean: ${asError(each).message}`);
    return failures.length;
  };
  return {
    // It adds no hook. Mocha awaits it in every process, after each --require and before the first spec.
    async mochaHooks() {
      await loadSettings();
      const isWorker = process.env.MOCHA_WORKER_ID !== undefined && process.send !== undefined;
      if (isWorker || !isRecorded()) return {};
      gathering.open();
      process.once('exit', closeEarly);
      return {};
    },
    mochaGlobalSetup() {
      if (isRunner(this)) follow(this, errors, close);
    },
    // Only watch mode has anything left to close.
    mochaGlobalTeardown: () => void close(),
  };
}

/** Collects the failures that no spec saw, and adds what `close` gives to mocha's count. */
function follow(runner: Runner, errors: unknown[], close: (failure?: Error) => number): void {
  checkRunner(runner);
  let hasSpecRun = false;
  runner.on('hook', ({ title }) => (hasSpecRun ||= title.startsWith(SPEC_HOOK)));
  // A worker has put what failed at its end in the log itself.
  const logged = new WeakSet<object>();
  shareWorkers(runner, (error) => {
    logged.add(error);
    runner.uncaught(error);
  });
  // A user's hook that fails keeps the specs under it from running.
  runner.on('fail', ({ title, type }, error) => {
    if (logged.has(error as object)) return;
    if (title === OUTSIDE || (type === 'hook' && !OWN_HOOK.test(title))) errors.push(revived(error));
  });
  const run = runner.run.bind(runner);
  runner.run = (done, options) => {
    const end = (failures: number): void => {
      const isEmpty = !hasSpecRun && failures === 0 && !runner._opts.dryRun;
      done(failures + close(isEmpty ? emptySelectionError(runner.stats.tests > 0) : undefined));
    };
    return run(end, { ...options, files: failedFilesFirst(options?.files ?? []) });
  };
}

function isRunner(context: object): context is Runner {
  return 'on' in context;
}

/** A worker's error arrives as plain data. */
function revived(error: unknown): unknown {
  return error instanceof Error || !('message' in Object(error)) ? error : Object.assign(new Error(), error);
}

function cutShort(code: number): Error {
  const error = new SpecError(
    `The process exited with code ${code} before the run had ended, as when a file fails to load. ` +
      "The cause is in mocha's output.",
  );
  return Object.assign(error, { stack: undefined });
}
