import { type AsyncResource, executionAsyncResource } from 'node:async_hooks';
import { awaited, perform, performApart, type Steps } from '../steps.js';
import { contextApart, contextWith, storesBetween, type Stores } from './stores.js';

/**
 * Holds a lifecycle open across several of a runner's tests. Interceptors wrap a whole spec in one call, while a
 * runner calls in once for each test; so the innermost step waits here, and each test runs in a copy of its async
 * context.
 */
export class Span {
  readonly #opened: Promise<unknown>;
  readonly #ended: Promise<void>;
  readonly #outside = contextApart();
  #inside: AsyncResource | undefined;
  /** What the lifecycle has entered on its way to the place for tests. */
  #stores: Stores | undefined;
  /** The context that `performNear` is in. */
  #near: AsyncResource | undefined;
  #isOpen = false;
  #release: (() => void) | undefined;

  /** @param lifecycle awaits `hold` at the place where the tests belong. */
  constructor(lifecycle: (hold: () => Promise<void>) => Steps) {
    let open: () => void;
    const held = new Promise<void>((resolve) => (open = resolve));
    const hold = (): Promise<void> => {
      if (this.#inside) return Promise.resolve();
      this.#inside = contextApart();
      open();
      return new Promise((resolve) => (this.#release = resolve));
    };
    this.#ended = performApart(lifecycle(hold));
    this.#opened = Promise.race([held, this.#ended]);
  }

  /** Throws the lifecycle's failure if that ended before the place for tests was reached. */
  run<T>(work: () => Steps<T>): Steps<T> {
    return this.#isOpen && executionAsyncResource() === this.#near ? work() : this.#enter(work);
  }

  /** Performs steps that will call `run`, which then has no context to change and no promise to make. */
  performNear(steps: Steps): Promise<void> {
    if (!this.#inside) return perform(steps);
    this.#near = this.#inside.runInAsyncScope(contextApart);
    const performing = this.#near.runInAsyncScope(perform<void>, undefined, steps);
    this.#near = undefined;
    return performing;
  }

  /** Moves the place for tests into the caller's async context, and with it that of a span which lies inside. */
  follow(inner?: Span): void {
    if (!this.#inside) return;
    this.#stores ??= storesBetween(this.#outside, this.#inside);
    if (this.#stores) this.#inside = contextWith(this.#stores);
    if (inner) this.#inside.runInAsyncScope(() => inner.follow());
  }

  /** Rejects with the failures that `run` has not told. */
  async close(): Promise<void> {
    await this.#opened.catch(() => {});
    if (!this.#release) return;
    this.#release();
    await this.#ended;
  }

  *#enter<T>(work: () => Steps<T>): Steps<T> {
    yield this.#opened;
    if (!this.#inside) throw new Error('An interceptor caught a failure of the set-up, so no feature can run.');
    this.#isOpen = true;
    return yield* awaited(this.#inside.runInAsyncScope(contextApart).runInAsyncScope(() => perform(work())));
  }
}
