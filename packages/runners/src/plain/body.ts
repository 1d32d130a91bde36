import { Skip, type PlainTest } from '@specbean/core';

export type Body = (this: unknown, ...args: unknown[]) => unknown;

/** A test's function, made to verify its interactions as it ends. What a runner throws to skip goes through as it is. */
export function verifying(test: PlainTest, body: Body, isSkip: (error: unknown) => boolean = () => false): Body {
  return async function (...args) {
    let failure: { readonly error: unknown } | undefined;
    try {
      test.start();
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

/** The same for a function that ends by calling `done`, which a runner tells by the number of its parameters. */
export function verifyingOnDone(test: PlainTest, body: Body): Body {
  const verified: Body = function (...args) {
    const finish = args.at(-1) as (error?: unknown) => void;
    const verify = (error?: unknown): void =>
      void test.verify(error ? { error } : undefined).then((verdict) => finish(verdict?.error ?? error));
    test.start();
    return test.call(() => body.call(this, ...args.slice(0, -1), verify));
  };
  return Object.defineProperty(verified, 'length', { value: body.length });
}
