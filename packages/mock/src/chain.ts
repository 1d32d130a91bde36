// What follows `calls(…)` or `on(…)`, up to the responses.
import { inspect, types } from 'node:util';
import { REST, printValue, rest } from '@specbean/conditions';
import { announce } from './attachment.js';
import { CALL, CONSTRUCT } from './double.js';
import { Interaction } from './interaction.js';
import { register } from './registration.js';
import { RESPONSES, Responder, type ResponseName } from './responses.js';

const RESPONSE_NAMES = new Set<PropertyKey>(Object.keys(RESPONSES));
const CHAIN = Object.create(Function.prototype, { [inspect.custom]: { value: () => '[Interaction]' } }) as object;
const LINK = Object.setPrototypeOf(() => {}, CHAIN) as object;

/** Whether the value is what `calls` or `on` gives, at any point of the chain. */
export function isInteraction(value: unknown): boolean {
  if (typeof value === 'object') return value !== null && Responder.is(value);
  // Of all proxies only ours has this prototype, and asking for it records nothing on a mock.
  return typeof value === 'function' && types.isProxy(value) && Reflect.getPrototypeOf(value) === CHAIN;
}

export function startChain(interaction: Interaction, member: unknown): unknown {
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
    checkRest(args);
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

/**
 * The first link for a place that is known to go on with a call of this method. It does what two links of a `Chain`
 * would, without their proxies.
 */
export function linkFor(method: string): (new (interaction: Interaction) => object) | undefined {
  if (method === 'then' || method === 'new' || RESPONSE_NAMES.has(method)) return undefined;
  return class {
    readonly #interaction: Interaction;

    constructor(interaction: Interaction) {
      this.#interaction = interaction;
      interaction.key = method;
      announce(interaction);
    }

    [method](...args: unknown[]): Responder {
      checkRest(args);
      this.#interaction.kind = 'call';
      this.#interaction.args = args;
      announce(this.#interaction);
      return new Responder(this.#interaction);
    }
  };
}

function checkRest(args: unknown[]): void {
  if (args.includes(rest)) throw new TypeError('rest stands for further arguments only if it is spread: ...rest.');
  if (args.includes(REST) && args.indexOf(REST) < args.length - 1) {
    throw new TypeError('...rest must come last in a list of arguments.');
  }
}
