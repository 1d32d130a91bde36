import { captureCaller, framesOf, type Site } from './site.js';

export type InteractionErrorName =
  'TooFewCallsError' | 'TooManyCallsError' | 'WrongOrderError' | 'InvalidInteractionError';

/** Calls did not go as the interactions say. */
export class InteractionError extends Error {
  /** With a site, the stack trace leads to the declaration; without, to the call. */
  constructor(name: InteractionErrorName, message: string, site?: Site) {
    super(message);
    Object.defineProperty(this, 'name', { value: name, configurable: true, writable: true });
    const frames = framesOf(site ?? captureCaller(Error.stackTraceLimit));
    this.stack = [`${name}: ${message}`, ...frames].join('\n');
  }
}

/** Whether the error reports too few calls, too many, a wrong order, or an interaction that could not be applied. */
export function isInteractionError(error: unknown): error is Error {
  return error instanceof InteractionError;
}

/** node:assert, chai, vitest and sinon name their errors alike; jest's carry the matcher's result. */
export function isFailedAssertion(error: unknown): boolean {
  const names = ['ConditionNotSatisfiedError', 'AssertionError', 'AssertError'];
  return (
    typeof error === 'object' && error !== null && (names.includes((error as Error).name) || 'matcherResult' in error)
  );
}
