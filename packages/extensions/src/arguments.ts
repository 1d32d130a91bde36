import { inspect } from 'node:util';
import type { AnyClass, ModelNode } from '@specbean/core';

/** What an argument or an option must be. */
export interface Expectation {
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

const LONGEST_TIMER = 2 ** 31 - 1;

export const TEXT: Expectation = {
  wanted: 'a string that is not blank',
  accepts: (value) => typeof value === 'string' && value.trim() !== '',
};
export const FLAG: Expectation = { wanted: 'true or false', accepts: (value) => typeof value === 'boolean' };
export const CLASS: Expectation = { wanted: 'a class', accepts: isClass };
export const FUNCTION: Expectation = { wanted: 'a function', accepts: (value) => typeof value === 'function' };
export const MILLISECONDS: Expectation = {
  wanted: `a number of milliseconds from 0 to ${LONGEST_TIMER}`,
  accepts: (value) => typeof value === 'number' && value >= 0 && value <= LONGEST_TIMER,
};
export const ERROR_CLASS: Expectation = {
  wanted: 'an error class',
  accepts: (value) => isClass(value) && typeof Reflect.get(value.prototype, 'name') === 'string',
};
export const ERROR_CLASSES: Expectation = {
  wanted: 'an array of error classes',
  accepts: (value) => Array.isArray(value) && value.every((each) => ERROR_CLASS.accepts(each)),
};

const OPTIONS: Expectation = {
  wanted: 'an object of options',
  accepts: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
};

export function wholeNumber(least: number): Expectation {
  return {
    wanted: `a whole number from ${least}`,
    accepts: (value) => Number.isInteger(value) && (value as number) >= least,
  };
}

export function optional(expectation: Expectation): Expectation {
  return { ...expectation, accepts: (value) => value === undefined || expectation.accepts(value) };
}

/** Refuses what a decorator was given, in the name of the place where it stands. */
export class ArgumentCheck {
  constructor(
    private readonly node: ModelNode,
    private readonly directive: string,
  ) {}

  /** One argument for each expectation. */
  positional(args: readonly unknown[], ...expectations: Expectation[]): void {
    expectations.forEach((expectation, index) => this.#expect(args[index], expectation));
    this.#atMost(args, expectations.length);
  }

  /** One or more arguments of a kind. */
  list(args: readonly unknown[], expectation: Expectation): void {
    for (const arg of args.length > 0 ? args : [undefined]) this.#expect(arg, expectation);
  }

  /** The leading arguments, and then options that may be left out. */
  options<T>(args: readonly unknown[], leading: Expectation[], known: Record<keyof T, Expectation>): void {
    this.positional(args, ...leading, optional(OPTIONS));
    for (const [key, value] of Object.entries(args[leading.length] ?? {})) {
      if (!Object.hasOwn(known, key)) {
        throw this.#error(`has no option '${key}'. Use any of: ${Object.keys(known).join(', ')}.`);
      }
      this.#expect(value, optional(known[key as keyof T]), ` for ${key}`);
    }
  }

  #expect(value: unknown, expectation: Expectation, where = ''): void {
    if (expectation.accepts(value)) return;
    throw this.#error(`got ${value === undefined ? 'nothing' : shown(value)}${where}. Give it ${expectation.wanted}.`);
  }

  #atMost(args: readonly unknown[], count: number): void {
    if (args.length > count) throw this.#error(`got an argument too many, ${shown(args[count])}. Remove it.`);
  }

  #error(message: string): Error {
    return this.node.error(`@${this.directive} ${message}`);
  }
}

export function shown(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 10, maxStringLength: 80 });
}

function isClass(value: unknown): value is AnyClass<object> {
  return typeof value === 'function' && value.prototype != null;
}
