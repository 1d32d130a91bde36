import { types } from 'node:util';
import { isBoundByDecorator } from './class-members.js';
import { disguise, isWrapper, unwrapped } from './guard.js';
import { isMethod, membersOf, ownMember, patch, takesPatches, tryToRead, type Method } from './members.js';
import { handle, handlerFor, handlerOf, isDiverted, route, type Access, type Handler } from './routing.js';

export interface DiversionOptions {
  /** Divert data properties too, not only methods and accessors. */
  readonly data?: boolean;
  /** Properties to add for the time of the diversion, where the object lacks them. */
  readonly extraKeys?: Iterable<PropertyKey>;
}

/** For each patch, the object that it was made for. */
const relays = new WeakMap<object, object>();
const madeRelays = new WeakMap<object, Map<PropertyKey, { method: Method; parent: object | null; relay: Method }>>();
/** For an object that is patched in another way: how to end that before it is diverted. */
const otherPatches = new WeakMap<object, () => void>();
const IN_PLACE = Symbol('in place');
let isReadingBack = false;

/** Says why `divert` cannot take this value, or gives undefined if it can. */
export function whyNotDivertible(value: unknown): string | undefined {
  if (typeof value === 'function') return 'it is a function';
  if (typeof value !== 'object' || value === null) return 'it is a primitive';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return 'it is an array';
  if (Object.isFrozen(value)) return 'it is frozen';
  if (!Object.isExtensible(value)) return 'it is sealed';
  if (types.isProxy(value) && !takesPatches(value)) return 'it is a proxy that answers for itself';
  const fixed = Object.getOwnPropertyNames(value).find((key) => {
    const member = Reflect.getOwnPropertyDescriptor(value, key);
    return member?.configurable === false && typeof member.value === 'function';
  });
  return fixed === undefined ? undefined : `its method ${fixed} is not configurable`;
}

/**
 * Sends every use of the object's members to the handler, until the returned function is called. The object is
 * patched in place: only that reaches `#private` fields, its calls to itself and those who already hold it.
 * Both functions throw a `PatchError` if the object does not go along.
 */
export function divert(object: object, handler: Handler, options: DiversionOptions = {}): () => void {
  if (isDiverted(object)) return route(object, handler);
  otherPatches.get(object)?.();
  const members = patchableMembers(object);
  for (const key of options.extraKeys ?? []) {
    if (!members.has(key)) members.set(key, { value: undefined, writable: true, enumerable: true, configurable: true });
  }
  const undo: (() => void)[] = [];
  try {
    for (const [key, member] of members) {
      if (isMethod(member)) undo.push(patchMethod(object, key, member));
      else if (options.data || !('value' in member)) undo.push(patchProperty(object, key, member));
    }
  } catch (error) {
    undoAll(undo);
    throw error;
  }
  undo.unshift(route(object, handler));
  return () => undoAll(undo);
}

/** Runs every step, also after one has failed, and throws the first failure. */
export function undoAll(steps: (() => void)[]): void {
  const errors = steps.splice(0).flatMap((step) => {
    try {
      return (step(), []);
    } catch (error) {
      return [error];
    }
  });
  if (errors.length > 0) throw errors[0];
}

/** In what way uses of the member reach the handler of the object's diversion, if they do. */
export function divertedAs(object: object, key: PropertyKey): 'method' | 'property' | undefined {
  const member: { value?: object; get?: object } = ownMember(object, key) ?? {};
  if (member.get) return relays.get(member.get) === object ? 'property' : undefined;
  return member.value && relays.get(member.value) === object ? 'method' : undefined;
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
 * Until the returned function is called, whoever takes an inherited method off the object gets one that follows later
 * diversions, even if it is called without the object.
 *
 * @param onRead if given, is told of each read of a field or a getter, and gives what the reader gets.
 */
export function relayMethods(object: object, onRead?: FieldReader): () => void {
  if (types.isProxy(object) || whyNotDivertible(object) || isDiverted(object) || otherPatches.has(object))
    return () => {};
  const undo = [...patchableMembers(object)].flatMap(([key, member]) => {
    if (isMethod(member) && !Object.hasOwn(object, key)) return patchMethod(object, key, member);
    const isFixed = 'value' in member && (!member.writable || !Object.hasOwn(object, key));
    // The variables of the environment take no getter.
    return onRead && !isFixed && object !== process.env ? watchField(object, key, member, onRead) : [];
  });
  const end = (): void => {
    if (otherPatches.get(object) === end) otherPatches.delete(object);
    // An object that was frozen meanwhile keeps these patches, which do what its members did.
    for (const step of undo.splice(0)) {
      try {
        step();
      } catch {}
    }
  };
  if (onRead) otherPatches.set(object, end);
  return end;
}

/** @param keep makes a value the field's own from now on. A getter has none. */
type FieldReader = (key: PropertyKey, value: unknown, keep: ((value: unknown) => void) | undefined) => unknown;

/** A function that does what the object's own function does, and follows the object's diversions. */
export function relayOf(object: object, key: PropertyKey, method: Method): Method {
  return relays.get(method) === object && Object.hasOwn(object, key) ? method : relayFor(object, key, method);
}

/** Whether the function is a method of the object, or one bound from it, that a diversion would not reach. */
export function escapesDiversion(candidate: unknown, object: object): boolean {
  if (typeof candidate !== 'function' || types.isProxy(candidate) || isWrapper(candidate)) return false;
  // A bound function has its target's prototype, and the prototype of a wrapper is the method that it stands for.
  const origin: unknown = Object.getPrototypeOf(candidate);
  const methods = [...membersOf(object).values()].filter(isMethod).map((member) => unwrapped(member.value as Method));
  if (methods.includes(candidate as Method)) return true;
  const isBoundFrom = (method: Method): boolean =>
    candidate.name === `bound ${method.name}` && origin === Object.getPrototypeOf(method);
  return methods.some(isBoundFrom);
}

/** The getter of a decorator such as `@bind` overwrites any patch, so its bound method is made a field first. */
function patchableMembers(object: object): Map<PropertyKey, PropertyDescriptor> {
  const members = membersOf(object);
  // To read the bound method off a prototype would bind it to that.
  if (types.isProxy(object) || Object.hasOwn(object, 'constructor')) return members;
  for (const [key, member] of members) {
    if (isMethod(member) || divertedAs(object, key) || !isBoundByDecorator(object.constructor, key)) continue;
    const field = { value: Reflect.get(object, key) as unknown, writable: true, configurable: true, enumerable: false };
    if (Reflect.defineProperty(object, key, field)) members.set(key, field);
  }
  return members;
}

function patchMethod(object: object, key: PropertyKey, member: PropertyDescriptor): () => void {
  const relay = relayOf(object, key, member.value as Method);
  if (relay === member.value) return () => {};
  const holdsRelay = (): boolean => ownMember(object, key)?.value === relay;
  const isThere = (): boolean =>
    types.isProxy(object)
      ? leadsTo(tryToRead(object, key), relay) || (holdsRelay() && wrapsAnew(object, key))
      : holdsRelay();
  const restore = patch(object, key, { ...member, value: relay }, isThere);
  return () => {
    // What the app itself assigned in the meantime stays.
    if (holdsRelay()) restore();
  };
}

/** A proxy may bind a method before it gives it out. */
function leadsTo(given: unknown, relay: Method): boolean {
  if (typeof given !== 'function') return false;
  return given === relay || (!isWrapper(given) && Object.getPrototypeOf(given) === Object.getPrototypeOf(relay));
}

/** Whether the proxy looks the member up for each read and wraps it in a new function, as one that traces calls does. */
function wrapsAnew(proxy: object, key: PropertyKey): boolean {
  const member = Reflect.getOwnPropertyDescriptor(proxy, key)!;
  let reads = 0;
  Reflect.defineProperty(proxy, key, { get: () => (reads++, member.value as unknown), configurable: true });
  const [first, readsForFirst, second] = [tryToRead(proxy, key), reads, tryToRead(proxy, key)];
  Reflect.defineProperty(proxy, key, member);
  return typeof second === 'function' && second !== first && reads > readsForFirst;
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
    const newTarget: Function | undefined = new.target === relay ? unwrapped(current) : new.target;
    const real = (given: unknown[]): unknown =>
      newTarget ? Reflect.construct(current, given, newTarget) : Reflect.apply(current, this, given);
    // Also with no handler, since the guard behind it might take the call for one on another object.
    return handle(handlerFor(object, key) ?? passOn, object, { kind: 'call', key, args, self: this, real });
  }
  relays.set(relay, object);
  return disguise(relay, method);
}

function passOn(access: Access): unknown {
  return access.real(access.args);
}

function watchField(object: object, key: PropertyKey, member: PropertyDescriptor, onRead: FieldReader): () => void {
  const keep = 'value' in member ? (value: unknown): void => void (member.value = value) : undefined;
  const read: Handler = (access) => (access.kind === 'get' ? onRead(key, passOn(access), keep) : passOn(access));
  return patchProperty(object, key, member, read);
}

/** @param watch gets the uses in place of the object's diversion. */
function patchProperty(object: object, key: PropertyKey, member: PropertyDescriptor, watch?: Handler): () => void {
  const handler = (): Handler => watch ?? handlerOf(object) ?? passOn;
  const isOwnData = 'value' in member && Object.hasOwn(object, key);
  const parent = 'value' in member || Object.hasOwn(object, key) ? null : Reflect.getPrototypeOf(object);
  function get(this: unknown): unknown {
    if (isReadingBack) return IN_PLACE;
    const real = (): unknown =>
      parent && key in parent ? Reflect.get(parent, key, this) : member.get ? member.get.call(this) : member.value;
    return handler()({ kind: 'get', key, args: [], self: this, real });
  }
  function set(this: unknown, value: unknown): void {
    const real = ([given]: unknown[]): void => {
      if (member.set && parent && key in parent) Reflect.set(parent, key, given, this);
      else if (member.set) member.set.call(this, given);
      else if (member.writable && !Object.isFrozen(object)) member.value = given;
      else throw new TypeError(`Cannot assign to read only property '${String(key)}'`);
    };
    handler()({ kind: 'set', key, args: [value], self: this, real });
  }
  relays.set(get, object);
  const isThere = (): boolean =>
    ownMember(object, key)?.get === get || (types.isProxy(object) && readsBack(object, key));
  const restore = patch(object, key, { enumerable: member.enumerable, configurable: true, get, set }, isThere);
  const initial: unknown = member.value;
  return () => {
    // The app may have deleted or redefined a field that was only watched.
    if (watch && !isThere()) return;
    restore();
    // What the app assigned in the meantime stays, also in a property that it lacked.
    if (Object.is(member.value, initial)) return;
    if (isOwnData) Reflect.defineProperty(object, key, member);
    else Reflect.set(object, key, member.value);
  };
}

function readsBack(proxy: object, key: PropertyKey): boolean {
  isReadingBack = true;
  const given = tryToRead(proxy, key);
  isReadingBack = false;
  return given === IN_PLACE;
}
