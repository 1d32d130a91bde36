import { inspect } from 'node:util';
import { SpecError, type AnyClass } from '@specbean/core';
import { describeMock, guardClass, guardClassOf, isBoundByDecorator, route, standFor, type Use } from '@specbean/mock';

/** What `typeof` and `Array.isArray` say of a stand-in. A proxy cannot change it later. */
export type Shape = 'object' | 'function' | 'array';

export interface StandInOptions {
  readonly name: string;
  readonly shape: Shape;
  readonly type: AnyClass | undefined;
  /** Keys that read as undefined. */
  readonly hidden: readonly PropertyKey[];
  /** What it forwards to at this moment. */
  readonly target: () => unknown;
  /** Told of each call and each read of data, with the values that went in and came out, and the member's name. */
  readonly used: (exchanged: unknown[], member?: string) => void;
  /** Stands around each use that gives the app an answer. */
  readonly asked?: (question: Question, ask: () => unknown) => unknown;
}

/** A use of a stand-in, such that it can be repeated on another object. */
export type Question =
  | { readonly kind: 'call'; readonly key: PropertyKey; readonly args: unknown[] }
  | { readonly kind: 'apply'; readonly args: unknown[] }
  | { readonly kind: 'get'; readonly key: PropertyKey }
  /** A mock gave a method for a name that it does not know, where `setup` may yet declare a property. */
  | { readonly kind: 'member'; readonly key: PropertyKey }
  | { readonly kind: 'has'; readonly key: PropertyKey }
  | { readonly kind: 'keys' }
  | { readonly kind: 'construct'; readonly args: unknown[] };

/** The question as an interaction could take it. */
export function useOf(question: Question): Use | undefined {
  if (question.kind === 'call') return question;
  if (question.kind === 'apply') return { kind: 'call', key: undefined, args: question.args };
  return question.kind === 'get' || question.kind === 'member'
    ? { kind: 'get', key: question.key, args: [] }
    : undefined;
}

type Method = (...args: unknown[]) => unknown;

const standIns = new WeakSet<object>();

export function isStandIn(value: unknown): boolean {
  return standIns.has(value as object);
}

export function shapeFor(value: unknown, type: AnyClass | undefined): Shape {
  const mock = describeMock(value);
  // A mock of an interface may be one of a function type.
  if (mock) return (mock.type ?? type) ? 'object' : 'function';
  if (Array.isArray(value)) return 'array';
  return typeof value === 'function' ? 'function' : 'object';
}

/** A stable object that a container and its beans can keep, while what it forwards to changes. */
export function createStandIn(options: StandInOptions): object {
  const { name, shape, type, hidden, used, asked = (_question, ask) => ask() } = options;
  const target = (): Record<PropertyKey, unknown> => Object(options.target()) as Record<PropertyKey, unknown>;
  const methods = new Map<PropertyKey, Method>();
  const exchange = (args: unknown[], run: () => unknown, member?: string): unknown => {
    used(args, member);
    const result = run();
    used([result]);
    return result;
  };
  const methodAt = (key: PropertyKey, real: Method | undefined): Method => {
    let method = methods.get(key);
    if (!method) {
      const member = `${String(key)}()`;
      method = (...args) =>
        exchange(args, () => asked({ kind: 'call', key, args }, () => callMember(target(), key, args, name)), member);
      Object.defineProperty(method, 'name', { value: String(key) });
      // So that routes and listeners find the real method's decorator metadata.
      if (real) Object.setPrototypeOf(method, real);
      methods.set(key, method);
    }
    return method;
  };
  const read = (key: string | symbol): unknown => {
    // Containers await what they build, and would wait for a stand-in's `then` for ever.
    if (key === 'then' || hidden.includes(key)) return undefined;
    if (key === 'constructor') return type ?? target().constructor;
    const real = type && methodOf(type, key);
    if (real || isBoundByDecorator(type, key)) return methodAt(key, real);
    const value = target()[key];
    const isMethod = typeof value === 'function' && !isClass(value) && !describeMock(value);
    // On a mock, any unknown name reads as a method, where another spec may have declared a property.
    if (typeof key === 'string') used(isMethod ? [] : [value], isMethod ? undefined : key);
    if (!isMethod) return asked({ kind: 'get', key }, () => value);
    if (describeMock(target())) asked({ kind: 'member', key }, () => undefined);
    return methodAt(key, undefined);
  };
  const blank = shape === 'array' ? [] : shape === 'function' ? function () {}.bind(undefined) : {};
  // Node's inspect looks behind a proxy.
  Object.defineProperty(blank, inspect.custom, { value: () => target(), configurable: true });
  const standIn: object = new Proxy(blank, {
    get: (_, key) => read(key),
    set: (_, key, value) => exchange([value], () => Reflect.set(target(), key, value)) as boolean,
    has: (_, key) =>
      key !== 'then' && !hidden.includes(key) && (asked({ kind: 'has', key }, () => key in target()) as boolean),
    ownKeys: () => asked({ kind: 'keys' }, () => Reflect.ownKeys(target())) as (string | symbol)[],
    deleteProperty: (_, key) => Reflect.deleteProperty(target(), key),
    defineProperty: (_, key, member) => Reflect.defineProperty(target(), key, member),
    getOwnPropertyDescriptor(_, key): PropertyDescriptor | undefined {
      const member = Reflect.getOwnPropertyDescriptor(target(), key);
      const isLength = shape === 'array' && key === 'length';
      if (member) used([]);
      return member && (isLength ? { ...member, writable: true } : { ...member, configurable: true });
    },
    getPrototypeOf(): object | null {
      if (!type) guardClassOf(target());
      return (type?.prototype as object | undefined) ?? Reflect.getPrototypeOf(target());
    },
    apply: (_, self, args: unknown[]) =>
      exchange(args, () => asked({ kind: 'apply', args }, () => Reflect.apply(options.target() as Method, self, args))),
    construct: (_, args: unknown[]) =>
      exchange(args, () =>
        asked({ kind: 'construct', args }, () => Reflect.construct(options.target() as Method, args)),
      ) as object,
  });
  standIns.add(standIn);
  standFor(standIn, options.target);
  // A framework takes a handler from the class, and calls it on the stand-in.
  if (type) guardClass(type);
  route(standIn, ({ key, args }) => (read(key as string) as Method | undefined)?.(...args));
  return standIn;
}

export function callMember(target: object, key: PropertyKey, args: unknown[], name: string): unknown {
  const method: unknown = Reflect.get(target, key);
  if (typeof method === 'function') return Reflect.apply(method, target, args);
  throw new SpecError(
    `${name}: the app called ${String(key)}(), which the replacement does not have. Add that method.`,
  );
}

function methodOf(type: AnyClass, key: PropertyKey): Method | undefined {
  for (let owner = type.prototype as object | null; owner; owner = Reflect.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, 'isPrototypeOf')) break;
    const member = Reflect.getOwnPropertyDescriptor(owner, key);
    if (member) return typeof member.value === 'function' ? (member.value as Method) : undefined;
  }
  return undefined;
}

function isClass(value: object): boolean {
  return Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
