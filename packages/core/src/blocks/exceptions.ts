import { types } from 'node:util';
import { instanceOf, isEqual, printValue } from '@specbean/conditions';
import type { AnyClass } from '../model/nodes.js';
import { SpecError } from '../model/spec-error.js';
import { ConditionNotSatisfiedError, notTransformed, raisedBy, summaryOf } from './errors.js';

/** What a `when:` threw, which may itself be undefined. */
export type Outcome = { readonly error: unknown } | undefined;

/** In a `then:` block: the `when:` must have thrown or rejected, with an instance of the class if one is given. */
export function thrown(): Error;
export function thrown<T>(type: AnyClass<T>): T;
/** With `null`, nothing may have been thrown. That lets one data table hold good and bad cases. */
export function thrown<T>(type: AnyClass<T> | null): T | undefined;
export function thrown(): unknown {
  throw raisedBy(thrown, notTransformed('thrown()'));
}

/** In a `then:` block: the `when:` must not have thrown an instance of the class. Any other exception fails too. */
export function notThrown(_type: AnyClass): void {
  throw raisedBy(notThrown, notTransformed('notThrown()'));
}

/** In a `then:` block: the `when:` must not have thrown anything. */
export function noExceptionThrown(): void {
  throw raisedBy(noExceptionThrown, notTransformed('noExceptionThrown()'));
}

export function judgeThrown(outcome: Outcome, args: [type?: AnyClass | null]): Error | undefined {
  const [type] = args;
  if (type === null) return outcome && unexpected('no exception', outcome.error);
  if (args.length > 0 && !isClass(type)) {
    return new SpecError(`thrown() takes a class, or null for no exception, but got ${printValue(type)}.`);
  }
  const wanted = type ? `an exception of type ${type.name}` : 'an exception';
  if (!outcome) return new ConditionNotSatisfiedError(`Expected ${wanted}, but nothing was thrown.`);
  return !type || isOfType(outcome.error, type) ? undefined : unexpected(wanted, outcome.error);
}

export function judgeNotThrown(outcome: Outcome, type: AnyClass): Error | undefined {
  if (!isClass(type)) return new SpecError(`notThrown() takes a class, but got ${printValue(type)}.`);
  return outcome && isOfType(outcome.error, type)
    ? unexpected(`no exception of type ${type.name}`, outcome.error)
    : undefined;
}

function isClass(value: unknown): boolean {
  return typeof value === 'function' && value.prototype !== undefined;
}

function isOfType(error: unknown, type: AnyClass): boolean {
  return isEqual(error, instanceOf(type));
}

function unexpected(wanted: string, cause: unknown): Error {
  const got = cause instanceof Error || types.isNativeError(cause) ? summaryOf(cause) : printValue(cause);
  return new ConditionNotSatisfiedError(`Expected ${wanted}, but got ${got}`, { cause });
}
