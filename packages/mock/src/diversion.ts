import { types } from 'node:util';

/** One use of an object's member: a method call, a read or a write. */
export interface Access {
  readonly kind: 'call' | 'get' | 'set';
  readonly key: PropertyKey;
  /** A call's arguments, or the one value written. */
  readonly args: unknown[];
  readonly self: unknown;
  /** Does what the object would have done. */
  readonly real: (args: unknown[]) => unknown;
}

export interface DiversionOptions {
  /** Divert data properties too, not only methods and accessors. */
  readonly data?: boolean;
  /** Properties to add for the time of the diversion, where the object lacks them. */
  readonly extraKeys?: Iterable<PropertyKey>;
}

type Handler = (access: Access) => unknown;
type Method = (this: unknown, ...args: unknown[]) => unknown;

const handlers = new WeakMap<object, Handler>();
const relays = new WeakSet<object>();
const madeRelays = new WeakMap<object, Map<PropertyKey, { method: Method; parent: object | null; relay: Method }>>();

/** Says why `divert` cannot take this value, or gives undefined if it can. */
export function whyNotDivertible(value: unknown): string | undefined {
  if (typeof value === 'function') return 'it is a function';
  if (typeof value !== 'object' || value === null) return 'it is a primitive';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return 'it is an array';
  if (Object.isFrozen(value)) return 'it is frozen';
  if (!Object.isExtensible(value)) return 'it is sealed';
  const fixed = Object.getOwnPropertyNames(value).find((key) => {
    const member = Reflect.getOwnPropertyDescriptor(value, key);
    return member?.configurable === false && typeof member.value === 'function';
  });
  return fixed === undefined ? undefined : `its method ${fixed} is not configurable`;
}

export function isDiverted(object: object): boolean {
  return handlers.has(object);
}

/**
 * Sends every use of the object's members to the handler, until the returned function is called. The object is
 * patched in place: only that reaches `#private` fields, its calls to itself and those who already hold it.
 */
export function divert(object: object, handler: Handler, options: DiversionOptions = {}): () => void {
  const outer = handlers.get(object);
  if (outer) {
    handlers.set(object, (access) => handler({ ...access, real: (args) => outer({ ...access, args }) }));
    return () => {
      if (handlers.has(object)) handlers.set(object, outer);
    };
  }
  const members = membersOf(object);
  for (const key of options.extraKeys ?? []) {
    if (!members.has(key)) members.set(key, { value: undefined, writable: true, enumerable: true, configurable: true });
  }
  const undo: (() => void)[] = [];
  for (const [key, member] of members) {
    if (isMethod(member)) undo.push(patchMethod(object, key, member));
    else if (options.data || !('value' in member)) undo.push(patchProperty(object, key, member));
  }
  handlers.set(object, handler);
  return () => {
    handlers.delete(object);
    for (const step of undo.splice(0)) step();
  };
}

/** In what way uses of the member reach the handler of the object's diversion, if they do. */
export function divertedAs(object: object, key: PropertyKey): 'method' | 'property' | undefined {
  const member: { value?: object; get?: object } = Reflect.getOwnPropertyDescriptor(object, key) ?? {};
  if (member.get) return relays.has(member.get) ? 'property' : undefined;
  return member.value && relays.has(member.value) ? 'method' : undefined;
}

/** Gives the diverted object a method that it lacks, such as an abstract one, until the returned function is called. */
export function divertMissingMethod(object: object, key: PropertyKey): () => void {
  const value = (): never => {
    throw new TypeError(`The object has no real ${String(key)} to call. Give the interaction a response.`);
  };
  return patchMethod(object, key, { value, writable: true, configurable: true });
}

/** Adds one member to the object's diversion, until the returned function is called. It may be data, or missing. */
export function divertData(object: object, key: PropertyKey): () => void {
  const inherited: unknown = Reflect.get(object, key);
  const member = membersOf(object).get(key) ?? { value: inherited, writable: true, configurable: true };
  return isMethod(member) ? patchMethod(object, key, member) : patchProperty(object, key, member);
}

/**
 * Until the returned function is called, whoever takes a method off the object (to bind it, or to register it as a
 * route or a listener) gets one that follows later diversions. Own functions are left alone, because the object may
 * already have handed them out and will compare them by identity.
 */
export function relayMethods(object: object): () => void {
  if (types.isProxy(object) || whyNotDivertible(object) || handlers.has(object)) return () => {};
  const undo = [...membersOf(object)]
    .filter(([key, member]) => isMethod(member) && !Object.hasOwn(object, key))
    .map(([key, member]) => patchMethod(object, key, member));
  return () => undo.splice(0).forEach((step) => step());
}

/** Whether the function is a method of the object, or one bound from it, that a diversion would not reach. */
export function escapesDiversion(candidate: unknown, object: object): boolean {
  if (typeof candidate !== 'function' || types.isProxy(candidate) || relays.has(candidate)) return false;
  // A bound function has its target's prototype, and the prototype of a relay is the method that it stands for.
  const origin: unknown = Object.getPrototypeOf(candidate);
  const methods = [...membersOf(object).values()].filter(isMethod).map((member) => member.value as Method);
  if (methods.includes(candidate as Method)) return true;
  const isBoundFrom = (method: Method): boolean =>
    candidate.name === `bound ${method.name}` && origin === Object.getPrototypeOf(method);
  return methods.some(isBoundFrom);
}

function membersOf(object: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (let owner: object | null = object; owner && !isRoot(owner, object); owner = Reflect.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner)) {
      const member = Reflect.getOwnPropertyDescriptor(owner, key);
      if (!member || key === 'constructor' || members.has(key)) continue;
      if (owner !== object) Object.assign(member, { enumerable: false, configurable: true });
      members.set(key, member);
    }
  }
  for (const [key, member] of members) if (!member.configurable) members.delete(key);
  // A wrapped eval loses its caller's scope, and mocks are made with Proxy.
  if (object === globalThis) for (const key of ['eval', 'Proxy']) members.delete(key);
  return members;
}

/** By shape and not by identity, since a runner's sandbox has built-ins of its own. */
function isRoot(owner: object, object: object): boolean {
  return (
    owner !== object && (Object.hasOwn(owner, 'isPrototypeOf') || (typeof owner === 'function' && !owner.prototype))
  );
}

/** A class or a mock that the object merely holds in a field is data. */
function isMethod(member: PropertyDescriptor): boolean {
  const value: unknown = member.value;
  if (typeof value !== 'function') return false;
  if (member.enumerable && types.isProxy(value)) return false;
  return Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
}

function patchMethod(object: object, key: PropertyKey, member: PropertyDescriptor): () => void {
  const method = member.value as Method;
  const relay = relays.has(method) && Object.hasOwn(object, key) ? method : relayFor(object, key, method);
  const restore = patch(object, key, { ...member, value: relay });
  return () => {
    // What the app itself assigned in the meantime stays.
    if (Reflect.getOwnPropertyDescriptor(object, key)?.value === relay) restore();
  };
}

/** A singleton is diverted again in each iteration, and making a relay costs more than putting it in place. */
function relayFor(object: object, key: PropertyKey, method: Method): Method {
  const parent = Object.hasOwn(object, key) ? null : Reflect.getPrototypeOf(object);
  let made = madeRelays.get(object);
  if (!made) madeRelays.set(object, (made = new Map()));
  const known = made.get(key);
  if (known?.method === method && known.parent === parent) return known.relay;
  const relay = relayTo(object, key, method, parent);
  made.set(key, { method, parent, relay });
  return relay;
}

function relayTo(object: object, key: PropertyKey, method: Method, parent: object | null): Method {
  function relay(this: unknown, ...args: unknown[]): unknown {
    // An inherited method is looked up at the call, so that a later patch of the class is not bypassed.
    const current = (parent ? (Reflect.get(parent, key) ?? method) : method) as Method;
    // A constructor in the old style looks like a method.
    const newTarget: Function | undefined = new.target === relay ? current : new.target;
    const real = (given: unknown[]): unknown =>
      newTarget ? Reflect.construct(current, given, newTarget) : Reflect.apply(current, this, given);
    const handler = handlers.get(object);
    return handler ? handler({ kind: 'call', key, args, self: this, real }) : real(args);
  }
  if (method.prototype) relay.prototype = method.prototype as unknown;
  Object.defineProperties(relay, { name: { value: method.name }, length: { value: method.length } });
  // Decorator metadata is looked up along the prototype chain, so routes and listeners still find theirs.
  Object.setPrototypeOf(relay, method);
  relays.add(relay);
  return relay;
}

function patchProperty(object: object, key: PropertyKey, member: PropertyDescriptor): () => void {
  const isOwnData = 'value' in member && Object.hasOwn(object, key);
  const parent = 'value' in member || Object.hasOwn(object, key) ? null : Reflect.getPrototypeOf(object);
  const pass = (access: Access): unknown => {
    const handler = handlers.get(object);
    return handler ? handler(access) : access.real(access.args);
  };
  function get(this: unknown): unknown {
    const real = (): unknown =>
      parent ? Reflect.get(parent, key, this) : member.get ? member.get.call(this) : member.value;
    return pass({ kind: 'get', key, args: [], self: this, real });
  }
  relays.add(get);
  const restore = patch(object, key, {
    enumerable: member.enumerable,
    configurable: true,
    get,
    set(this: unknown, value: unknown): void {
      const real = ([given]: unknown[]): void => {
        if (member.set && parent) Reflect.set(parent, key, given, this);
        else if (member.set) member.set.call(this, given);
        else if (member.writable) member.value = given;
        else throw new TypeError(`Cannot assign to read only property '${String(key)}'`);
      };
      pass({ kind: 'set', key, args: [value], self: this, real });
    },
  });
  if (isOwnData) return () => void Reflect.defineProperty(object, key, member);
  const initial: unknown = member.value;
  return () => {
    restore();
    // What the app assigned in the meantime to a property that it lacked stays.
    if (!Object.is(member.value, initial)) Reflect.set(object, key, member.value);
  };
}

function patch(object: object, key: PropertyKey, member: PropertyDescriptor): () => void {
  const own = Reflect.getOwnPropertyDescriptor(object, key);
  Object.defineProperty(object, key, member);
  return () => {
    if (own) Reflect.defineProperty(object, key, own);
    else Reflect.deleteProperty(object, key);
  };
}
