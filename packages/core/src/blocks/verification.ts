import { printValue } from '@specbean/conditions';
import { asError } from '../failures.js';
import { SpecError } from '../model/spec-error.js';
import { ConditionNotSatisfiedError, annotate, isVerdict, notTransformed, raisedBy } from './errors.js';
import { holds, isThenable } from './judgement.js';
import { transformAdvice } from '../transform-advice.js';

/** A promise if the callback is async; it must then be awaited. */
export type Verified<Result> = 0 extends 1 & Result ? void : Result extends PromiseLike<unknown> ? Promise<void> : void;

const MAX_LISTED = 20;

/** Checks the conditions of the callback on one object, and stops at the first that fails. */
export function verify<T, Result>(target: T, conditions: (it: NonNullable<T>) => Result): Verified<Result>;
export function verify(target: unknown, conditions: (it: unknown) => unknown): unknown {
  return runConditions(verify, conditions, [present(verify, target)]);
}

/** Checks every condition of the callback, and reports all that fail. */
export function verifyAll<Result>(conditions: () => Result): Verified<Result>;
export function verifyAll<T, Result>(target: T, conditions: (it: NonNullable<T>) => Result): Verified<Result>;
export function verifyAll(...args: unknown[]): unknown {
  return runConditions(verifyAll, args.at(-1), args.length > 1 ? [present(verifyAll, args[0])] : []);
}

/** Checks the conditions of the callback on each item, and reports all items that fail. There must be an item. */
export function verifyEach<T, Result>(
  items: Iterable<T>,
  conditions: (item: T, index: number) => Result,
): Verified<Result>;
export function verifyEach(items: Iterable<unknown>, conditions: (item: unknown, index: number) => unknown): unknown {
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw raisedBy(verifyEach, new SpecError(`verifyEach() needs items to iterate, but got ${printValue(items)}.`));
  }
  const all = [...items];
  if (all.length === 0) {
    const problem = 'verifyEach() got no items, so it checked nothing. If there may be none, use a for loop.';
    throw raisedBy(verifyEach, new ConditionNotSatisfiedError(problem));
  }
  const failures = new Collector();
  const from = (start: number): unknown => {
    for (let index = start; index < all.length; index++) {
      const item = all[index];
      const pending = failures.attempt(
        () => runConditions(verifyEach, conditions, [item, index]),
        () => `For item ${index}: ${printValue(item)}`,
      );
      if (pending) return pending.then(() => from(index + 1));
    }
    return failures.throwIfAny();
  };
  return from(0);
}

/** Works as a legacy and as a standard decorator of a method. */
export interface VerifyDecorator {
  (target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
  (method: unknown, context: ClassMethodDecoratorContext): void;
}

/** Marks a helper method whose statements are conditions, like those of a `then:` block. */
export const Verify = ((...args: unknown[]): unknown => {
  // The transform removes this decorator, so it is only ever applied where the conditions would not be checked.
  const refuse = (): never => {
    throw raisedBy(refuse, notTransformed('@Verify'));
  };
  if (args.length === 0) return Verify;
  if (typeof args[0] === 'function' && (args[1] as DecoratorContext | undefined)?.kind === 'method') return refuse;
  if (typeof (args[2] as PropertyDescriptor | undefined)?.value === 'function')
    return { ...(args[2] as object), value: refuse };
  throw new SpecError('@Verify can only stand on a method.');
}) as VerifyDecorator & (() => VerifyDecorator);

/**
 * Runs a callback of conditions. The transform makes those return true, so one that returns nothing was not
 * transformed and may have checked nothing.
 */
export function runConditions(caller: Function, conditions: unknown, args: unknown[]): Promise<void> | undefined {
  const name = `${caller.name}()`;
  if (typeof conditions !== 'function') {
    throw raisedBy(caller, new SpecError(`${name} needs a callback, but got ${printValue(conditions)}.`));
  }
  const judge = (result: unknown): undefined => {
    if (holds(result)) return;
    if (result !== undefined)
      throw new ConditionNotSatisfiedError(`The callback of ${name} gave ${printValue(result)}.`);
    throw new SpecError(
      `The callback of ${name} did not get the spec transform, so its conditions were not checked. Write it inside ` +
        `the call and ${transformAdvice()}; or let it assert by itself and end it with return true.`,
    );
  };
  const result: unknown = conditions(...args);
  return isThenable(result) ? Promise.resolve(result).then(judge) : judge(result);
}

/** For the callback of `verifyAll`, whose transformed conditions hand their failures to a collector. */
export function collecting(
  make: (failures: Collector) => (...args: unknown[]) => unknown,
): (...args: unknown[]) => unknown {
  return (...args) => {
    const failures = new Collector();
    const conclude = (): true => {
      failures.throwIfAny();
      return true;
    };
    return failures.attempt(() => make(failures)(...args))?.then(conclude) ?? conclude();
  };
}

/** Gathers failures, to throw them as one. */
export class Collector {
  readonly #listed: unknown[] = [];
  #count = 0;

  add(error: unknown, note?: () => string): void {
    if (isVerdict(error)) throw error;
    if (this.#count++ < MAX_LISTED) this.#listed.push(note ? annotate(error, note()) : error);
  }

  /** Gives a promise only if the action is async. */
  attempt(action: () => unknown, note?: () => string): Promise<unknown> | undefined {
    try {
      const result = action();
      if (isThenable(result)) return Promise.resolve(result).catch((error: unknown) => this.add(error, note));
    } catch (error) {
      this.add(error, note);
    }
    return undefined;
  }

  throwIfAny(): void {
    if (this.#count === 0) return;
    if (this.#count === 1) throw this.#listed[0];
    const errors = this.#listed.map(asError);
    const entries = errors.map(({ message }, index) => `${index + 1}) ${message.replace(/\n(?=.)/g, '\n   ')}`);
    const rest = this.#count > MAX_LISTED ? [`… and ${this.#count - MAX_LISTED} more`] : [];
    const combined = new ConditionNotSatisfiedError(
      [`${this.#count} conditions failed:`, ...entries, ...rest].join('\n\n'),
    );
    // One frame for each, so that every failed line is a click away.
    const frames = errors.flatMap(({ stack }) => /^ +at .*/m.exec(stack ?? '')?.[0] ?? []);
    combined.stack = [`${combined.name}: ${combined.message}`, ...new Set(frames)].join('\n');
    throw combined;
  }
}

function present(caller: Function, target: unknown): unknown {
  if (target !== undefined && target !== null) {
    const misuse = isThenable(target) && `${caller.name}() got a promise as its target. Put await before it.`;
    if (misuse) throw raisedBy(caller, new SpecError(misuse));
    return target;
  }
  throw raisedBy(caller, new ConditionNotSatisfiedError(`The target of ${caller.name}() is ${target}.`));
}
