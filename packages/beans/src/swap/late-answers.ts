import { inspect } from 'node:util';
import {
  CALLS_REAL,
  ancestorsOf,
  createDouble,
  declarationsFor,
  describeMock,
  givesValue,
  tryToRead,
  writtenTo,
} from '@specbean/mock';
import type { Declaration, InjectionPoint, Review, Session, Use } from '@specbean/mock';
import { failureOf, isSameOutcome, outcomeOf, printOutcome, settle, type Outcome } from '../context/outcome.js';
import { classOf } from '../plan.js';
import { printUse, type Early } from './early-uses.js';
import { isPrimitive } from './replacement.js';
import type { Swap } from './swap.js';

/** What shows, without a call, that a double may answer otherwise than before. */
interface Signs {
  /** The value of a property. */
  readonly read: Outcome;
  /** The function that answers a call. */
  readonly code: unknown;
  /** A fake's fields, in print. */
  readonly data: string;
  readonly calls: number;
}

const WHERE_MADE =
  'Declare it where the double is made: in the initialiser of the @SpecBean, or in use for a plain test, ' +
  'as in Mock(Class, (mock) => on(mock).method().returns(value)).';

/** Fails an iteration that declares something for a call which had been made by then, while the app was built. */
export class LateAnswers implements Review {
  readonly #before: Signs[];
  #after: Signs[] = [];
  readonly #beforeSetup: number;
  #afterSetup = Infinity;

  constructor(
    private readonly swap: Swap,
    private readonly session: Session,
    private readonly uses: readonly Early[],
    private hasSetup: boolean,
  ) {
    this.#beforeSetup = session.epoch;
    this.#before = this.#signs();
  }

  afterSetup(): void {
    // A plain test tells of it again once its hooks have run.
    this.hasSetup ||= this.#afterSetup < Infinity;
    this.#afterSetup = this.session.epoch;
    this.#after = this.#signs();
  }

  async afterFeature(): Promise<void> {
    for (const [index, early] of this.uses.entries()) {
      const [before, after = before] = [this.#before[index]!, this.#after[index]];
      const cause = (await this.#inInteractions(early)) ?? (await this.#inMembers(early, before, after));
      if (!cause) continue;
      throw early.source.error(
        `the app used ${printUse(early)} while it was built, and got ${printOutcome(early.outcome)}. ${cause}`,
      );
    }
  }

  async #inInteractions(early: Early): Promise<string | undefined> {
    const { double, use, outcome, wasReal } = early;
    const all = declarationsFor(double, use);
    const late = all.filter(({ epoch }) => epoch > this.#beforeSetup);
    const limit = wasReal ? undefined : late.find((each) => this.#isIdleLimit(each, all));
    if (limit) {
      return `${limit.text()} is declared after that, so it cannot count that call. ${WHERE_MADE} There, expect the call, or forbid it.`;
    }
    // An answer that the feature has used may well be meant for just that.
    const isMeant = ({ epoch, count }: Declaration): boolean => count === 0 || (!wasReal && epoch <= this.#afterSetup);
    for (const each of late.filter(isMeant)) {
      const answer = each.answer && (await attempt(each.answer));
      if (!answer || isAlike(answer, outcome) || this.#isVoid(early, answer)) continue;
      return `${each.text()} is declared after that, so whoever asked never gets its answer. ${this.#mend(early)}`;
    }
    return undefined;
  }

  /** An interaction of the initialiser that expects the call has accounted for it. */
  #isIdleLimit({ min, max, count, isBroad }: Declaration, all: Declaration[]): boolean {
    const isAccounted = all.some((each) => each.epoch <= this.#beforeSetup && (each.min > 0 || isBroad));
    return min === 0 && count === max && !isAccounted;
  }

  /** A fake's function may have effects, so it is asked again only for a reason, and only after the feature. */
  async #inMembers(early: Early, before: Signs, after: Signs): Promise<string | undefined> {
    const { bean, double, use, outcome } = early;
    const cause = `Its replacement was given another answer after that, which whoever asked never gets. ${this.#mend(early)}`;
    if (use.kind === 'get')
      return isSameOutcome(before.read, after.read) || isAlike(after.read, outcome) ? undefined : cause;
    if (describeMock(double)) return undefined;
    const wasUnanswered =
      this.hasSetup &&
      !early.wasReal &&
      isAlike(outcome, outcomeOf(undefined)) &&
      this.swap.callsOn(bean) === before.calls;
    const isInDoubt = before.data !== after.data || wasUnanswered;
    if (before.code === after.code && !(isInDoubt && this.#givesValue(early) === true)) return undefined;
    const answer = await attempt(() => askAgain(double, use));
    return !answer || isAlike(answer, outcome) || this.#isVoid(early, answer) ? undefined : cause;
  }

  /** Nobody reads what a `void` method returns, but its error would have stopped them. */
  #isVoid(early: Early, answer: Outcome): boolean {
    return !('error' in resultOf(answer)) && this.#givesValue(early) === false;
  }

  #givesValue({ bean, double, use }: Early): boolean | undefined {
    const injectedAt = (): InjectionPoint[] => this.swap.context.injectionPoints(bean);
    const typed = describeMock(double)
      ? double
      : createDouble({ kind: 'stub', name: '', type: classOf(bean), injectedAt });
    return givesValue(typed, use);
  }

  #signs(): Signs[] {
    const printed = new Map<unknown, string>();
    return this.uses.map(({ bean, double, use: { kind, key } }) => {
      const isFake = !isPrimitive(double) && !describeMock(double);
      const member = key === undefined || isPrimitive(double) ? double : heldBy(double as object, key);
      if (isFake && kind === 'call' && !printed.has(double)) printed.set(double, inspect(double, { depth: 4 }));
      return {
        read: outcomeOf(kind === 'get' ? member : undefined),
        code: isFake && kind === 'call' ? implementationOf(member) : undefined,
        data: printed.get(double) ?? '',
        calls: this.swap.callsOn(bean),
      };
    });
  }

  #mend({ wasReal }: Early): string {
    return (
      (wasReal ? "The real bean answered; to answer in its place, replace it with swap: 'boot'. " : '') + WHERE_MADE
    );
  }
}

/** It runs no getter, which may have an effect. */
function heldBy(double: object, key: PropertyKey): unknown {
  if (describeMock(double)) return writtenTo(double, key);
  const owner = [double, ...ancestorsOf(double)].find((each) => Object.hasOwn(each, key));
  return owner && Reflect.getOwnPropertyDescriptor(owner, key)?.value;
}

/** A mock function of jest or vitest stays the same object when it is given an answer. */
function implementationOf(member: unknown): unknown {
  const read = typeof member === 'function' && tryToRead(member, 'getMockImplementation');
  return typeof read === 'function' && !describeMock(member) ? Reflect.apply(read, member, []) : member;
}

/** A mock function of jest or vitest is left with no record of this call. */
function askAgain(fake: unknown, { key, args }: Use): unknown {
  const method = (key === undefined ? fake : Reflect.get(fake as object, key)) as Function;
  const records = Object.values(Object(tryToRead(method, 'mock')) as object).filter(Array.isArray);
  const lengths = records.map(({ length }) => length);
  try {
    return Reflect.apply(method, fake, args);
  } finally {
    for (const [index, record] of records.entries()) record.length = lengths[index]!;
  }
}

/** Gives undefined where the answer would be that of the real member. */
async function attempt(answer: () => unknown): Promise<Outcome | undefined> {
  try {
    const outcome = outcomeOf(answer());
    await settle(outcome);
    return outcome;
  } catch (error) {
    return error === CALLS_REAL ? undefined : failureOf(error);
  }
}

/** Whoever awaits a value cannot tell it from a promise of it. */
function isAlike(a: Outcome, b: Outcome): boolean {
  return isSameOutcome(resultOf(a), resultOf(b));
}

function resultOf(outcome: Outcome): Outcome {
  return 'settled' in outcome && outcome.settled ? outcome.settled : outcome;
}
