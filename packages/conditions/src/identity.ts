import { types } from 'node:util';

/** What is known of an object that equals only itself and must not be looked into: a mock. */
export interface Identity {
  /** What the object prints as. */
  readonly label: string;
}

/** A constructor that returns its argument makes a subclass put its private fields on that object. */
class Adopter {
  constructor(object: object) {
    return object;
  }
}

/** As invisible as an entry in a WeakMap, also to a proxy's traps, but far cheaper to collect. */
class Stamp extends Adopter {
  #identity: Identity | undefined;

  static read(object: object): Identity | undefined {
    return #identity in object ? object.#identity : undefined;
  }

  static write(object: object, identity: Identity | undefined): void {
    (#identity in object ? object : new Stamp(object)).#identity = identity;
  }
}

// Taken now, before a spec can spy on it.
const { isProxy } = types;
/** The proxy that is being asked for its identity, and then its answer. */
let asked: object | undefined;
let told: Identity | undefined;

const standIns = new WeakMap<object, (() => unknown)[]>();

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** Gives the object an identity, or takes it away. */
export function setIdentity(object: object, identity: Identity | undefined): void {
  Stamp.write(object, identity);
}

/**
 * A proxy can call this from its `isExtensible` trap, in place of `setIdentity`. To put a stamp on a proxy takes as long
 * as three calls of a mock.
 */
export function tellIdentity(proxy: object, identity: Identity): void {
  if (asked === proxy) told = identity;
}

/** The identity of the value, or of what it stands for. No property is touched, but a proxy is asked if it is extensible. */
export function identityOf(value: unknown): Identity | undefined {
  const principal = principalOf(value);
  return isObject(principal) ? (Stamp.read(principal) ?? askProxy(principal)) : undefined;
}

function askProxy(object: object): Identity | undefined {
  if (!isProxy(object)) return undefined;
  asked = object;
  try {
    Reflect.isExtensible(object);
    return told;
  } catch {
    // It is revoked, or its own trap refuses.
    return undefined;
  } finally {
    asked = told = undefined;
  }
}

/** Until the returned function is called, the object counts as whatever `resolve` gives at the time. */
export function standFor(object: object, resolve: () => unknown): () => void {
  const entry = (): unknown => resolve();
  standIns.set(object, [...(standIns.get(object) ?? []), entry]);
  return () => {
    const others = standIns.get(object)?.filter((other) => other !== entry);
    if (others?.length) standIns.set(object, others);
    else standIns.delete(object);
  };
}

/** What the value stands for in the end, which is the value itself unless it is a stand-in. */
export function principalOf(value: unknown): unknown {
  if (!isObject(value) || !standIns.has(value)) return value;
  const visited = new Set<unknown>();
  let current: unknown = value;
  while (isObject(current) && !visited.has(current)) {
    visited.add(current);
    current = standIns.get(current)?.at(-1)?.() ?? current;
  }
  return current;
}
