import { isDeepStrictEqual, types } from 'node:util';
import { asError } from '@specbean/core';
import { Rehearsal, describeMock } from '@specbean/mock';
import { answersOf, isPrimitive, type Replacement } from '../swap/replacement.js';
import type { Question } from '../swap/stand-in.js';
import type { BeanSelector } from '../token.js';
import { isData, replacementOf } from './assumptions.js';
import { effectsOf } from './effects.js';
import type { Pin } from './pin.js';

export type Verdict = 'same' | 'different' | 'unknown';

/** A copy of data, which the app may change later; anything else is kept as it is. */
type Outcome =
  | { readonly data: unknown }
  | { readonly object: unknown }
  | { readonly error: string }
  | { settled: Outcome | undefined };

/** An async function that returns a settled promise takes three. */
const TICKS_TO_SETTLE = 5;

/** What a spec's initialisers answered while beans were built. Each iteration runs them anew, and may differ. */
export class Answers {
  readonly #given: { readonly bean: BeanSelector; readonly question: Question; readonly outcome: Outcome }[] = [];
  /** A function answered by changing its arguments. */
  #isIndirect = false;

  get any(): boolean {
    return this.#given.length > 0;
  }

  record({ bean, replacement }: Pin, question: Question, ask: () => unknown): unknown {
    if (!replacement?.field || replacement.field.shared || typeof answersOf(replacement) === 'string') return ask();
    const args = (): Outcome => outcomeOf('args' in question ? question.args : undefined);
    const before = args();
    try {
      const result = ask();
      this.#isIndirect ||= !isSame(before, args());
      this.#given.push({ bean, question, outcome: outcomeOf(result) });
      return result;
    } catch (error) {
      this.#given.push({ bean, question, outcome: failureOf(error) });
      throw error;
    }
  }

  /** Puts the same questions to these replacements. No call is counted, and no code runs that may have an effect. */
  async compare(replacements: readonly Replacement[]): Promise<Verdict> {
    if (this.#isIndirect) return 'unknown';
    let isUnknown = false;
    const giveUp = (): never => {
      isUnknown = true;
      throw new Error('The answer cannot be foreseen.');
    };
    const apply = (code: Function, self: unknown, args: readonly unknown[]): unknown => {
      const effects = describeMock(code) ? 'only reads' : effectsOf(code);
      if (effects === 'gives nothing') return types.isAsyncFunction(code) ? Promise.resolve() : undefined;
      return effects === 'only reads' ? Reflect.apply(code, self, args) : giveUp();
    };
    const rehearsal = new Rehearsal(apply, giveUp);
    const outcomes = this.#given.map(({ bean, question }) => {
      const target = replacementOf(bean, replacements)?.value();
      try {
        return outcomeOf(rehearsal.run(() => put(question, Object(target) as object, rehearsal)));
      } catch (error) {
        return failureOf(error);
      }
    });
    if (isUnknown) return 'unknown';
    if (outcomes.some((each) => 'settled' in each))
      for (let tick = 0; tick < TICKS_TO_SETTLE; tick++) await Promise.resolve();
    return this.#given.every(({ outcome }, index) => isSame(outcome, outcomes[index])) ? 'same' : 'different';
  }
}

function put(question: Question, target: object, { apply, real }: Rehearsal): unknown {
  const isMock = (describeMock(target)?.kind ?? 'spy') !== 'spy';
  if (question.kind === 'apply') return apply(target as Function, undefined, question.args);
  if (question.kind === 'construct' || (types.isProxy(target) && !isMock)) return real();
  if (question.kind === 'keys') return Reflect.ownKeys(target);
  if (question.kind === 'has') return question.key in target;
  const getter = isMock ? undefined : getterOf(target, question.key);
  const member: unknown = getter ? apply(getter, target, []) : Reflect.get(target, question.key);
  if (question.kind === 'get') return member;
  if (typeof member !== 'function') return real();
  return isMock ? Reflect.apply(member, target, question.args) : apply(member, target, question.args);
}

function getterOf(target: object, key: PropertyKey): Function | undefined {
  for (let owner: object | null = target; owner; owner = Reflect.getPrototypeOf(owner)) {
    const member: { get?: Function } | undefined = Reflect.getOwnPropertyDescriptor(owner, key);
    if (member) return member.get;
  }
  return undefined;
}

function outcomeOf(value: unknown): Outcome {
  if (!types.isPromise(value)) return isData(value) ? { data: copyOf(value) } : { object: value };
  const outcome: Outcome = { settled: undefined };
  value.then(
    (result) => (outcome.settled = outcomeOf(result)),
    (error: unknown) => (outcome.settled = failureOf(error)),
  );
  return outcome;
}

function failureOf(error: unknown): Outcome {
  return { error: asError(error).message };
}

function copyOf(data: unknown): unknown {
  if (isPrimitive(data) || types.isRegExp(data)) return data;
  if (types.isDate(data)) return new Date(data);
  if (Array.isArray(data)) return Array.from(data, copyOf);
  return Object.fromEntries(Object.entries(data as object).map(([key, value]) => [key, copyOf(value)]));
}

function isSame(a: Outcome | undefined, b: Outcome | undefined): boolean {
  if (a && 'object' in a) return b !== undefined && 'object' in b && a.object === b.object;
  if (a && 'settled' in a) return b !== undefined && 'settled' in b && isSame(a.settled, b.settled);
  return isDeepStrictEqual(a, b);
}
