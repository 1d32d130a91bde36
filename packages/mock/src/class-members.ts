import { types } from 'node:util';
import { prototypesOf, type AnyClass } from '@specbean/conditions';

/** What a class shows of one of its members at run time. */
export interface ClassMember {
  readonly nature: 'method' | 'property';
  readonly isAsync: boolean;
  /** Missing for a field, which only instances have. */
  readonly descriptor?: PropertyDescriptor;
}

const known = new WeakMap<AnyClass, Map<PropertyKey, ClassMember | undefined>>();

/** Those written with `class`, which nothing can turn into a plain function. */
const classes = new WeakSet<Function>();

/** Gives undefined for abstract members, and for fields whose initialiser does not show what they are. */
export function classMember(type: AnyClass | undefined, key: PropertyKey): ClassMember | undefined {
  if (!type) return undefined;
  let members = known.get(type);
  if (!members) known.set(type, (members = new Map()));
  const member = members.get(key);
  if (member || members.has(key)) return member;
  members.set(key, examine(type, key));
  return members.get(key);
}

/** The member as the object or one of its classes defines it now. */
export function descriptorOf(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const owner = [object, ...prototypesOf(object)].find((each) => Object.hasOwn(each, key));
  return owner && Reflect.getOwnPropertyDescriptor(owner, key);
}

/** The decorator metadata of a member, boxed because `void` is recorded as undefined. */
export function metadataOf(type: AnyClass | undefined, name: string, key: PropertyKey): { value: unknown } | undefined {
  type Read = (name: string, target: unknown, key: PropertyKey) => unknown;
  const { hasMetadata, getMetadata } = Reflect as { hasMetadata?: Read; getMetadata?: Read };
  return type && hasMetadata?.(name, type.prototype, key)
    ? { value: getMetadata?.(name, type.prototype, key) }
    : undefined;
}

/** A decorator such as `@bind` puts a getter in a method's place. Only a method has a return type in its metadata. */
export function isBoundByDecorator(type: AnyClass | undefined, key: PropertyKey): boolean {
  const isGetter = type !== undefined && descriptorOf(type.prototype as object, key)?.get !== undefined;
  return isGetter && metadataOf(type, 'design:returntype', key) !== undefined;
}

/** Whether the function is a class, as opposed to a callback or a function to spy on. */
export function isClass(value: unknown): value is AnyClass {
  if (typeof value !== 'function') return false;
  if (classes.has(value)) return true;
  const prototype = Reflect.getOwnPropertyDescriptor(value, 'prototype');
  if (!prototype?.value || types.isGeneratorFunction(value)) return false;
  if (!prototype.writable) classes.add(value);
  return !prototype.writable || /^\p{Lu}/u.test(value.name) || Reflect.ownKeys(prototype.value as object).length > 1;
}

function examine(type: AnyClass, key: PropertyKey): ClassMember | undefined {
  const descriptor = descriptorOf(type.prototype as object, key);
  if (!descriptor) return examineField(type, key);
  const method: unknown = descriptor.value;
  const returnsPromise = metadataOf(type, 'design:returntype', key)?.value === Promise;
  if (isBoundByDecorator(type, key)) return { nature: 'method', isAsync: returnsPromise };
  if (typeof method !== 'function') return { nature: 'property', isAsync: false, descriptor };
  const isAsync = returnsPromise || isAsyncFunction(method);
  return { nature: 'method', isAsync, descriptor };
}

/** Also one that was compiled for an older target, or that a diversion stands in front of. */
export function isAsyncFunction(method: Function): boolean {
  if ((method as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') return true;
  return /^[^{]*\{\s*return [\w.(, ]*_(?:_awaiter|_async|async_to_generator)\b/.test(sourceOf(method));
}

/** No constructor may run, so a field is known only from metadata and from the class's text. */
function examineField(type: AnyClass, key: PropertyKey): ClassMember | undefined {
  const declared = metadataOf(type, 'design:type', key)?.value;
  if (declared && declared !== Object && declared !== Function) return { nature: 'property', isAsync: false };
  if (typeof key !== 'string' || !/^\w+$/.test(key)) return undefined;
  const prototype = type.prototype as object;
  const source = [prototype, ...prototypesOf(prototype)].map((each) => sourceOf(each.constructor)).join('\n');
  const assignment = String.raw`(?:\bthis\.|[;{}]\s*)${key}\s*=\s*`;
  if (new RegExp(String.raw`${assignment}async\b`).test(source)) return { nature: 'method', isAsync: true };
  const isData = new RegExp(String.raw`${assignment}(?:[-\d'"\x60[{]|(?:true|false|new)\b)`).test(source);
  return isData ? { nature: 'property', isAsync: false } : undefined;
}

function sourceOf(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : '';
}
