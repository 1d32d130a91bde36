import { Skip, type PlainTest } from '@specbean/core';

export type Body = (this: unknown, ...args: unknown[]) => unknown;

/** A test's function, made to verify its interactions as it ends. What a runner throws to skip goes through as it is. */
export function verifying(test: PlainTest, body: Body, isSkip: (error: unknown) => boolean = () => false): Body {
  return async function (...args) {
    let failure: { readonly error: unknown } | undefined;
    try {
      await test.call(() => body.apply(this, args));
    } catch (error) {
      failure = { error };
    }
    const isSkipped = failure !== undefined && isSkip(failure.error);
    const verdict = await test.verify(isSkipped ? { error: new Skip() } : failure);
    if (isSkipped) throw failure?.error;
    if (verdict) throw verdict.error;
  };
}

/** The same for a function that ends by calling `done`, which mocha and jest tell by its one parameter. */
export function verifyingOnDone(test: PlainTest, body: Body): Body {
  return function (done) {
    const finish = done as (error?: unknown) => void;
    const verify = (error?: unknown): void =>
      void test.verify(error ? { error } : undefined).then((verdict) => finish(verdict?.error ?? error));
    return test.call(() => body.call(this, verify));
  };
}
