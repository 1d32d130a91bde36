import * as timers from 'node:timers';
import { defineDirective, type AnyClass, type Directive, type FeatureModel } from '@specbean/core';
import type { Invocation, SpecModel } from '@specbean/core';
import { ArgumentCheck, ERROR_CLASSES, FLAG, FUNCTION, MILLISECONDS, wholeNumber } from './arguments.js';
import { conditionFailed, isAnyOf, isExcusable, summaryOf } from './failures.js';
import { Nearest } from './nearest.js';
import { perRun } from './per-run.js';
import type { Unchecked } from './precondition.js';

/** What the condition of `@Retry` sees. */
export interface RetryContext<Spec = Unchecked> {
  readonly failure: Error;
  /** The instance of the try that failed, before its `cleanup()`. */
  readonly instance: Spec;
}

export interface RetryOptions {
  /** How often to try again; 3 by default. */
  readonly count?: number;
  /** Milliseconds to wait between tries, which no time limit counts. */
  readonly delay?: number;
  /** Retry only these errors. */
  readonly exceptions?: readonly AnyClass<Error>[];
  /** Never retry these errors. */
  readonly skipRetryExceptions?: readonly AnyClass<Error>[];
  /** Retry only where this holds. It may be async. */
  readonly condition?: (context: RetryContext) => unknown;
  /** Give each try a new instance, newly swapped beans, `setup()` and `cleanup()`. */
  readonly withFixtures?: boolean;
}

type Args = [options?: RetryOptions];

/** The tries of the running iteration. */
interface Tries {
  failures: unknown[];
  /** The failure on its way out through the teardown, after which the iteration starts anew. */
  restartFor?: { readonly error: unknown };
}

// Taken now, before a spec can install fake timers.
const { setTimeout } = timers;

const nearest = new Nearest<RetryOptions>('Retry', (feature, options) => {
  const triesOf = perRun((): Tries => ({ failures: [] }));
  feature.intercept('iteration', (invocation) => retryIteration(invocation, options(), triesOf(invocation)));
  feature.intercept('featureMethod', (invocation) => retryMethod(invocation, options(), triesOf(invocation)));
});

/** Tries a failing feature again, each row on its own. On a spec, it holds for each feature without its own. */
export const Retry: Directive<Args> = defineDirective<Args>({ name: 'Retry', visitSpec: visit, visitFeature: visit });

function visit(node: SpecModel | FeatureModel, ...args: Args): void {
  new ArgumentCheck(node, 'Retry').options<RetryOptions>(args, [], {
    count: wholeNumber(0),
    delay: MILLISECONDS,
    exceptions: ERROR_CLASSES,
    skipRetryExceptions: ERROR_CLASSES,
    condition: FUNCTION,
    withFixtures: FLAG,
  });
  nearest.set(node, args[0] ?? {});
}

async function retryIteration(invocation: Invocation, options: RetryOptions, tries: Tries): Promise<void> {
  tries.failures = [];
  for (;;) {
    try {
      return await invocation.proceed();
    } catch (error) {
      const { restartFor } = tries;
      // With a failure of the teardown, it is another error.
      if (!restartFor || restartFor.error !== error) {
        noteEarlierTries(invocation, tries.failures, error);
        throw error;
      }
      await beforeNextTry(invocation, options, tries, error);
    } finally {
      tries.restartFor = undefined;
    }
  }
}

async function retryMethod(invocation: Invocation, options: RetryOptions, tries: Tries): Promise<void> {
  for (;;) {
    try {
      return await invocation.proceed();
    } catch (error) {
      if (tries.failures.length >= (options.count ?? 3) || !(await isRetried(invocation, options, error))) throw error;
      // A try that timed out may still be at work on its instance.
      if (options.withFixtures || invocation.kindOf(error) === 'timeout') {
        tries.restartFor = { error };
        throw error;
      }
      await beforeNextTry(invocation, options, tries, error);
    }
  }
}

async function isRetried(invocation: Invocation, options: RetryOptions, error: unknown): Promise<boolean> {
  const { exceptions, skipRetryExceptions = [], condition } = options;
  if (!isExcusable(invocation, error) || isAnyOf(error, skipRetryExceptions)) return false;
  if (exceptions && !isAnyOf(error, exceptions)) return false;
  try {
    return !condition || Boolean(await condition({ failure: error as Error, instance: invocation.instance }));
  } catch (cause) {
    // Deferred, so that the feature's failure comes first.
    invocation.defer(() => Promise.reject(conditionFailed(invocation.feature ?? invocation.spec, 'Retry', cause)));
    return false;
  }
}

/** A diagram is long, so one that repeats the last failure is not drawn again. */
function noteEarlierTries(invocation: Invocation, failures: readonly unknown[], last: unknown): void {
  for (const [index, summary] of failures.map(summaryOf).entries()) {
    invocation.note(`Try ${index + 1} had failed${summary === summaryOf(last) ? ' in the same way.' : `: ${summary}`}`);
  }
}

async function beforeNextTry(
  invocation: Invocation,
  { delay }: RetryOptions,
  tries: Tries,
  error: unknown,
): Promise<void> {
  tries.failures.push(error);
  if (delay) await invocation.untimed(() => new Promise((resolve) => setTimeout(resolve, delay)));
}
