import { inspect } from 'node:util';
import { identityOf, addIdentity, type AnyClass } from '@specbean/conditions';
import { sessionOf } from './attachment.js';
import { classMember, descriptorOf } from './class-members.js';
import type { Access } from './routing.js';
import { CALL, CONSTRUCT, type Double } from './double.js';
import { isDeclared, natureOf } from './nature.js';
import { SmallMap } from './small-map.js';
import { declaredNature } from './type-choice.js';

/** Answers an access as the double would. */
export type Receiver = (double: Double, access: Access) => unknown;

type Method = (...args: unknown[]) => unknown;

/** Thrown by an access that has no real member behind it. */
export class NoRealMember extends Error {}

/** Makes the object that stands for the double. One with no class can be called, since its type may be a function's. */
export function createProxy(double: Double, receive: Receiver): object {
  const type = double.type ?? (double.isCallable ? undefined : Object);
  const target = type ? (Object.create(prototypeFor(type)) as object) : callableTarget();
  double.object = new Proxy(target, new Traps(double, receive));
  addIdentity(double.object, double);
  return double.object;
}

// Node's inspection looks past the traps at the target, so that is where the printing has to be.
const PRINTABLE: PropertyDescriptorMap = {
  [inspect.custom]: {
    configurable: true,
    writable: true,
    value(this: unknown): string {
      return identityOf(this)?.label ?? 'Mock';
    },
  },
};
const CALLABLE = Object.create(Function.prototype, PRINTABLE) as object;
const prototypes = new WeakMap<AnyClass, object>();
let tags = 0;

function prototypeFor(type: AnyClass): object {
  let prototype = prototypes.get(type);
  if (!prototype) prototypes.set(type, (prototype = Object.create(type.prototype as object, PRINTABLE) as object));
  return prototype;
}

/** A bound function takes its prototype from the original, and can be called with `new`. */
const original = Object.setPrototypeOf(function mock(): void {}, CALLABLE) as () => void;

function callableTarget(): object {
  return original.bind(undefined);
}

/** Members that every object has, or that printing and comparing call. They are recorded only if declared. */
const UNIVERSAL = new Set<PropertyKey>([
  ...Reflect.ownKeys(Object.prototype),
  inspect.custom,
  'toJSON',
  Symbol.toPrimitive,
  Symbol.toStringTag,
  Symbol.iterator,
  Symbol.asyncIterator,
]);
const OF_FUNCTIONS = new Set<PropertyKey>(['call', 'apply', 'bind', 'name', 'length']);
const OF_ERRORS = new Set<PropertyKey>(['name', 'message', 'stack', 'cause']);

class Traps implements ProxyHandler<object> {
  readonly #double: Double;
  readonly #receive: Receiver;
  readonly #methods = new SmallMap<Method>();
  #tag: string | undefined;
  /** A target has none until something is defined on the mock. */
  #hasOwnMembers = false;

  constructor(double: Double, receive: Receiver) {
    this.#double = double;
    this.#receive = receive;
  }

  get(target: object, key: string | symbol, self: unknown): unknown {
    if (key === 'then') return undefined;
    const double = this.#double;
    // Its interactions may say whether the member is a method.
    if (double.attachesItself) sessionOf(double);
    const isOfFunctions = typeof target === 'function' && OF_FUNCTIONS.has(key);
    if (!isOfFunctions && this.#hasOwnMembers && Object.hasOwn(target, key)) return Reflect.get(target, key, self);
    if (double.memory?.declared.get(key) === 'method') return this.#method(key);
    if (OF_ERRORS.has(key) && target instanceof Error && !isDeclared(double, key)) return this.#ofError(key);
    if (UNIVERSAL.has(key)) return isDeclared(double, key) ? this.#method(key) : this.#universal(target, key);
    const nature = natureOf(double, key);
    if (nature === 'property') return this.#read(key);
    if (nature === 'method') return this.#method(key);
    if (nature === 'absent') return undefined;
    if (isOfFunctions) return key === 'name' ? double.name : Reflect.get(double.realFunction ?? target, key);
    if (double.realFunction) return Reflect.get(double.realFunction, key);
    return this.#method(key, double.kind === 'stub');
  }

  set(_target: object, key: string | symbol, value: unknown): boolean {
    this.#receive(this.#double, this.#access('set', key, [value]));
    this.#double.keepWritten(key, value);
    return true;
  }

  defineProperty(target: object, key: string | symbol, member: PropertyDescriptor): boolean {
    this.#hasOwnMembers = true;
    return Reflect.defineProperty(target, key, member);
  }

  has(target: object, key: string | symbol): boolean {
    if (Object.hasOwn(target, key)) return true;
    if (key === 'then') return false;
    const { memory, type } = this.#double;
    if (memory?.declared.has(key) || memory?.written?.has(key)) return true;
    if (UNIVERSAL.has(key)) return this.#universal(target, key) !== undefined;
    return key in target || classMember(type, key) !== undefined;
  }

  apply(_target: object, self: unknown, args: unknown[]): unknown {
    const { realFunction } = this.#double;
    const access = this.#access('call', CALL, args);
    const real = realFunction ? (given: unknown[]): unknown => Reflect.apply(realFunction, self, given) : access.real;
    return this.#receive(this.#double, { ...access, self: self ?? access.self, real });
  }

  construct(_target: object, args: unknown[]): object {
    const { realFunction } = this.#double;
    const access = this.#access('call', CONSTRUCT, args);
    const real = realFunction ? (given: unknown[]): unknown => Reflect.construct(realFunction, given) : access.real;
    return this.#receive(this.#double, { ...access, real }) as object;
  }

  #read(key: PropertyKey): unknown {
    return this.#receive(this.#double, this.#access('get', key, []));
  }

  /** A stub's unknown member may be an object as well as a method, so it can be read on from. */
  #method(key: PropertyKey, chains = false): Method {
    let method = this.#methods.get(key);
    if (!method) {
      const double = this.#double;
      const real = (given: unknown[]): unknown => useRealMember(double, 'call', key, given);
      const mocked: Method = (...args) => this.#receive(double, { kind: 'call', key, args, self: double.object, real });
      method = chains ? chainable(mocked, () => this.#read(key)) : mocked;
      this.#methods.set(key, method);
    }
    return method;
  }

  #access(kind: Access['kind'], key: PropertyKey, args: unknown[]): Access {
    const double = this.#double;
    return { kind, key, args, self: double.object, real: (given) => useRealMember(double, kind, key, given) };
  }

  #universal(target: object, key: string | symbol): unknown {
    const double = this.#double;
    switch (key) {
      case 'constructor':
        return double.type ?? Object;
      case 'toString':
      case 'toLocaleString':
      case 'toJSON':
      case inspect.custom:
        return this.#fixed(key, () => double.label);
      case Symbol.toPrimitive:
        return this.#fixed(key, (hint) => this.#primitive(hint));
      case Symbol.toStringTag:
        return this.#uniqueTag();
      case Symbol.iterator:
      case Symbol.asyncIterator:
        if (!double.isDummy && !(double.kind === 'stub' && (key in target || declaredNature(double, key))))
          return undefined;
        return key === Symbol.iterator ? function* () {} : async function* () {};
      default:
        return Reflect.get(Object.prototype, key, target);
    }
  }

  /** Whoever prints or compares an error reads these. */
  #ofError(key: string | symbol): unknown {
    if (key === 'name') return this.#double.type?.name;
    return key === 'cause' ? undefined : this.#uniqueTag();
  }

  /** Deep equality in node:assert, chai and jest compares tags first: so a mock equals only itself there too. */
  #uniqueTag(): string {
    return (this.#tag ??= `${this.#double.label} #${++tags}`);
  }

  #primitive(hint: unknown): unknown {
    const { memory, isDummy, label } = this.#double;
    const order = hint === 'string' ? ['toString', 'valueOf'] : ['valueOf', 'toString'];
    const declared = order.find((key) => memory?.declared.has(key));
    if (declared) return this.#method(declared)();
    return isDummy && hint === 'number' ? 0 : label;
  }

  /** Kept apart from the recording method of the same key, which takes over once that is declared. */
  #fixed(key: PropertyKey, method: Method): Method {
    const slot = `\0${String(key)}`;
    if (!this.#methods.has(slot)) this.#methods.set(slot, method);
    return this.#methods.get(slot)!;
  }
}

function chainable(method: Method, read: () => unknown): Method {
  return new Proxy(method, {
    get(target, key) {
      const isOfValue =
        typeof key === 'string'
          ? !(key in target) && key !== 'then'
          : key === Symbol.iterator || key === Symbol.toPrimitive;
      return Reflect.get(isOfValue ? Object(read()) : target, key);
    },
  });
}

/** The real member runs with the mock as `this`, which makes a partial mock. */
function useRealMember(double: Double, kind: Access['kind'], key: PropertyKey, args: unknown[]): unknown {
  const member = double.type && !double.installation ? descriptorOf(double.type.prototype as object, key) : undefined;
  const real: unknown = member && Reflect.get(member, kind === 'call' ? 'value' : kind);
  if (typeof real === 'function') return Reflect.apply(real, double.object, args);
  throw new NoRealMember(
    double.installation
      ? `${double.label} stands for all instances and is none itself, so it has no real ${String(key)}. Call it on an instance.`
      : `${double.label} has no real ${key === CALL ? 'function' : String(key)} to call. Use a Spy, or give a response.`,
  );
}
