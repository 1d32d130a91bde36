// A matcher is declared to have the type of the value that it stands for. That lets it sit at any depth of an
// argument, and lets TypeScript work out the type of `containing`'s fields or `satisfying`'s parameter.
import { inspect, types } from 'node:util';
import { absent, compareAt, isEqual } from './equality.js';
import { isObject, principalOf } from './identity.js';
import { Matcher, REST, type Comparer, type Difference, type ForeignMatcher, type MatcherTest } from './matcher.js';
import { holdsAll, pairUp } from './pairing.js';
import { printValue } from './printing.js';
import { isOfBuiltIn, keysOf, type AnyClass } from './shape.js';

/** Speaks the protocol of jest and vitest too, so that it can nest in their matchers. */
class NestableMatcher extends Matcher {
  asymmetricMatch(actual: unknown): boolean {
    return isEqual(actual, this);
  }

  [inspect.custom](): string {
    return this.toString();
  }
}

function matcher<T>(describe: () => string, test: MatcherTest): T {
  return new NestableMatcher(describe, test) as T;
}

/** Keeps a parameter from deciding `T`, which is to come from the place where the matcher stands. */
type Given<T> = [T][T extends unknown ? 0 : never];

/** Any one argument or value. In `calls` also any number of calls, or any mock. */
// oxlint-disable-next-line typescript/no-explicit-any -- it must fit every parameter
export const _: any = matcher(
  () => '_',
  () => true,
);

/** Spread last, any further arguments or items, or none: `calls(1, log).info('paid', ...rest)`. */
export const rest = Object.freeze([REST]) as readonly unknown[] as readonly [never];

/** Anything that does not equal the value, or does not fit the matcher. */
export function not<T>(value: Given<T>): T {
  return matcher(
    () => `not(${printValue(value)})`,
    (actual, comparer) => !comparer.fits(actual, value),
  );
}

/** An instance of the class. `String`, `Number`, `Boolean`, `BigInt` and `Symbol` take their primitives too. */
export function instanceOf(type: StringConstructor): string;
export function instanceOf(type: NumberConstructor): number;
export function instanceOf(type: BooleanConstructor): boolean;
export function instanceOf(type: BigIntConstructor): bigint;
export function instanceOf(type: SymbolConstructor): symbol;
export function instanceOf<T>(type: AnyClass<T>): T;
export function instanceOf(type: AnyClass): unknown {
  if (typeof type !== 'function' || !type.prototype) throw needs('instanceOf', 'a class', type);
  return matcher(
    () => `instanceOf(${type.name})`,
    (actual) => {
      if (actual == null) return false;
      if (!isObject(actual)) return type !== Object && Object(actual) instanceof type;
      return actual instanceof type || isOfBuiltIn(actual, type);
    },
  );
}

/**
 * A value for which the predicate gives something truthy, other than an empty array, map or set. A block body with no `return` holds conditions or
 * assertions instead, and the value fits if none of them fails.
 */
export function satisfying<T>(predicate: (value: Exclude<T, ForeignMatcher>) => unknown): T {
  if (typeof predicate !== 'function') throw needs('satisfying', 'a function', predicate);
  const describe = (): string => `satisfying(${abridge(predicate.toString())})`;
  return matcher(describe, (actual) => {
    let result: unknown;
    try {
      result = predicate(actual as never);
    } catch (error) {
      if (!isFailedAssertion(error)) throw error;
      return error.message || false;
    }
    if (types.isPromise(result)) {
      result.catch(() => {});
      throw new TypeError(`${describe()} gave a promise. Arguments are matched at the call, so it cannot be async.`);
    }
    return result === undefined ? assertsByItself(predicate.toString(), describe) : holds(result);
  });
}

/** As for a condition: a `filter` that finds nothing must not count as a match. */
function holds(result: unknown): boolean {
  if (Array.isArray(result)) return result.length > 0;
  return types.isMap(result) || types.isSet(result) ? result.size > 0 : Boolean(result);
}

function isFailedAssertion(error: unknown): error is Error {
  if (!isObject(error) || !('message' in error)) return false;
  return 'matcherResult' in error || /Assert|Condition/.test(String((error as Error).name));
}

function assertsByItself(source: string, describe: () => string): boolean {
  const hasBlockBody = /^(?:function\b|(?:(?!=>)[^])*=>\s*\{)/.test(source);
  if (!hasBlockBody || /\breturn\b/.test(source)) return false;
  if (/assert|expect|should|check|verify|throw|equal/i.test(source)) return true;
  throw new TypeError(
    `${describe()} returns nothing and asserts nothing. Return the result, or run the spec with the transform.`,
  );
}

function abridge(source: string): string {
  const line = source.replace(/\s+/g, ' ');
  return line.length > 80 ? `${line.slice(0, 79)}…` : line;
}

/** What `containing` takes for a value of type `T`. */
export type Part<T> = unknown extends T
  ? object | string
  : T extends string
    ? string
    : T extends readonly (infer Item)[]
      ? readonly Item[]
      : T extends ReadonlyMap<unknown, unknown>
        ? T
        : T extends ReadonlySet<infer Item>
          ? T | readonly Item[]
          : T extends object
            ? Partial<T>
            : never;

type ItemOf<T> = T extends readonly (infer Item)[] ? Item : never;

/** An object with at least these fields; an array, set or map with at least these items; a string with this text. */
export function containing<T>(part: Part<Given<T>>): T;
/** Where one overload of a method takes an array and a later one takes its item, an object is meant for the later. */
export function containing<T>(part: Part<ItemOf<Given<T>>>): T extends readonly (infer Item)[] ? Item : T;
export function containing(part: unknown): unknown {
  if (!isObject(part) && typeof part !== 'string') throw needs('containing', 'an object, an array or a string', part);
  return matcher(
    () => `containing(${printValue(part)})`,
    (actual, comparer) => contains(principalOf(actual), part, comparer),
  );
}

function contains(actual: unknown, part: object | string, comparer: Comparer): boolean | Difference {
  if (typeof part === 'string') return typeof actual === 'string' && actual.includes(part);
  if (!isObject(actual)) return false;
  if (types.isMap(part)) return types.isMap(actual) && holdsAll(actual, part, comparer);
  if (Array.isArray(part) || types.isSet(part)) {
    return (Array.isArray(actual) || types.isSet(actual)) && pairUp([...actual], [...part], comparer);
  }
  const keys = [...(types.isNativeError(part) ? ['name', 'message'] : []), ...keysOf(part)];
  // A date or a matcher has no fields to go by, and must not fit everything for that.
  if (keys.length === 0 && part.constructor?.name !== 'Object') return comparer.compare(actual, part) ?? true;
  const valueOf = (key: PropertyKey): unknown => Reflect.get(part, key);
  const missing = keys.find((key) => !(key in actual) && valueOf(key) !== undefined);
  return missing === undefined ? (compareAt(keys, actual, part, comparer) ?? true) : absent(missing, valueOf(missing));
}

/** A string in which the pattern is found. */
export function matching<T extends string = string>(pattern: RegExp): T {
  if (!types.isRegExp(pattern)) throw needs('matching', 'a regular expression', pattern);
  return matcher(
    () => `matching(${String(pattern)})`,
    (actual) => typeof actual === 'string' && actual.search(pattern) >= 0,
  );
}

/** A number that is at most `by` away from the given one. */
export function closeTo(value: number, by: number): number {
  if (typeof value !== 'number' || Number.isNaN(value)) throw needs('closeTo', 'a number', value);
  if (typeof by !== 'number' || !(by >= 0)) throw needs('closeTo', 'a distance of 0 or more', by);
  return matcher(
    () => `closeTo(${value}, ${by})`,
    (actual) => typeof actual === 'number' && actual >= value - by && actual <= value + by,
  );
}

/** What a `captor()` has kept. */
export interface Captor<T> {
  /** The last value. Reading it before there is one is an error. */
  readonly value: T;
  /** Every value, oldest first. */
  readonly values: T[];
}

class CapturingMatcher extends NestableMatcher implements Captor<unknown> {
  readonly values: unknown[] = [];

  constructor() {
    super(
      () => 'captor()',
      (actual, comparer) => {
        comparer.onAccept(() => this.values.push(actual));
        return true;
      },
    );
  }

  get value(): unknown {
    if (this.values.length === 0) throw new Error('The captor has no value: no call has matched its interaction yet.');
    return this.values.at(-1);
  }
}

/** Fits any value, and keeps those of the calls that its interaction accepts. */
// oxlint-disable-next-line typescript/no-explicit-any -- with no type given, it must fit every parameter
export function captor<T = any>(): Captor<T> & T {
  return new CapturingMatcher() as Captor<unknown> as Captor<T> & T;
}

function needs(name: string, what: string, value: unknown): TypeError {
  return new TypeError(`${name}() needs ${what}, but got ${printValue(value)}.`);
}
