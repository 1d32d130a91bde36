// Reads and patches the members of real objects. A proxy may show other members than it gives, so it is read by use.
import { types } from 'node:util';
import { isObject } from '@specbean/conditions';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** What has been put on each proxy, whose traps need not describe it. */
const placed = new WeakMap<object, Map<PropertyKey, PropertyDescriptor>>();

/** The object's own and inherited members that can be patched, without those that every object has. */
export function membersOf(object: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (const owner of [object, ...ancestorsOf(object)]) {
    for (const key of Reflect.ownKeys(owner)) {
      const member = key === 'constructor' || members.has(key) ? undefined : ownMember(owner, key);
      if (member) members.set(key, owner === object ? member : { ...member, enumerable: false, configurable: true });
    }
  }
  for (const [key, member] of members) if (!member.configurable) members.delete(key);
  // A wrapped eval loses its caller's scope, and mocks are made with Proxy.
  if (object === globalThis) for (const key of ['eval', 'Proxy']) members.delete(key);
  return members;
}

/** The prototypes, nearest first. A proxy that hides them may still name its class. */
export function ancestorsOf(object: object): object[] {
  const shown = chainFrom(Reflect.getPrototypeOf(object));
  if (shown.length > 0 || !types.isProxy(object)) return shown;
  const type = tryToRead(object, 'constructor');
  return typeof type === 'function' ? chainFrom(type.prototype) : [];
}

export function ownMember(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const member = Reflect.getOwnPropertyDescriptor(object, key);
  if (!member || !types.isProxy(object)) return member;
  const isServed = 'value' in member && member.value === undefined;
  return isServed ? (placed.get(object)?.get(key) ?? { ...member, value: tryToRead(object, key) }) : member;
}

/** A class or a mock that the object merely holds in a field is data. */
export function isMethod(member: PropertyDescriptor): boolean {
  const value: unknown = member.value;
  if (typeof value !== 'function') return false;
  if (member.enumerable && types.isProxy(value)) return false;
  return Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
}

/** Whether a proxy gives what is defined on it, and nothing for a name that it does not know. */
export function takesPatches(proxy: object): boolean {
  const key = 'specbean probe';
  try {
    if (tryToRead(proxy, key) !== undefined) return false;
    if (!Reflect.defineProperty(proxy, key, { value: key, configurable: true })) return false;
    const isTaken = tryToRead(proxy, key) === key;
    return Reflect.deleteProperty(proxy, key) && isTaken;
  } catch {
    return false;
  }
}

/**
 * Gives the object this member until the returned function is called. Both the patch and its undoing are read back.
 * @param isInPlace whether the object gives the member now.
 */
export function patch(
  object: object,
  key: PropertyKey,
  member: PropertyDescriptor,
  isInPlace: () => boolean,
): () => void {
  const own = Reflect.getOwnPropertyDescriptor(object, key);
  const isProxy = types.isProxy(object);
  // What a trap serves has no value in its descriptor.
  const served = isProxy && !own?.get && own?.value === undefined ? tryToRead(object, key) : undefined;
  const restore = (): void => {
    placed.get(object)?.delete(key);
    if (own && served === undefined) Reflect.defineProperty(object, key, own);
    else Reflect.deleteProperty(object, key);
    // Some proxies stop serving a member for good once it has been defined on them.
    if (served !== undefined && tryToRead(object, key) === undefined) {
      Reflect.defineProperty(object, key, {
        value: served,
        writable: true,
        configurable: true,
        enumerable: own?.enumerable,
      });
    }
  };
  if (!Reflect.defineProperty(object, key, member) || !isInPlace()) {
    restore();
    throw new PatchError(`its member ${String(key)} stays as it is when it is patched`);
  }
  if (isProxy) placed.set(object, (placed.get(object) ?? new Map<PropertyKey, PropertyDescriptor>()).set(key, member));
  return () => {
    restore();
    if (isInPlace())
      throw new PatchError(`its member ${String(key)} stays patched, as when an object is frozen meanwhile`);
  };
}

/** A patch did not take, or could not be undone. The message goes on from the object's name and a colon. */
export class PatchError extends TypeError {}

/** A strict proxy throws for a name that it does not know. */
export function tryToRead(object: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(object, key);
  } catch {
    return undefined;
  }
}

/** The end of the chain is known by its shape, since a runner's sandbox has built-ins of its own. */
function chainFrom(start: unknown): object[] {
  const chain: object[] = [];
  for (let owner = start; isObject(owner); owner = Reflect.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, 'isPrototypeOf') || (typeof owner === 'function' && !owner.prototype)) break;
    chain.push(owner);
  }
  return chain;
}
