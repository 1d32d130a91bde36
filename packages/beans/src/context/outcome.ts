import { isDeepStrictEqual, types } from 'node:util';
import { asError } from '@specbean/core';
import { describeMock, isPlain, printValue } from '@specbean/mock';
import { isPrimitive } from '../swap/replacement.js';

/** How a call ended, such that it can be compared later. Data is copied, since the app may change it. */
export type Outcome =
  { readonly value: unknown; readonly isData: boolean } | { readonly error: string } | { settled: Outcome | undefined };

/** An async function that returns a settled promise takes three. */
const TICKS_TO_SETTLE = 5;
const MAX_DEPTH = 8;

export function outcomeOf(value: unknown): Outcome {
  if (!types.isPromise(value)) return { value: copyOf(value), isData: isData(value) };
  const outcome: Outcome = { settled: undefined };
  value.then(
    (result) => (outcome.settled = outcomeOf(result)),
    (error: unknown) => (outcome.settled = failureOf(error)),
  );
  return outcome;
}

export function failureOf(error: unknown): Outcome {
  return { error: asError(error).message };
}

/** Waits for a promise that needs no timer and no I/O. Any other may never settle. */
export async function settle(outcome: Outcome): Promise<void> {
  for (let tick = 0; tick < TICKS_TO_SETTLE && 'settled' in outcome && !outcome.settled; tick++)
    await Promise.resolve();
}

export function isSameOutcome(a: Outcome | undefined, b: Outcome | undefined): boolean {
  if (!a || !b) return a === b;
  if ('settled' in a) return 'settled' in b && isSameOutcome(a.settled, b.settled);
  return 'value' in a && !a.isData ? 'value' in b && a.value === b.value : isDeepStrictEqual(a, b);
}

export function printOutcome(outcome: Outcome): string {
  if ('settled' in outcome) return outcome.settled ? printOutcome(outcome.settled) : 'a promise';
  return 'error' in outcome ? 'an error' : printValue(outcome.value, 80);
}

export function isData(value: unknown, depth = 0): boolean {
  if (isPrimitive(value) || types.isDate(value) || types.isRegExp(value)) return true;
  if (depth > MAX_DEPTH || typeof value === 'function' || describeMock(value)) return false;
  const isLiteral = Array.isArray(value) || isPlain(value as object);
  return isLiteral && Object.values(value as object).every((each) => isData(each, depth + 1));
}

/** Anything but data stays as it is. */
export function copyOf(value: unknown): unknown {
  if (isPrimitive(value) || types.isRegExp(value) || !isData(value)) return value;
  if (types.isDate(value)) return new Date(value);
  if (Array.isArray(value)) return Array.from(value, copyOf);
  return Object.fromEntries(Object.entries(value as object).map(([key, each]) => [key, copyOf(each)]));
}
