import { AsyncResource } from 'node:async_hooks';

/**
 * Work that waits only where it has to. It reads like an async function: `yield` stands for the `await` of a promise,
 * and `yield*` for that of other steps, which do nothing until then. An iteration is some forty nested steps that
 * seldom wait; as promises, each with Node's async hooks on it, they would cost more than most tests do.
 *
 * Declare such a function once, and not inside another: V8 gives each generator function a prototype of its own.
 */
export type Steps<T = void> = Generator<PromiseLike<unknown>, T, unknown>;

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

/** For where there is nothing to do. */
export const NO_STEPS: Steps = (function* () {})();

/** `await`, with the type of its result. */
export function* awaited<T>(promise: PromiseLike<T>): Steps<T> {
  return (yield promise) as T;
}
