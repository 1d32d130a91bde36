import { types } from 'node:util';
import {
  describeDifference,
  diffValues,
  findDifference,
  isEqual,
  isMatcher,
  isObject,
  printValue,
  type Difference,
} from '@specbean/conditions';
import { isInteraction, isMock } from '@specbean/mock';
import { SpecError } from '../model/spec-error.js';
import { ConditionNotSatisfiedError } from './errors.js';

/** A comparison that was false. */
export interface Mismatch {
  readonly by: 'identity' | 'equal' | 'that';
  readonly actual: unknown;
  readonly expected: unknown;
  readonly difference?: Difference;
}

/** Truthy, and not an empty collection. */
export function holds(value: unknown): boolean {
  if (!isObject(value)) return Boolean(value);
  if (Array.isArray(value)) return value.length > 0;
  return !(types.isMap(value) || types.isSet(value)) || value.size > 0;
}

/** Compares structurally, and lets captors keep their values if all is equal. */
export function mismatchOf(by: 'equal' | 'that', actual: unknown, expected: unknown): Mismatch | undefined {
  const captures: (() => void)[] = [];
  const difference = findDifference(actual, expected, captures);
  if (difference) return { by, actual, expected, difference };
  for (const capture of captures) capture();
  return undefined;
}

/** The error for a value that is truthy only because it is not the outcome yet. */
export function whyUnsettled(value: unknown): SpecError | undefined {
  if (!isObject(value)) return undefined;
  if (isInteraction(value)) {
    return new SpecError(
      'This gives an interaction, declared too late to count any call. In a then: block write interaction(() => …) around it.',
    );
  }
  return isThenable(value)
    ? notAwaited(value, 'Nothing waits for this promise, so its outcome is not checked. Put await before it.')
    : undefined;
}

/** The error for a value that is truthy whatever the app did. `kind` is how the condition is written. */
export function whyAlwaysTrue(value: unknown, kind: string): SpecError | undefined {
  if (!isObject(value) || isMock(value)) return undefined;
  if (isMatcher(value)) return new SpecError('A matcher alone checks nothing. Write that(value, matcher).');
  if (kind === 'member' && typeof value === 'function') {
    return new SpecError('This is a function, which always holds. Call it, or write !== undefined if that is meant.');
  }
  const isVerdicts = kind === 'call' && Array.isArray(value) && value.every((each) => typeof each === 'boolean');
  return isVerdicts && value.includes(false)
    ? new SpecError('A list holds whatever is in it, and this one has false in it. Use every() or verifyEach().')
    : undefined;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return types.isPromise(value) || (isObject(value) && 'then' in value && typeof value.then === 'function');
}

export function notAwaited(promise: unknown, message: string): SpecError {
  // Its rejection would otherwise be blamed on whichever test runs by then.
  if (types.isPromise(promise)) promise.catch(() => {});
  return new SpecError(message);
}

/** The failure of a condition, with what explains the mismatch under the given paragraphs. */
export function notSatisfied(paragraphs: (string | undefined)[], mismatch?: Mismatch): ConditionNotSatisfiedError {
  const all = [...paragraphs, ...(mismatch ? explain(mismatch) : [])];
  const error = new ConditionNotSatisfiedError(all.filter(Boolean).join('\n\n'));
  if (!mismatch) return error;
  const { actual, expected } = mismatch;
  // Not enumerable, or a runner would print and serialise them whole.
  for (const [key, value] of Object.entries({ actual, expected, showDiff: suitsRunnersDiff(mismatch) })) {
    Object.defineProperty(error, key, { value, writable: true, configurable: true });
  }
  return error;
}

function explain({ by, actual, expected, difference }: Mismatch): (string | undefined)[] {
  try {
    if (by === 'identity' && isObject(actual) && isObject(expected) && isEqual(actual, expected)) {
      return ['These are equal, but not the same object. To compare what they hold, write equal(a, b).'];
    }
    const diff = by === 'that' ? undefined : diffValues(actual, expected);
    const saysMore = difference && (difference.path.length > 0 || difference.reason || !diff);
    return [saysMore ? describeDifference(difference) : undefined, diff];
  } catch {
    // A getter that throws must not hide the failure that is being explained.
    return [];
  }
}

/** Runners diff without a bound and through getters, so they only get what is small and plain. */
function suitsRunnersDiff({ by, actual, expected }: Mismatch): boolean {
  const [got, wanted] = [printValue(actual, 500), printValue(expected, 500)];
  return by !== 'that' && got !== wanted && !/…|\[[A-Za-z]|\w\(/.test(got + wanted);
}
