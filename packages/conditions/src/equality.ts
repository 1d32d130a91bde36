import { types } from 'node:util';
import { identityOf, isObject, principalOf } from './identity.js';
import { REST, asMatcher, type Comparer, type Difference } from './matcher.js';
import { compareUnordered } from './pairing.js';
import { printPath, printValue } from './printing.js';
import { hasPrivateFields, revealingGetters } from './private-state.js';
import { classNameOf, isPlain, keysOf, timeOf } from './shape.js';

type Fields = Record<PropertyKey, unknown>;

/** Structural equality. Matchers count at any depth; a mock equals only itself. */
export function isEqual(actual: unknown, expected: unknown): boolean {
  const captures: (() => void)[] = [];
  if (findDifference(actual, expected, captures)) return false;
  for (const capture of captures) capture();
  return true;
}

/** Where the values first differ, if they do. What captors would keep is added to `captures`, for the caller to run. */
export function findDifference(actual: unknown, expected: unknown, captures?: (() => void)[]): Difference | undefined {
  return actual === expected ? undefined : new Comparison(captures).compare(actual, expected);
}

/** One line such as `.cents: expected 4200, got 4100`. */
export function describeDifference({ path, actual, expected, reason }: Difference): string {
  return `${path.length > 0 ? `${printPath(path)}: ` : ''}${reason ?? contrast(actual, expected)}`;
}

function contrast(actual: unknown, expected: unknown): string {
  if (typeof actual === 'string' && typeof expected === 'string') {
    let at = 0;
    while (at < actual.length && actual[at] === expected[at]) at++;
    if (at > 60) return `from character ${at - 20}, ${contrast(actual.slice(at - 20), expected.slice(at - 20))}`;
  }
  const [got, wanted] = [printValue(actual), printValue(expected)];
  return `expected ${wanted}, got ${got === wanted ? 'another that prints the same' : got}`;
}

/** Marks a difference as found under the key. */
export function under(key: PropertyKey, difference: Difference | undefined): Difference | undefined {
  difference?.path.unshift(key);
  return difference;
}

class Comparison implements Comparer {
  /** Pairs met before count as equal, which ends cycles: a real difference shows where the pair was first met. */
  #met: Map<object, Set<object>> | undefined;
  readonly #captures: (() => void)[] | undefined;
  readonly #outer: Comparison | undefined;

  constructor(captures?: (() => void)[], outer?: Comparison) {
    this.#captures = captures;
    this.#outer = outer;
  }

  compare(given: unknown, wanted: unknown): Difference | undefined {
    if (given === wanted || Object.is(given, wanted)) return undefined;
    const matcher = asMatcher(wanted);
    if (matcher) return matcher.check(given, this);
    const reversed = asMatcher(given);
    if (reversed) return reversed.check(wanted, this) && { path: [], actual: given, expected: wanted };
    const actual = principalOf(given);
    const expected = principalOf(wanted);
    if (actual === expected) return undefined;
    if (!isStructure(actual) || !isStructure(expected)) return { path: [], actual, expected };
    if (this.#hasMet(actual, expected)) return undefined;
    this.#met ??= new Map();
    this.#met.set(actual, (this.#met.get(actual) ?? new Set<object>()).add(expected));
    return compareStructures(actual, expected, this);
  }

  fits(actual: unknown, expected: unknown): boolean {
    return !new Comparison(undefined, this).compare(actual, expected);
  }

  onAccept(action: () => void): void {
    this.#captures?.push(action);
  }

  #hasMet(actual: object, expected: object): boolean {
    return this.#met?.get(actual)?.has(expected) || (this.#outer ? this.#outer.#hasMet(actual, expected) : false);
  }
}

function isStructure(value: unknown): value is object {
  return isObject(value) && typeof value !== 'function' && !identityOf(value);
}

function compareStructures(actual: object, expected: object, comparer: Comparer): Difference | undefined {
  if (isPlain(actual) && isPlain(expected)) return compareFields(actual, expected, comparer);
  const unless = (same: boolean): Difference | undefined => (same ? undefined : { path: [], actual, expected });
  if (tagOf(actual) !== tagOf(expected)) return unless(false);
  if (Array.isArray(actual)) return compareLists(actual, expected as unknown[], comparer);
  const [bytes, expectedBytes] = [bytesOf(actual), bytesOf(expected)];
  if (bytes && expectedBytes) return unless(Buffer.compare(bytes, expectedBytes) === 0);
  const bothInstances = !isPlain(actual) && !isPlain(expected);
  if (bothInstances && !haveSameClass(actual, expected)) return unless(false);
  if (types.isDate(actual)) return unless(types.isDate(expected) && Object.is(timeOf(actual), timeOf(expected)));
  if (types.isBoxedPrimitive(actual)) return unless(Object.is(actual.valueOf(), expected.valueOf()));
  if (types.isRegExp(actual) || tagOf(actual) === '[object URL]') return unless(textOf(actual) === textOf(expected));
  if (types.isSet(actual) || types.isMap(actual)) {
    return compareUnordered(actual, expected as typeof actual, comparer) ?? compareFields(actual, expected, comparer);
  }
  if (types.isNativeError(actual) || actual instanceof Error) {
    const keys = ['name', 'message', 'cause', 'errors'];
    return compareAt(keys, actual, expected, comparer) ?? compareFields(actual, expected, comparer);
  }
  const hides = hidesState(actual) || hidesState(expected);
  if (!hides) return compareFields(actual, expected, comparer);
  return bothInstances ? compareHidden(actual, expected, comparer) : unless(false);
}

function compareLists(actual: unknown[], expected: unknown[], comparer: Comparer): Difference | undefined {
  const isOpen = expected.at(-1) === REST;
  const length = isOpen ? expected.length - 1 : expected.length;
  if (isOpen ? actual.length < length : actual.length !== length) return { path: [], actual, expected };
  for (let index = 0; index < length; index++) {
    const difference = comparer.compare(actual[index], expected[index]);
    if (difference) return under(index, difference);
  }
  return undefined;
}

function compareFields(actual: object, expected: object, comparer: Comparer): Difference | undefined {
  const keys = keysOf(expected);
  const missing = keys.find((key) => !Object.prototype.propertyIsEnumerable.call(actual, key));
  if (missing !== undefined) return absent(missing, (expected as Fields)[missing]);
  const difference = compareAt(keys, actual, expected, comparer);
  if (difference) return difference;
  const extra = keysOf(actual).find((key) => !Object.prototype.propertyIsEnumerable.call(expected, key));
  if (extra === undefined) return undefined;
  const value = (actual as Fields)[extra];
  return { path: [extra], actual: value, expected: undefined, reason: `not expected, got ${printValue(value)}` };
}

export function absent(key: PropertyKey, expected: unknown): Difference {
  return { path: [key], actual: undefined, expected, reason: `missing, expected ${printValue(expected)}` };
}

export function compareAt(
  keys: PropertyKey[],
  actual: object,
  expected: object,
  comparer: Comparer,
): Difference | undefined {
  for (const key of keys) {
    const difference = comparer.compare((actual as Fields)[key], (expected as Fields)[key]);
    if (difference) return under(key, difference);
  }
  return undefined;
}

/** Fields say too little of these objects: by fields alone, any two promises would be equal. */
function compareHidden(actual: object, expected: object, comparer: Comparer): Difference | undefined {
  const { equals, next } = expected as Fields;
  if (typeof equals === 'function') {
    return equals.call(expected, actual) === true ? undefined : { path: [], actual, expected };
  }
  if (Symbol.iterator in actual && Symbol.iterator in expected && next === undefined) {
    return compareLists([...(actual as Iterable<unknown>)], [...(expected as Iterable<unknown>)], comparer);
  }
  const getters = tagOf(actual) === '[object Object]' ? revealingGetters(actual) : undefined;
  if (getters?.length) {
    return compareAt(getters, actual, expected, comparer) ?? compareFields(actual, expected, comparer);
  }
  const reason = `another ${classNameOf(actual)}; its state is hidden, so it equals only itself`;
  return { path: [], actual, expected, reason };
}

function hidesState(object: object): boolean {
  return tagOf(object) !== '[object Object]' || hasPrivateFields(object);
}

/** Built-ins go by name, because those of Node's own modules are not the sandbox's. */
function haveSameClass(one: object, other: object): boolean {
  if (Reflect.getPrototypeOf(one) === Reflect.getPrototypeOf(other)) return true;
  const name = classNameOf(one);
  return name === classNameOf(other) && name in globalThis;
}

function bytesOf(object: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(object)) return new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
  return types.isAnyArrayBuffer(object) ? new Uint8Array(object) : undefined;
}

function tagOf(object: object): string {
  return Object.prototype.toString.call(object);
}

function textOf(object: object): string {
  return (object as URL | RegExp).toString();
}
