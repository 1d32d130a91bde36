import { inspect, types } from 'node:util';
import { identityOf, isObject } from './identity.js';

/** The first place at which a value is not what was expected. */
export interface Difference {
  /** The way from the compared value down to the place. */
  readonly path: PropertyKey[];
  readonly actual: unknown;
  readonly expected: unknown;
  /** Said in place of the two values, where they would not explain it. */
  readonly reason?: string;
}

/** The comparison under way, through which a matcher compares what it holds. */
export interface Comparer {
  compare(actual: unknown, expected: unknown): Difference | undefined;
  /** Compares on the side: nothing is captured, and a mismatch leaves no trace. */
  fits(actual: unknown, expected: unknown): boolean;
  /** Runs the action if the whole comparison is accepted. */
  onAccept(action: () => void): void;
}

/** Gives whether the value fits, or else why not, or where not. */
export type MatcherTest = (actual: unknown, comparer: Comparer) => boolean | string | Difference;

/** Stands in an expected value for all the values that pass its test. */
export class Matcher {
  readonly #test: MatcherTest;
  readonly #describe: () => string;

  constructor(describe: () => string, test: MatcherTest) {
    this.#describe = describe;
    this.#test = test;
  }

  static is(value: object): value is Matcher {
    return #test in value;
  }

  check(actual: unknown, comparer: Comparer): Difference | undefined {
    const result = this.#test(actual, comparer);
    if (result === true) return undefined;
    if (typeof result === 'object') return result;
    return { path: [], actual, expected: this, reason: result || undefined };
  }

  toString(): string {
    return this.#describe();
  }
}

/** A matcher of jest, vitest, jasmine or sinon. */
export type ForeignMatcher =
  | { asymmetricMatch(other: never, ...context: never[]): unknown }
  | { test(value: never): boolean; and: unknown; or: unknown };

interface ForeignMembers {
  asymmetricMatch?: (other: unknown) => unknown;
  toAsymmetricMatcher?: () => string;
  sample?: unknown;
  test?: (value: unknown) => unknown;
  and?: unknown;
  message?: unknown;
  toString(): string;
}

/** Whether the value is a matcher: one of ours, or of jest, vitest or sinon. */
export function isMatcher(value: unknown): boolean {
  return asMatcher(value) !== undefined;
}

export function asMatcher(value: unknown): Matcher | undefined {
  if (!isObject(value)) return undefined;
  if (Matcher.is(value)) return value;
  // A proxy may well be another library's mock, which claims to have every method.
  if (types.isProxy(value)) return undefined;
  if (!('asymmetricMatch' in value || ('test' in value && 'or' in value)) || identityOf(value)) return undefined;
  const foreign = value as ForeignMembers;
  if (typeof foreign.asymmetricMatch === 'function') {
    const sample = (): string => ('sample' in foreign ? `(${inspect(foreign.sample, { breakLength: Infinity })})` : '');
    const describe = (): string => foreign.toAsymmetricMatcher?.() ?? foreign.toString() + sample();
    return new Matcher(describe, (actual) => Boolean(foreign.asymmetricMatch?.(actual)));
  }
  if (typeof foreign.test !== 'function' || typeof foreign.and !== 'function') return undefined;
  return new Matcher(
    () => `sinon.${String(foreign.message).replace(/^(?!match\b)/, 'match.')}`,
    (actual) => Boolean(foreign.test?.(actual)),
  );
}

/** What `...rest` spreads into a list. */
export const REST = new Matcher(
  () => '...rest',
  () => {
    throw new TypeError('...rest must come last in a list of arguments or in an array.');
  },
);
