import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import {
  describeMock,
  guardClassOf,
  isClass,
  isPlain,
  isWrapper,
  relayMethods,
  relayOf,
  watchCalls,
} from '@specbean/mock';
import type { Access, Handler, Method, Use } from '@specbean/mock';
import type { Source, Undo } from '../adapter.js';
import { ownMembers } from '../swap/holder-fields.js';
import { isPrimitive } from '../swap/replacement.js';
import { guardBinds } from './early-binds.js';
import { Subscriptions, type Builder } from './subscriptions.js';

/** A bean's use by another while beans were built, with what it gave. */
export interface EarlyUse extends Use {
  readonly result: unknown;
  /** It was made for an earlier test, by a bean that the container builds on demand. */
  readonly isAfterBoot?: boolean;
}

interface Notes {
  readonly uses: EarlyUse[];
  /** The objects that were in its fields when a build ended, and so were watched for readers. */
  readonly watched: WeakSet<object> | undefined;
}

/** A boot that seeds a database may make thousands of calls. */
const CALLS_KEPT = 200;

/**
 * Watches what real beans do with each other while the container builds them: what they ask, take and subscribe to.
 * A later swap cannot take any of that back, so it has to know.
 */
export class Builds {
  readonly subscriptions = new Subscriptions(() => this.#builder);
  isBootOver = false;
  readonly #notes = new WeakMap<object, Notes>();
  /** The bean whose method is running. A constructor's bean does not exist yet, and is the last of `#unfinished`. */
  readonly #running = new AsyncLocalStorage<Builder>();
  readonly #unfinished: Builder[] = [];
  readonly #watched = new Set<object>();
  #undo: Undo[] = [];
  #depth = 0;

  get isWatching(): boolean {
    return this.#depth > 0;
  }

  /** Watches until undone. Such times may overlap. */
  watch(): Undo {
    if (this.#depth++ === 0) {
      this.#undo = [
        watchCalls({ call: (object) => this.#handlerFor(object) }),
        this.subscriptions.watch(),
        guardBinds(),
      ];
    }
    let isOver = false;
    return () => {
      if (!isOver && --this.#depth === 0) this.#stop();
      isOver = true;
    };
  }

  /** A constructor or a factory is about to run. Call the result with its product, or with nothing if it failed. */
  begin(isScoped: boolean): (instance?: unknown) => void {
    const builder: Builder = { instance: undefined, isScoped };
    const stop = this.watch();
    this.#unfinished.push(builder);
    return (instance) => {
      builder.instance ??= instance;
      if (this.#unfinished.includes(builder)) this.#unfinished.splice(this.#unfinished.indexOf(builder), 1);
      stop();
    };
  }

  /** Call it before any consumer gets the bean. */
  add(bean: object, source: Source | undefined): void {
    // To read a member of a proxy, even its constructor, would wake a lazy one. The container's own are all lazy.
    if (!types.isProxy(bean)) guardClassOf(bean);
    else if (source && !source.isConstructed) guardClassOf(Object.create(Reflect.getPrototypeOf(bean)) as object);
    if (source?.isUnused) return;
    const isWatchedFromBirth = this.#depth > 0 && !source?.isOld && !types.isProxy(bean);
    if (!this.#notes.has(bean))
      this.#notes.set(bean, { uses: [], watched: isWatchedFromBirth ? new WeakSet() : undefined });
    if (this.#depth === 0 || this.#watched.has(bean)) return;
    this.#watched.add(bean);
    if (types.isProxy(bean)) return;
    this.subscriptions.noteBean(bean);
    // The fields of `process`, `console` and their kin are the whole program's.
    const isOfPlatform = Reflect.getOwnPropertyDescriptor(bean, Symbol.toStringTag) !== undefined;
    this.#undo.push(relayMethods(bean, isOfPlatform ? undefined : (...read) => this.#read(bean, ...read)));
  }

  usesOf(bean: unknown): readonly EarlyUse[] {
    return this.#notes.get(bean as object)?.uses ?? [];
  }

  /** The members whose reading by another bean would have been noted. Undefined if the bean was never watched. */
  watchedIn(bean: object): WeakSet<object> | undefined {
    return this.#notes.get(bean)?.watched;
  }

  get #builder(): Builder | undefined {
    return this.#running.getStore() ?? this.#unfinished.at(-1);
  }

  #handlerFor(bean: object): Handler | undefined {
    if (!this.#notes.has(bean)) return undefined;
    return ({ key, args, real }: Access) => {
      const result = this.#running.run({ instance: bean, isScoped: this.#builder?.isScoped === true }, real, args);
      this.#note(bean, { kind: 'call', key, args, result });
      return result;
    };
  }

  /** A function field has no guard, so its readers get a relay. */
  #read(bean: object, key: PropertyKey, value: unknown, keep: ((value: unknown) => void) | undefined): unknown {
    if (this.#depth === 0) return value;
    if (!keep || !this.#isOwnFunction(value)) {
      this.#note(bean, { kind: 'get', key, args: [], result: value });
      return value;
    }
    const relay = relayOf(bean, key, value);
    // Whoever adds it as a listener now must find the same function to remove later. A literal is the user's, and stays.
    if (this.#builder && !isPlain(bean)) keep(relay);
    return relay;
  }

  /** A function with properties, such as an HTTP client, is an object in its own right. */
  #isOwnFunction(value: unknown): value is Method {
    if (typeof value !== 'function' || isWrapper(value) || describeMock(value) || this.#notes.has(value)) return false;
    return !isClass(value) && Object.keys(value).length === 0;
  }

  #note(bean: object, use: EarlyUse): void {
    const user = this.#builder;
    if (!user || user.instance === bean) return;
    this.subscriptions.noteUse(bean, use);
    const { uses } = this.#notes.get(bean)!;
    const isMember = use.kind === 'get' && !isPrimitive(use.result);
    const isNewRead = (): boolean => !uses.some(({ kind, key }) => kind === 'get' && key === use.key);
    if ((!user.isScoped || isMember) && (use.kind === 'call' ? uses.length < CALLS_KEPT : isNewRead()))
      uses.push({ ...use, isAfterBoot: this.isBootOver });
  }

  #stop(): void {
    for (const undo of this.#undo.splice(0).toReversed()) undo();
    for (const bean of this.#watched) {
      const members = (types.isProxy(bean) ? [] : ownMembers(bean)).filter(([, { value }]) => !isPrimitive(value));
      for (const [, { value }] of members) this.#notes.get(bean)?.watched?.add(value as object);
    }
    this.#watched.clear();
    // An enabled storage slows every promise of the process.
    this.#running.disable();
  }
}
