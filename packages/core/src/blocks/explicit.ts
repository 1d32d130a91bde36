import { printValue } from '@specbean/conditions';
import { notTransformed, raisedBy } from './errors.js';
import { holds, mismatchOf, notSatisfied, whyUnsettled } from './judgement.js';

// The transform replaces the calls of these that it sees. What is here runs without it, and must never pass in silence.

/** A condition anywhere: in a helper, a fixture or a callback. It narrows types as an assertion does. */
export function check(condition: unknown, message?: string): asserts condition {
  const misuse = whyUnsettled(condition);
  if (!misuse && holds(condition)) return;
  throw raisedBy(check, misuse ?? notSatisfied([`Condition not satisfied: got ${printValue(condition)}.`, message]));
}

/**
 * Deep equality, which fails with a diff. Matchers may stand anywhere in `expected`. Without the transform it throws
 * instead of giving false.
 */
export function equal(actual: unknown, expected: unknown): boolean {
  return requireMatch(equal, 'equal', actual, expected);
}

/** Whether the value fits the matcher: `that(total, closeTo(4.2, 0.01))`. Without the transform it throws if not. */
export function that<T>(value: T, matcher: [T][T extends unknown ? 0 : never]): boolean;
export function that(value: unknown, matcher: object): boolean;
export function that(value: unknown, matcher: unknown): boolean {
  return requireMatch(that, 'that', value, matcher);
}

/** In a `then:` block: the value that the expression had before the `when:`. It is not copied. */
export function old<T>(_expression: T): T {
  throw raisedBy(old, notTransformed('old()'));
}

/** In a `then:` block: runs the callback before the `when:`, for interactions that need a helper or variables. */
export function interaction<T>(declare: () => T): T {
  return declare();
}

function requireMatch(callee: Function, by: 'equal' | 'that', actual: unknown, expected: unknown): true {
  const mismatch = mismatchOf(by, actual, expected);
  if (!mismatch) return true;
  const call = `${by}(${printValue(actual)}, ${printValue(expected)})`;
  throw raisedBy(callee, notSatisfied(['Condition not satisfied:', call], mismatch));
}
