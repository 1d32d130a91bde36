// What kind of object a value is. All goes by shape, since a runner's sandbox has built-ins of its own.

/** A class, also an abstract one or one with a private constructor. */
export interface AnyClass<T = unknown> extends Function {
  readonly prototype: T;
}

/** Whether the object is a literal or has no prototype. */
export function isPlain(object: object): boolean {
  const prototype = Reflect.getPrototypeOf(object);
  return prototype === null || (Reflect.getPrototypeOf(prototype) === null && 'isPrototypeOf' in prototype);
}

/** The object's prototypes, nearest first, without `Object.prototype`. */
export function prototypesOf(object: object): object[] {
  const prototypes: object[] = [];
  let prototype = Reflect.getPrototypeOf(object);
  for (; prototype && !Object.hasOwn(prototype, 'isPrototypeOf'); prototype = Reflect.getPrototypeOf(prototype)) {
    prototypes.push(prototype);
  }
  return prototypes;
}

/** The name of the object's class, found without running a getter. */
export function classNameOf(object: object): string {
  for (const prototype of prototypesOf(object)) {
    const type: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    if (typeof type === 'function' && typeof type.name === 'string' && type.name) return type.name;
  }
  return 'Object';
}

/** Own enumerable keys, symbols included. */
export function keysOf(object: object): (string | symbol)[] {
  const keys = Object.keys(object);
  const symbols = Object.getOwnPropertySymbols(object);
  if (symbols.length === 0) return keys;
  return [...keys, ...symbols.filter((key) => Object.prototype.propertyIsEnumerable.call(object, key))];
}

// Taken now, so that comparing or printing a date is no call on a global spy.
// oxlint-disable-next-line typescript/unbound-method
const { getTime, toISOString } = Date.prototype;

export function timeOf(date: Date): number {
  return getTime.call(date);
}

export function isoTextOf(date: Date): string {
  return toISOString.call(date);
}

/** Whether the object is an instance of a built-in class of that name in any realm, as what Node makes is under jest. */
export function isOfBuiltIn(object: object, type: AnyClass): boolean {
  if (!isBuiltIn(type)) return false;
  return (
    (type === Object && Reflect.getPrototypeOf(object) !== null) ||
    prototypesOf(object).some((prototype) => {
      const own: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
      return typeof own === 'function' && own.name === type.name && isBuiltIn(own);
    })
  );
}

function isBuiltIn(type: Function): boolean {
  return Function.prototype.toString.call(type) === `function ${type.name}() { [native code] }`;
}
