// The little of mocha that is used, so that users need neither mocha nor its types to import specbean, and the
// places where its public API does not serve.
import { LONGEST } from '../spec-driver.js';

export interface Suite {
  readonly parent?: Suite;
  readonly tests: MochaTest[];
  readonly suites: Suite[];
  once(event: 'post-require', listener: (globals: unknown, file: string, mocha: Mocha) => void): void;
  timeout(): number;
  addTest(test: MochaTest): void;
  afterAll(title: string, hook: (this: Context) => Promise<void>): void;
}

interface Mocha {
  readonly isWorker: boolean;
  readonly options: { readonly fullTrace?: boolean; readonly specbeanWorkers?: string };
}

export interface MochaTest {
  title: string;
  readonly file?: string;
  readonly parent: Suite;
  readonly fn?: TestBody;
  readonly state?: string;
  readonly err?: unknown;
  callback?: (error: unknown) => void;
  resetTimeout?: () => void;
  currentRetry(): number;
  retries(): number;
}

export interface Context {
  runnable(): MochaTest;
  timeout(ms: number): void;
  skip(): never;
}

export type TestBody = (this: Context) => Promise<void>;

/** The title that mocha gives the hook with which a spec ends. */
export const SPEC_HOOK = '"after all" hook: cleanupSpec';

/** Whether it is what `this.skip()` throws. */
export function isSkip(error: unknown): boolean {
  return /^Pending(Error)?$/.test(Object(error).constructor?.name as string);
}

/**
 * Until undone, errors that escape from callbacks and promises go to the listener. Mocha would end the test at once
 * for the first kind, before its teardown; and version 12 drops the second.
 */
export function takeEscapedErrors(test: MochaTest, listener: (error: unknown) => void): () => void {
  const { callback } = test;
  test.callback = listener;
  process.on('unhandledRejection', listener);
  return () => {
    test.callback = callback;
    process.off('unhandledRejection', listener);
  };
}

// Taken now, before a spec can install fake timers.
const { setInterval } = process.getBuiltinModule('node:timers');
let keepAlive: NodeJS.Timeout | undefined;

/**
 * Until undone, the test has no time limit. Mocha would still set a timer for it, which keeps the process alive while
 * it waits; one timer for all tests does that at less cost.
 */
export function liftTimeLimit(context: Context): () => void {
  context.timeout(0);
  context.runnable().resetTimeout = doNothing;
  (keepAlive ??= setInterval(doNothing, LONGEST)).ref();
  return letExit;
}

function letExit(): void {
  keepAlive?.unref();
}

function doNothing(): void {}

type Hook = Pick<MochaTest, 'title' | 'state' | 'err'> & { readonly ctx: { readonly currentTest?: MochaTest } };
type Hooks = Record<'_beforeAll' | '_afterAll' | '_beforeEach' | '_afterEach', readonly Hook[]>;

/** Only a `beforeEach` hook can give a test an async context of its own. */
export function hasHooksBeforeEach({ parent }: Suite): boolean {
  return parent !== undefined && ((parent as unknown as Hooks)._beforeEach.length > 0 || hasHooksBeforeEach(parent));
}

/** The failures of a suite's tests, and of the hooks that ran for one of them, each with the body of that test. */
export function failuresIn(suite: Suite): { readonly body: TestBody | undefined; readonly error: unknown }[] {
  const failed = suite.tests.filter(({ state }) => state === 'failed').map(({ fn, err }) => ({ body: fn, error: err }));
  for (let outer = suite.parent; outer; outer = outer.parent) {
    const { _beforeEach, _afterEach } = outer as unknown as Hooks;
    for (const { state, ctx, err } of [..._beforeEach, ..._afterEach]) {
      if (state === 'failed') failed.push({ body: ctx.currentTest?.fn, error: err });
    }
  }
  return failed;
}

/** Whether the user's root hooks set something up around each file of a worker, or have failed to tidy up. */
export function hasOwnFixtures(root: Suite): boolean {
  const { _beforeAll, _afterAll, _afterEach } = root as unknown as Hooks;
  const isOwn = [..._beforeAll, ..._afterAll].some(({ title }) => !/hook: (specbean|close the apps)/.test(title));
  return isOwn || _afterEach.some(({ state }) => state === 'failed');
}
