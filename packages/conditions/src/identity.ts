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

/**
 * As invisible as an entry in a WeakMap, also to a proxy's traps, but far cheaper to collect. To ask a proxy through a
 * trap would be cheaper still, and would wake a user's lazy one.
 */
class Stamp extends Adopter {
  /** Each touch of a field on a proxy is a call into V8's runtime, so a new one gets its value at once. */
  static #next: Identity | undefined;
  #identity = Stamp.#next;

  static read(object: object): Identity | undefined {
    return #identity in object ? object.#identity : undefined;
  }

  static write(object: object, identity: Identity | undefined): void {
    if (#identity in object) object.#identity = identity;
    else Stamp.add(object, identity);
  }

  static add(object: object, identity: Identity | undefined): void {
    Stamp.#next = identity;
    new Stamp(object);
    Stamp.#next = undefined;
  }
}

const standIns = new WeakMap<object, (() => unknown)[]>();

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** Gives the object an identity, or takes it away. */
export function setIdentity(object: object, identity: Identity | undefined): void {
  Stamp.write(object, identity);
}

/** As `setIdentity`, for an object that was just made. */
export function addIdentity(object: object, identity: Identity): void {
  Stamp.add(object, identity);
}

/** The identity of the value, or of what it stands for. No property is touched. */
export function identityOf(value: unknown): Identity | undefined {
  const principal = principalOf(value);
  return isObject(principal) ? Stamp.read(principal) : undefined;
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
