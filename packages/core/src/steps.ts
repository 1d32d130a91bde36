import { AsyncResource } from 'node:async_hooks';

/**
 * Work that waits only where it has to. It reads like an async function: `yield` stands for the `await` of a promise,
 * and `yield*` for that of other steps. An iteration is some forty nested steps that seldom wait; as promises, each
 * with Node's async hooks on it, they would cost more than most tests do.
 *
 * A generator does nothing until it is performed. A plain function that gives steps may have done its work already, so
 * perform what it gives at once. Declare a generator function once, and not inside another: V8 gives each a prototype
 * of its own.
 */
export type Steps<T = void> = Generator<PromiseLike<unknown>, T, unknown>;

/** For where there is nothing left to do. */
export const NO_STEPS: Steps = (function* () {})();

/** Runs the steps, at once as far as they go. */
export async function perform<T>(steps: Steps<T>): Promise<T> {
  let next = steps.next();
  while (!next.done) {
    let value: unknown;
    try {
      value = await next.value;
    } catch (error) {
      next = steps.throw(error);
      continue;
    }
    next = steps.next(value);
  }
  return next.value;
}

/** As `perform`, in a copy of the async context: a storage that the steps enter does not reach the caller. */
export function performApart<T>(steps: Steps<T>): Promise<T> {
  return new AsyncResource('specbean').runInAsyncScope(perform<T>, undefined, steps);
}

/** The steps, and then those that `next` gives. It makes no generator where the first have ended already. */
export function andThen(steps: Steps, next: () => Steps): Steps {
  return steps === NO_STEPS ? next() : inTurn(steps, next);
}

function* inTurn(steps: Steps, next: () => Steps): Steps {
  yield* steps;
  yield* next();
}

/** `await`, with the type of its result. */
export function* awaited<T>(promise: PromiseLike<T>): Steps<T> {
  return (yield promise) as T;
}

/** For a plain function whose work has failed: the error comes where the steps are performed, as a generator's does. */
// oxlint-disable-next-line require-yield
export function* failing(error: unknown): Steps<never> {
  throw error;
}
