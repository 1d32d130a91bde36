// A guard takes a method's place on its prototype for good. Whoever takes the function afterwards, bound or not, holds
// one that follows every later diversion of the object that it is called on.
import { types } from 'node:util';
import { isObject, type AnyClass } from '@specbean/conditions';
import { ancestorsOf, isMethod, tryToRead, type Method } from './members.js';
import {
  handle,
  handlerFor,
  handlerForLoose,
  handlerOf,
  isHandled,
  isHandling,
  isWatching,
  runReal,
} from './routing.js';
import type { Handler } from './routing.js';

/** specbean itself runs on the classes of these modules, and on the global ones. */
const NODE_MODULES = ['node:async_hooks', 'node:events', 'node:stream'];

const wrapped = new WeakMap<object, Method>();
/** The methods that have a guard in front of them. */
const behindGuards = new WeakSet<object>();
const guarded = new WeakSet<object>();
let isAskingReceiver = false;

/** Guards the methods that instances of the class have, the inherited ones too. Those of built-in classes stay. */
export function guardClass({ prototype }: AnyClass): void {
  if (!isObject(prototype) || guarded.has(prototype)) return;
  for (const owner of [prototype, ...ancestorsOf(prototype)]) guardOwn(owner);
}

/**
 * As `guardClass`, for whatever the object inherits.
 * @param again looks also at classes that were guarded before, since another tool may have put a method back.
 */
export function guardClassOf(object: object, again = false): void {
  for (const owner of ancestorsOf(object)) if (again || !guarded.has(owner)) guardOwn(owner);
}

export function isWrapper(candidate: object): boolean {
  return wrapped.has(candidate);
}

/** The object to which a guard was bound, if the function is such a one. It does not run the method. */
export function receiverOf(candidate: unknown): object | undefined {
  // A bound function has its target's prototype, and the prototype of a guard is its method.
  const isBoundGuard =
    typeof candidate === 'function' &&
    !wrapped.has(candidate) &&
    behindGuards.has(Object.getPrototypeOf(candidate) as object);
  if (!isBoundGuard || !candidate.name.startsWith('bound ')) return undefined;
  isAskingReceiver = true;
  try {
    return (candidate as Method)() as object;
  } finally {
    isAskingReceiver = false;
  }
}

/** The method as its class declared it. */
export function unwrapped(method: Method): Method {
  const inner = wrapped.get(method);
  return inner ? unwrapped(inner) : method;
}

/** Makes the wrapper pass for the method, with its name, its length and its decorators' metadata. */
export function disguise(wrapper: Method, method: Method): Method {
  if (method.prototype) wrapper.prototype = method.prototype as unknown;
  Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } });
  // Metadata is looked up along the prototype chain, so routes and listeners still find theirs.
  Object.setPrototypeOf(wrapper, method);
  copyOwnMetadata(method, wrapper);
  wrapped.set(wrapper, method);
  return wrapper;
}

function guardOwn(owner: object): void {
  guarded.add(owner);
  if (isBuiltIn(owner)) return;
  for (const key of Reflect.ownKeys(owner)) {
    const member = Reflect.getOwnPropertyDescriptor(owner, key);
    if (key === 'constructor' || !member || !isMethod(member) || wrapped.has(member.value as Method)) continue;
    Reflect.defineProperty(owner, key, { value: guardFor(owner, key, member.value as Method) });
  }
}

function guardFor(owner: object, key: PropertyKey, method: Method): Method {
  function guard(this: unknown, ...args: unknown[]): unknown {
    if (isAskingReceiver) return this;
    // A constructor in the old style looks like a method.
    if (new.target) return Reflect.construct(method, args, new.target === guard ? method : new.target);
    const handler = isHandled(this, key) ? undefined : handlerAt(this);
    // Most calls end here, and add just one frame to a stack trace.
    if (!handler && !isHandling()) return Reflect.apply(method, this, args);
    const real = (given: unknown[]): unknown => runReal(() => Reflect.apply(method, this, given));
    return handler ? handle(handler, this, { kind: 'call', key, args, self: this, real }) : real(args);
  }
  function handlerAt(self: unknown): Handler | undefined {
    if (!isWatching() && !handlerOf(self)) return undefined;
    if (!hasMethod(self, owner, key, guard)) return handlerForLoose(guard, key);
    const handler = handlerFor(self, key);
    return handler && !isOverridden(self, owner, key) ? handler : undefined;
  }
  behindGuards.add(method);
  return disguise(guard, method);
}

/** A mixin copies methods to another prototype, and a proxy may hide its own. */
function hasMethod(self: unknown, owner: object, key: PropertyKey, guard: Method): boolean {
  if (!isObject(self)) return false;
  if (self === owner || handlerOf(self) || Object.prototype.isPrototypeOf.call(owner, self)) return true;
  if (types.isProxy(self)) return typeof tryToRead(self, key) === 'function';
  return ancestorsOf(self).some((each) => Reflect.getOwnPropertyDescriptor(each, key)?.value === guard);
}

/** Then the call is one of `super`, and a part of the call to the overriding method. */
function isOverridden(self: unknown, owner: object, key: PropertyKey): boolean {
  const ancestors = isObject(self) ? ancestorsOf(self) : [];
  return ancestors.slice(0, Math.max(0, ancestors.indexOf(owner))).some((each) => Object.hasOwn(each, key));
}

/** A prototype that is no class's, as after `Object.create(bean)`, is left alone too. */
function isBuiltIn(prototype: object): boolean {
  const type: unknown = types.isProxy(prototype) || Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (typeof type !== 'function') return true;
  const homes = [globalThis, ...NODE_MODULES.map((id) => process.getBuiltinModule(id) as object)];
  const isNative = Function.prototype.toString.call(type).endsWith('{ [native code] }');
  return isNative || homes.some((home) => tryToRead(home, type.name) === type);
}

function copyOwnMetadata(from: Method, to: Method): void {
  const reflect = Reflect as {
    getOwnMetadataKeys?(target: object): unknown[];
    getOwnMetadata(key: unknown, target: object): unknown;
    defineMetadata(key: unknown, value: unknown, target: object): void;
  } & typeof Reflect;
  for (const key of reflect.getOwnMetadataKeys?.(from) ?? []) {
    reflect.defineMetadata(key, reflect.getOwnMetadata(key, from), to);
  }
}
