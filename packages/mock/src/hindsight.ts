// Questions about a use that was made before the interactions were declared, as while an app booted.
import { sessionOf } from './attachment.js';
import { CALL, doubleOf } from './double.js';
import { isDeclared } from './nature.js';
import type { Access } from './routing.js';
import { declaredType } from './type-choice.js';
import { unobserved } from './unobserved.js';

/** A call or a read. With no key, it is a call of the double itself. */
export interface Use {
  readonly kind: 'call' | 'get';
  readonly key: PropertyKey | undefined;
  readonly args: unknown[];
}

/** An interaction in force. */
export interface Declaration {
  /** The session's epoch just after it was declared. */
  readonly epoch: number;
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** It is about every member. */
  readonly isBroad: boolean;
  /** Gives its first answer, if it has one. It counts no call. */
  readonly answer: (() => unknown) | undefined;
  /** As it was written. */
  text(): string;
}

/** Thrown by `Declaration.answer` in place of calling the real member. */
export const CALLS_REAL = Symbol('calls the real member');

/** The interactions that would take the use now. */
export function declarationsFor(mock: unknown, use: Use): Declaration[] {
  const double = doubleOf(mock);
  if (!double?.liveSession) return [];
  const access = accessOf(mock, use);
  return double.liveSession.takersOf(double, access).map((interaction) => {
    const { epoch, count, range, key, pattern, responses } = interaction;
    const [response] = responses;
    const answer = response && ((): unknown => unobserved(() => response(access, double)));
    const text = (): string => String(interaction) + interaction.place;
    return { epoch, count, ...range, isBroad: key === undefined && !pattern, answer, text };
  });
}

/** Counts the use as if it were made now, and gives it no answer. */
export function countUse(mock: unknown, use: Use): void {
  const double = doubleOf(mock);
  if (double) sessionOf(double)?.dispatch(double, accessOf(mock, use));
}

/** Whether an interaction names this member of the mock, or something was written to it. */
export function namesMember(mock: unknown, key: PropertyKey): boolean {
  const double = doubleOf(mock);
  return double !== undefined && (isDeclared(double, key) || double.memory?.written?.has(key) === true);
}

export function writtenTo(mock: unknown, key: PropertyKey): unknown {
  return doubleOf(mock)?.memory?.written?.get(key);
}

/** Whether the use is declared to give more than `void`. Undefined where its type is unknown. */
export function givesValue(mock: unknown, use: Use): boolean | undefined {
  const double = doubleOf(mock);
  const type = double && declaredType(double, accessOf(mock, use));
  const result = type?.kind === 'promise' ? type.of : type;
  if (!result) return undefined;
  return result.kind !== 'undefined' || result.isOptional === true;
}

function accessOf(self: unknown, { kind, key = CALL, args }: Use): Access {
  const real = (): never => {
    throw CALLS_REAL;
  };
  return { kind, key, args, self, real };
}
