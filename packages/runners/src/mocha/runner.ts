import {
  Skip,
  SpecRun,
  asError,
  askForFullTraces,
  endFile,
  endRun,
  noteFailure,
  type RegisteredSpec,
  type Test,
} from '@specbean/core';
import type { Binding } from '../binding.js';
import { moveAhead } from '../run-order.js';
import { endWithRun } from '../shared-workers.js';
import {
  failuresIn,
  hasHooksBeforeEach,
  hasOwnFixtures,
  liftTimeLimit,
  takeEscapedErrors,
  type Context,
  type Suite,
  type TestBody,
} from './internals.js';
import { afterLastHook } from './last-hook.js';
import { LONG, openQueue } from './queue.js';
import { checkMocha, checkSuite } from './support.js';

interface Globals {
  describe?: (title: string, declare: (this: Suite) => void) => void;
  it?: (title: string, test: TestBody) => void;
  before?: (title: string, hook: (this: Context) => void) => void;
  suiteSetup?: Globals['before'];
  suite?: Globals['describe'];
  test?: Globals['it'];
}

type LazyRows = Test & { kind: 'lazy rows' };
type SpecBody = TestBody & { test?: Test };
type Work = (run: SpecRun, test: Test, context: Context) => Promise<void>;

const rootsToEnd = new WeakSet<Suite>();
/** For each root suite of a worker: its file, and where the worker hears of the run's end. */
const parts = new WeakMap<Suite, { readonly file: string; readonly folder: string | undefined } | undefined>();

export const mochaBinding: Binding = {
  name: 'mocha',
  api: globalThis,
  declare,
  endAfterTests() {
    const { before, suiteSetup } = globalThis as Globals;
    (before ?? suiteSetup)?.('specbean', function () {
      endRunAfter(rootOf(this.runnable().parent));
    });
  },
};

export function isInMocha(): boolean {
  const { describe, it, before, suite, test, suiteSetup } = globalThis as Globals;
  return Boolean((describe && it && before) ?? (suite && test && suiteSetup));
}

/** Declares a spec as a mocha suite, with a test for each feature or row. */
function declare(spec: RegisteredSpec): void {
  const globals = globalThis as Globals;
  const describe = (globals.describe ?? globals.suite)!;
  const it = (globals.it ?? globals.test)!;
  describe(spec.model.name, function () {
    checkSuite(this);
    const suite = new SpecSuite(spec, this);
    readOptions(rootOf(this));
    if (spec.runsFirst) runFirst(this);
    for (const test of spec.tests) it(test.name, suite.bodyOf(test));
    this.afterAll('cleanupSpec', function () {
      return suite.close(this);
    });
  });
}

class SpecSuite {
  readonly #enqueue: ReturnType<typeof openQueue> | undefined;
  #run: SpecRun | undefined;
  #follows: boolean | undefined;

  constructor(
    private readonly spec: RegisteredSpec,
    private readonly suite: Suite,
  ) {
    if (spec.tests.length > LONG || spec.tests.some(({ kind }) => kind === 'lazy rows'))
      this.#enqueue = openQueue(suite);
  }

  bodyOf(test: Test): TestBody {
    return test.kind === 'lazy rows' ? this.#lazyRow(test) : this.#body(test, runTest);
  }

  async close(context: Context): Promise<void> {
    // A hook may have kept every test from running.
    endRunAfter(rootOf(this.suite));
    for (const { body, error } of failuresIn(this.suite)) {
      const test = (body as SpecBody | undefined)?.test;
      if (test?.feature.spec === this.spec.model)
        noteFailure(test, [error ?? this.spec.model.error("mocha failed it. The cause is in mocha's output.")]);
    }
    const run = this.#run;
    this.#run = undefined;
    if (run) await drive(context, run, () => run.close());
  }

  #body(test: Test, work: Work): TestBody {
    // oxlint-disable-next-line typescript/no-this-alias
    const suite = this;
    const body: SpecBody = function () {
      return suite.#start(this, test, work);
    };
    body.test = test;
    return body;
  }

  #start(context: Context, test: Test, work: Work): Promise<void> {
    if (!this.#run) endRunAfter(rootOf(this.suite));
    const run = (this.#run ??= new SpecRun(this.spec, this.suite.timeout()));
    if ((this.#follows ??= hasHooksBeforeEach(this.suite))) run.followContext();
    return drive(context, run, () => work(run, test, context), true);
  }

  /**
   * Each row's test reads the next row, and adds a test for it. A test has the feature's name until it has run, so
   * that a filter which picks the feature keeps all its rows.
   */
  #lazyRow(rows: LazyRows, row?: Test): TestBody {
    let current = row;
    return this.#body(row ?? rows, async (run, _test, context) => {
      const test = context.runnable();
      const mine = (current ??= await run.nextRow(rows));
      if (!mine) return;
      const outcome = run.run(mine);
      const hasFailed = await outcome.then(
        () => false,
        (error: unknown) => !(error instanceof Skip),
      );
      if (!hasFailed || test.currentRetry() >= test.retries()) {
        test.title = mine.name;
        current = row;
        const next = await run.nextRow(rows).then(
          (found) => found && this.#lazyRow(rows, found),
          (error: unknown) => (error instanceof Skip ? undefined : this.#body(rows, () => Promise.reject(error))),
        );
        if (next) this.#enqueue?.(test, rows.name, next);
      }
      await outcome;
    });
  }
}

function runTest(run: SpecRun, test: Test): Promise<void> {
  return run.run(test);
}

/** Mocha would go on to the next test at a timeout, so the run keeps the time. */
async function drive(context: Context, run: SpecRun, work: () => Promise<void>, isTest = false): Promise<void> {
  const letExit = liftTimeLimit(context);
  const giveBack = takeEscapedErrors(context.runnable(), (error) => run.interrupt(error));
  try {
    await work();
  } catch (error) {
    if (error instanceof Skip) return isTest ? context.skip() : undefined;
    throw readable(asError(error));
  } finally {
    giveBack();
    letExit();
  }
}

/** When mocha prints a diff, it cuts a message like this short, and with it any later failures. */
function readable(error: Error): Error {
  if (/^[^:]+: expected[^]*\n/.test(error.message)) Reflect.set(error, 'showDiff', false);
  return error;
}

/** Added once the tests run, so that it comes after the user's own root hooks. */
export function endRunAfter(root: Suite): void {
  if (rootsToEnd.has(root)) return;
  rootsToEnd.add(root);
  afterLastHook(root, 'close the apps', async () => {
    const { file, folder } = parts.get(root) ?? {};
    // An app must not outlive what root hooks have set up for it.
    if (!folder || hasOwnFixtures(root)) return endRun(file);
    endWithRun(folder);
    endFile(file);
  });
}

/** Mocha shows itself to a suite once the file that is loading has loaded. */
export function readOptions(root: Suite): void {
  if (parts.has(root)) return;
  parts.set(root, undefined);
  root.once('post-require', (_globals, file, mocha) => {
    checkMocha(mocha);
    const { options, isWorker } = mocha;
    askForFullTraces(options.fullTrace === true);
    if (isWorker) parts.set(root, { file, folder: options.specbeanWorkers });
  });
}

function runFirst(suite: Suite): void {
  for (let inner = suite; inner.parent; inner = inner.parent) moveAhead(inner, inner.parent.suites);
}

export function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}
