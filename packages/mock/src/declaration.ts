import { _, printValue } from '@specbean/conditions';
import { ANY_NUMBER, isLimited, rangeOf, type Cardinality } from './cardinality.js';
import { linkFor, startChain } from './chain.js';
import { doubleOf, type Double } from './double.js';
import { Interaction } from './interaction.js';
import type { AnyMember, Member, Target } from './interaction-types.js';
import { register } from './registration.js';
import { takingSite } from './site.js';

interface Calls {
  <T>(count: Cardinality, mock: T): Target<T>;
  <T, K extends keyof T>(count: Cardinality, mock: T, member: K): Member<T[K]>;
  (count: Cardinality, mock: unknown, members: RegExp): AnyMember;
}

/**
 * Expects a number of calls: `calls(1, mailer).send('hi')`. With no member named any call counts, and `_` for the mock
 * stands for every mock and spy. A third argument picks members by a pattern or by name.
 */
export const calls = takingSite((site, method) => {
  const Link = method === undefined ? undefined : linkFor(method);
  return function (count?: unknown, mock?: unknown, member?: unknown): unknown {
    const range = rangeOf(count);
    const target = targetOf(mock, 'calls');
    const isCounted = isLimited(range);
    if (isCounted && target?.kind === 'stub') {
      throw new TypeError(
        `${target.label} is a stub, and the calls of a stub cannot be counted. ` +
          'Make it a Mock, or use on() to give it a response.',
      );
    }
    const interaction = register(new Interaction(target, range, isCounted ? site() : undefined));
    return Link && member === undefined ? new Link(interaction) : startChain(interaction, member);
  };
}) as Calls;

/** Gives calls a response, however many there are: `on(clock).now().returns(0)`. */
export function on<T>(mock: T): Target<T>;
export function on<T, K extends keyof T>(mock: T, member: K): Member<T[K]>;
export function on(mock: unknown, members: RegExp): AnyMember;
export function on(mock: unknown, member?: RegExp | PropertyKey): unknown {
  return startChain(register(new Interaction(targetOf(mock, 'on'), ANY_NUMBER, undefined)), member);
}

function targetOf(mock: unknown, caller: string): Double | undefined {
  if (mock === _) return undefined;
  const double = doubleOf(mock);
  if (double) return double;
  const mend =
    typeof mock === 'function' && mock.prototype
      ? `For its static methods, call Spy(${mock.name}, { statics: true }) in this iteration first.`
      : 'Make one with Mock(), Stub() or Spy() in this iteration, and name the method after the brackets: on(mock).method().';
  throw new TypeError(`${caller}() needs a mock, stub or spy, but got ${printValue(mock, 80)}. ${mend}`);
}
