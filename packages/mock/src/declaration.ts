import { inspect, types } from 'node:util';
import { REST, _, printValue, rest } from '@specbean/conditions';
import { announce, sessionOf } from './attachment.js';
import { ANY_NUMBER, rangeOf, type CallRange, type Cardinality } from './cardinality.js';
import { CALL, CONSTRUCT, doubleOf, type Double } from './double.js';
import { Interaction } from './interaction.js';
import type { AnyMember, Member, Target } from './interaction-types.js';
import { RESPONSES, Responder, type ResponseName } from './responses.js';
import { activeSession } from './session.js';
import { takingSite, type Site } from './site.js';

interface Calls {
  <T>(count: Cardinality, mock: T): Target<T>;
  <T, K extends keyof T>(count: Cardinality, mock: T, member: K): Member<T[K]>;
  (count: Cardinality, mock: unknown, members: RegExp): AnyMember;
}

/**
 * Expects a number of calls: `calls(1, mailer).send('hi')`. With no member named any call counts, and `_` for the mock
 * stands for every mock and spy. A third argument picks members by a pattern or by name.
 */
export const calls = takingSite(expectCalls) as Calls;

function expectCalls(site: () => Site, count?: unknown, mock?: unknown, member?: unknown): unknown {
  const range = rangeOf(count);
  const target = targetOf(mock, 'calls');
  if (range.min === 0 && range.max === Infinity) return start(target, range, undefined, member);
  if (target?.kind === 'stub') {
    throw new TypeError(
      `${target.label} is a stub, and the calls of a stub cannot be counted. ` +
        'Make it a Mock, or use on() to give it a response.',
    );
  }
  return start(target, range, site(), member);
}

/** Gives calls a response, however many there are: `on(clock).now().returns(0)`. */
export function on<T>(mock: T): Target<T>;
export function on<T, K extends keyof T>(mock: T, member: K): Member<T[K]>;
export function on(mock: unknown, members: RegExp): AnyMember;
export function on(mock: unknown, member?: RegExp | PropertyKey): unknown {
  return start(targetOf(mock, 'on'), ANY_NUMBER, undefined, member);
}

/** Whether the value is what `calls` or `on` gives, at any point of the chain. */
export function isInteraction(value: unknown): boolean {
  if (typeof value === 'object') return value !== null && Responder.is(value);
  // Of all proxies only ours has this prototype, and asking for it records nothing on a mock.
  return typeof value === 'function' && types.isProxy(value) && Reflect.getPrototypeOf(value) === CHAIN;
}

/** The doubles whose creation callbacks are running, innermost last. */
const creating: Double[] = [];

/** Runs the callback that declares a double's interactions at its creation. */
export function declareAtCreation(double: Double, declare: (mock: never) => unknown): void {
  creating.push(double);
  try {
    const result = declare(double.object as never);
    if (!types.isPromise(result)) return;
    result.catch(() => {});
    throw new TypeError(`The callback that declares the interactions of ${double.label} cannot be async.`);
  } finally {
    creating.pop();
  }
}

/** The detached double whose creation is under way. What is made or declared meanwhile goes with it. */
export function detachedInCreation(): Double | undefined {
  const double = creating.at(-1);
  return double?.detached ? double : undefined;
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

function start(target: Double | undefined, range: CallRange, site: Site | undefined, member: unknown): unknown {
  const interaction = register(new Interaction(target, range, site));
  const chain = new Chain(interaction, 'target');
  if (member === undefined) return chain.proxy();
  if (types.isRegExp(member)) {
    interaction.pattern = new RegExp(`^(?:${member.source})$`, member.flags.replace(/[gy]/g, ''));
    return new Chain(interaction, 'member').proxy();
  }
  if (typeof member === 'string' || typeof member === 'symbol' || typeof member === 'number') {
    return chain.select(typeof member === 'number' ? String(member) : member);
  }
  throw new TypeError(`A member is picked by its name or by a regular expression, not by ${printValue(member)}.`);
}

function register(interaction: Interaction): Interaction {
  const { target } = interaction;
  const owner = detachedInCreation();
  if (owner && (!target || (target.detached && !target.liveSession))) {
    (owner.templates ??= []).push(interaction);
    return interaction;
  }
  const session = target ? sessionOf(target) : activeSession();
  if (!session) throw new Error(whyNotDeclarable(target));
  session.declare(interaction, creating.length > 0);
  return interaction;
}

function whyNotDeclarable(target: Double | undefined): string {
  if (target && !target.detached) {
    return (
      `${target.label} belongs to an iteration that has ended. ` +
      'Make a new one for each iteration, or keep it in a @Shared field.'
    );
  }
  if (target && activeSession()) {
    return `${target.label} is not attached to this iteration. Call attach() on it, or keep it in an @AutoAttach field.`;
  }
  return (
    `An interaction${target ? ` on ${target.label}` : ''} was declared outside an iteration. Declare it in setup() or ` +
    'a feature, or where the mock is made: Mock(Class, (mock) => on(mock).method().returns(value)). ' +
    'A plain test is an iteration where its block calls useContext() or useMocks().'
  );
}

const RESPONSE_NAMES = new Set<PropertyKey>(Object.keys(RESPONSES));
const CHAIN = Object.create(Function.prototype, { [inspect.custom]: { value: () => '[Interaction]' } }) as object;
const LINK = Object.setPrototypeOf(() => {}, CHAIN) as object;

/**
 * A link of the chain after `calls(…)` or `on(…)`. The interaction is in force from the start, and each link narrows
 * it; a link that is kept and used a second time declares another.
 */
class Chain implements ProxyHandler<object> {
  readonly #interaction: Interaction;
  readonly #stage: 'target' | 'member';
  #isUsed = false;

  constructor(interaction: Interaction, stage: 'target' | 'member') {
    this.#interaction = interaction;
    this.#stage = stage;
  }

  proxy(): object {
    return new Proxy(LINK, this);
  }

  get(_link: object, key: string | symbol): unknown {
    if (key === 'then') return undefined;
    if (RESPONSE_NAMES.has(key)) return this.#respond(key as ResponseName);
    if (this.#stage === 'target') return this.select(key === 'new' ? CONSTRUCT : key);
    if (key === 'set') return (value: unknown) => this.#withArguments('set', [value]);
    if (typeof key === 'symbol' || key in Function.prototype) return Reflect.get(LINK, key);
    throw new TypeError(
      `${String(this.#interaction)} has no "${key}". What can follow is a list of arguments, set(value), or a ` +
        `response: ${Object.keys(RESPONSES).join(', ')}.`,
    );
  }

  apply(_link: object, _self: unknown, args: unknown[]): unknown {
    return this.#withArguments('call', args);
  }

  select(key: PropertyKey): object {
    const interaction = this.#take();
    if (key === 'then') throw new TypeError('A mock never has a then method, so that it is not taken for a promise.');
    interaction.key = key;
    announce(interaction);
    return new Chain(interaction, 'member').proxy();
  }

  #withArguments(kind: 'call' | 'set', args: unknown[]): Responder {
    if (args.includes(rest)) throw new TypeError('rest stands for further arguments only if it is spread: ...rest.');
    if (args.includes(REST) && args.indexOf(REST) < args.length - 1) {
      throw new TypeError('...rest must come last in a list of arguments.');
    }
    const interaction = this.#take();
    if (this.#stage === 'target') interaction.key = CALL;
    interaction.kind = kind;
    interaction.args = args;
    announce(interaction);
    return new Responder(interaction);
  }

  #respond(name: ResponseName): (...args: unknown[]) => Responder {
    return (...args) => new Responder(this.#take())[name](...args);
  }

  #take(): Interaction {
    const first = this.#interaction;
    if (!this.#isUsed) {
      this.#isUsed = true;
      return first;
    }
    const another = new Interaction(first.target, first.range, first.site);
    if (this.#stage === 'member') Object.assign(another, { key: first.key, pattern: first.pattern });
    return register(another);
  }
}
