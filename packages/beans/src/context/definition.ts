import { inspect } from 'node:util';
import { SpecError } from '@specbean/core';
import type { ContainerAdapter } from '../adapter.js';
import { isToken, type Token } from '../token.js';

/** The options that every container takes. */
export interface ContextOptions {
  /**
   * `'boot'`, the default: a replaced bean is never built, and specs that replace the same tokens share an app.
   * `'live'`: the real app boots once for all specs, and beans are swapped while it runs.
   */
  readonly swap?: 'boot' | 'live';
  /** Beans that are never built, in any spec. */
  readonly stubs?: readonly Token[];
  /** Give a stub to whatever asks for a token that nothing provides. */
  readonly stubMissing?: boolean;
  /** The time limit for booting the app, and for closing it, in milliseconds. 30,000 by default; 0 is none. */
  readonly bootTimeout?: number;
}

/** Which app a spec runs against. It is a cheap value: nothing boots until a spec needs it. */
export interface ContextDefinition {
  readonly adapter: ContainerAdapter;
  readonly options: Required<ContextOptions>;
}

const CHECKS: Record<keyof ContextOptions, [expected: string, holds: (value: unknown) => boolean]> = {
  swap: ["'boot' or 'live'", (value) => value === 'boot' || value === 'live'],
  stubs: ['an array of classes, strings or symbols', (value) => Array.isArray(value) && value.every(isToken)],
  stubMissing: ['true or false', (value) => typeof value === 'boolean'],
  bootTimeout: ['a number of milliseconds', (value) => typeof value === 'number' && value >= 0 && value < 2 ** 31],
};

/**
 * Makes the argument of `@Context` for a container of your own.
 *
 * @param adapterOptions names of further options, which the adapter reads by itself.
 */
export function defineContext(
  adapter: ContainerAdapter,
  options: ContextOptions = {},
  adapterOptions: readonly string[] = [],
): ContextDefinition {
  if (typeof adapter?.open !== 'function') throw new SpecError('defineContext needs an adapter with an open method.');
  const refuse = (cause: string): Error => new SpecError(`${adapter.name}: ${cause}`);
  for (const [key, value] of Object.entries(options)) {
    if (adapterOptions.includes(key) || value === undefined) continue;
    if (!Object.hasOwn(CHECKS, key)) {
      throw refuse(
        `there is no option '${key}'. Use any of: ${[...Object.keys(CHECKS), ...adapterOptions].join(', ')}.`,
      );
    }
    const [expected, holds] = CHECKS[key as keyof ContextOptions];
    if (!holds(value)) throw refuse(`the option ${key} must be ${expected}, but is ${inspect(value)}.`);
  }
  if (adapter.existing && options.swap === 'boot') {
    throw refuse(
      "an app that already exists is always swapped live. Remove swap: 'boot', or let specbean boot the app.",
    );
  }
  const { swap = adapter.existing ? 'live' : 'boot', stubs = [], stubMissing = false, bootTimeout = 30_000 } = options;
  return { adapter, options: { swap, stubs, stubMissing, bootTimeout } };
}

/** @param refuse makes the error from words that go on from the taker's name. */
export function checkDefinition(value: unknown, refuse: (cause: string) => Error): void {
  if (typeof (value as Partial<ContextDefinition> | undefined)?.adapter?.open === 'function') return;
  throw refuse(
    `got ${inspect(value, { depth: 0 })}. Give it what nest(…), inversify(…), tsyringe(…) or defineContext(…) returns.`,
  );
}

/** Each iteration asks again, and an app's list of providers may be long. */
const lastMatch = new WeakMap<ContextDefinition, ContextDefinition>();

/** Equal definitions written in two files mean the same app. */
export function isSameDefinition(a: ContextDefinition, b: ContextDefinition): boolean {
  if (a === b || lastMatch.get(b) === a) return true;
  const sameApp =
    a.adapter === b.adapter || (a.adapter.identity !== undefined && isAlike(a.adapter.identity, b.adapter.identity));
  if (!sameApp || !isAlike(a.options, b.options)) return false;
  lastMatch.set(b, a);
  return true;
}

function isAlike(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (!isPlain(a) || !isPlain(b) || Array.isArray(a) !== Array.isArray(b) || depth > 20) return false;
  const keys = Reflect.ownKeys(a);
  // The app gets a useValue itself, so an equal one is not the same.
  const matches = (key: string | symbol): boolean =>
    key === 'useValue' ? Object.is(a[key], b[key]) : isAlike(a[key], b[key], depth + 1);
  return keys.length === Reflect.ownKeys(b).length && keys.every((key) => key in b && matches(key));
}

function isPlain(value: unknown): value is Record<PropertyKey, unknown> {
  return (
    Array.isArray(value) ||
    (typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype)
  );
}
