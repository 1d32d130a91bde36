import { isInteractionError } from '@specbean/mock';
import { Skip, asError, withNote } from '../failures.js';
import { SpecError } from '../model/spec-error.js';
import { transformAdvice } from '../transform-advice.js';

/** What a feature says must hold did not. */
export class ConditionNotSatisfiedError extends Error {
  static {
    this.prototype.name = 'ConditionNotSatisfiedError';
  }
}

/** Makes the error's stack start at the code that called `callee`, which is the user's. */
export function raisedBy<T extends Error>(callee: Function, error: T): T {
  Error.captureStackTrace(error, callee);
  return error;
}

/** Whether the error is specbean's word on the spec, which no condition may catch or wait out. */
export function isVerdict(error: unknown): boolean {
  return isInteractionError(error) || error instanceof SpecError || error instanceof Skip;
}

/** Adds a paragraph to the error. Ours keep their identity, by which the session knows what has been reported. */
export function annotate(error: unknown, note: string): unknown {
  if (error instanceof Skip) return error;
  const noted = withNote(error, note);
  if (!isInteractionError(error)) return noted;
  return Object.assign(error, { stack: noted.stack, message: noted.message });
}

/** `RangeError: too big` */
export function summaryOf(thrown: unknown): string {
  const { name, message, constructor } = asError(thrown);
  return `${name === 'Error' ? constructor.name || name : name}${message && `: ${message}`}`;
}

export function notTransformed(what: string): SpecError {
  return new SpecError(
    `${what} needs the spec transform, and this code did not get it. ${transformAdvice({ startsSentence: true })}, and ` +
      'call it by the name that it is imported under.',
  );
}
