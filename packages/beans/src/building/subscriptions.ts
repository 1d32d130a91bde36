import { EventEmitter } from 'node:events';
import { Stream as NodeStream } from 'node:stream';
import { types } from 'node:util';
import { ancestorsOf, isCalledByLibrary, isClass, type Method } from '@specbean/mock';
import type { Undo } from '../adapter.js';
import { ownMembers } from '../swap/holder-fields.js';
import { isPrimitive } from '../swap/replacement.js';
import type { EarlyUse } from './builds.js';

/** The bean whose code is running. While that is its constructor, it has no instance yet. */
export interface Builder {
  instance: unknown;
  /** It is scoped, and so most likely built anew for a later test. */
  readonly isScoped?: boolean;
}

/** A bean that is a source of events, or that gave one in answer to a use. */
export interface Giver {
  readonly bean: object;
  readonly use?: EarlyUse;
}

interface Subscribed {
  /** Who subscribed. There is none for the inner steps of a stream's pipeline. */
  readonly owner: Builder | undefined;
  readonly givers: readonly Giver[];
  readonly args: unknown[];
  /** Ends it. Only what the project's own code subscribed to can be ended safely. */
  readonly end?: Undo | undefined;
}

/** To an observable, such as one of rxjs. */
export interface StreamSubscription extends Subscribed {
  readonly deliver: (value: unknown) => void;
  readonly isClosed: () => boolean;
  /** Each is asked before a value is delivered, and may hold it back. */
  readonly gates: Set<() => boolean>;
}

/** By a call such as `bus.on('paid', listener)`. */
export interface Listening extends Subscribed {
  readonly source: object;
  readonly key: PropertyKey;
}

export interface Stream {
  subscribe(next: (value: unknown) => void): { unsubscribe?(): void } | undefined;
}

const SUBSCRIBING = /^(on|once|(add|prepend)\w*Listener|subscribe\w*|listen|consume)$/;

const wrapped = new WeakSet<object>();
/** Those of the app that is building. */
let watching: Subscriptions | undefined;

/** What the beans of one app subscribed to while they were built. */
export class Subscriptions {
  streams: StreamSubscription[] = [];
  listenings: Listening[] = [];
  readonly #givers = new WeakMap<object, Giver[]>();
  readonly #beans = new WeakSet<object>();
  readonly #passers = new WeakMap<object, Builder>();
  /** A pipeline subscribes to each of its steps in turn. */
  #depth = 0;

  constructor(private readonly builder: () => Builder | undefined) {}

  watch(): Undo {
    const outer = watching;
    watching = this as Subscriptions;
    wrapOnce(EventEmitter.prototype, ['on', 'addListener', 'prependListener'], Subscriptions.#listen);
    wrapOnce(EventTarget.prototype, ['addEventListener'], Subscriptions.#listen);
    return () => void (watching = outer);
  }

  noteBean(bean: object): void {
    this.#beans.add(bean);
    this.#noteGiven(bean, { bean });
    for (const [, { value }] of ownMembers(bean)) if (isStream(value)) this.#watchKind(value);
  }

  noteUse(bean: object, use: EarlyUse): void {
    const { kind, key, args, result } = use;
    if (result !== bean) this.#noteGiven(result, { bean, use });
    this.#notePassed(args);
    const subscribes =
      kind === 'call' && SUBSCRIBING.test(String(key)) && args.some((arg) => typeof arg === 'function');
    if (!subscribes || isStream(bean) || isPlainEmitter(bean)) return;
    this.listenings.push({ owner: this.builder(), givers: [{ bean }], source: bean, key: key!, args });
  }

  /** The bean whose own code first gave the function to another, or to a source of events. */
  passerOf(given: Method): unknown {
    return this.#passers.get(given)?.instance;
  }

  /** A source may outlive the app, and would go on calling its beans. With no bean given, it ends those of all. */
  end(bean?: unknown): void {
    const isOver = ({ owner }: Subscribed): boolean => bean === undefined || owner?.instance === bean;
    for (const each of [...this.streams, ...this.listenings].filter(isOver)) each.end?.();
    this.streams = this.streams.filter((each) => !isOver(each));
    this.listenings = this.listenings.filter((each) => !isOver(each));
  }

  #notePassed(args: unknown[]): void {
    const builder = this.builder();
    const functions = args.filter((arg): arg is Method => typeof arg === 'function' && !isClass(arg));
    if (!builder || functions.length === 0 || isCalledByLibrary()) return;
    for (const each of functions) if (!this.#passers.has(each)) this.#passers.set(each, builder);
  }

  /**
   * Any plain emitter is followed, and another source if the project's own code listens to it. The events of sockets
   * and of the process are none of a test's, and the calls on a bean are noted as its uses.
   */
  #isFollowed(source: object, owner: Builder): boolean {
    if (isPlainEmitter(source)) return true;
    const isOfPlatform = source instanceof NodeStream || source === process;
    return !isOfPlatform && source !== owner.instance && !this.#beans.has(source) && !isCalledByLibrary();
  }

  #noteGiven(value: unknown, giver: Giver): void {
    if (isStream(value)) this.#watchKind(value);
    else if (!isPlainEmitter(value)) return;
    const others = (this.#givers.get(value) ?? []).filter(({ bean }) => bean !== giver.bean);
    this.#givers.set(value, [...others, giver]);
  }

  #watchKind(stream: object): void {
    const prototype = ancestorsOf(stream).findLast((each) => Object.hasOwn(each, 'subscribe'));
    if (prototype) wrapOnce(prototype, ['subscribe'], Subscriptions.#subscribe);
  }

  static #listen(
    this: void,
    all: Subscriptions,
    source: object,
    key: string,
    args: unknown[],
    listen: () => unknown,
  ): unknown {
    const owner = all.builder();
    if (owner && all.#isFollowed(source, owner)) {
      all.#notePassed(args);
      // A client that has lost its listener for errors would throw them.
      const mayEnd = isPlainEmitter(source) && !isCalledByLibrary();
      const end = mayEnd ? (): void => void source.off(...(args as [string, Method])) : undefined;
      all.listenings.push({ owner, givers: all.#givers.get(source) ?? [], source, key, args, end });
    }
    return listen();
  }

  static #subscribe(
    this: void,
    all: Subscriptions,
    source: object,
    _key: string,
    args: unknown[],
    subscribe: () => unknown,
  ): unknown {
    const owner = all.#depth++ === 0 ? all.builder() : undefined;
    if (owner) all.#notePassed(args);
    try {
      const subscriber = subscribe() as { next?: Method; closed?: boolean; unsubscribe(): void } | undefined;
      const givers = (all.#givers.get(source) ?? []).filter(({ bean }) => bean !== all.builder()?.instance);
      if (typeof subscriber?.next !== 'function' || subscriber.closed || (!owner && givers.length === 0))
        return subscriber;
      const deliver = subscriber.next.bind(subscriber);
      const gates = new Set<() => boolean>();
      subscriber.next = (value) => [...gates].every((isOpen) => isOpen()) && deliver(value);
      const end = owner && !isCalledByLibrary() ? (): void => subscriber.unsubscribe() : undefined;
      all.streams = [
        ...all.streams.filter(({ isClosed }) => !isClosed()),
        { owner, givers, args, deliver, gates, end, isClosed: () => subscriber.closed === true },
      ];
      return subscriber;
    } finally {
      all.#depth--;
    }
  }
}

/** It runs no getter and no trap. */
export function isStream(value: unknown): value is Stream {
  if (isPrimitive(value) || types.isProxy(value)) return false;
  const ancestors = ancestorsOf(value as object);
  return ['subscribe', 'pipe'].every((key) => ancestors.some((each) => Object.hasOwn(each, key)));
}

function isPlainEmitter(value: unknown): value is EventEmitter {
  return !isPrimitive(value) && !types.isProxy(value) && Object.getPrototypeOf(value) === EventEmitter.prototype;
}

type Around = (all: Subscriptions, self: object, key: string, args: unknown[], proceed: () => unknown) => unknown;

/** The wrappers stay, and only pass the call on while no app is building. */
function wrapOnce(prototype: object, keys: string[], around: Around): void {
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  for (const key of keys) {
    const method = Reflect.get(prototype, key) as Method;
    const wrapper = function (this: unknown, ...args: unknown[]): unknown {
      if (!watching) return Reflect.apply(method, this, args);
      return around(watching, this as object, key, args, () => Reflect.apply(method, this, args));
    };
    Reflect.set(
      prototype,
      key,
      Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } }),
    );
  }
}
