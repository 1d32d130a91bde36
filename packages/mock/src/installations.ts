// The ways in which a double is put into real objects: an instance, a prototype, a class, the holders of a class.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { types } from 'node:util';
import { identityOf, isObject, printValue, setIdentity, standFor, type AnyClass } from '@specbean/conditions';
import { answer } from './answering.js';
import { descriptorOf } from './class-members.js';
import { divert, divertData, divertMissingMethod, divertedAs, undoAll, whyNotDivertible } from './diversion.js';
import { CALL, CONSTRUCT, type Double, type Installation } from './double.js';
import { printMember } from './interaction.js';
import { PatchError } from './members.js';
import { isDiverted } from './routing.js';

/** The engine itself runs on these, so it would be calling itself without end. */
const FOUNDATIONS = new Set<unknown>([
  Object,
  Function,
  Array,
  String,
  Number,
  Boolean,
  Symbol,
  RegExp,
  Error,
  Promise,
  Reflect,
  Map,
  Set,
  WeakMap,
  WeakSet,
]);

/** The double is the object itself, patched in place. */
export function inObject(double: Double, object: object): Installation {
  if (types.isModuleNamespaceObject(object)) {
    refuse('its exports cannot be replaced. Inject the function, or spy on an object that it exports', 'an ES module');
  }
  const obstacle = FOUNDATIONS.has(object) ? 'specbean itself runs on it' : whyNotDivertible(object);
  refuse(
    obstacle && `${obstacle}, and a spy patches its object in place. Use a Mock or a Stub`,
    printValue(object, 80),
  );
  return patching(double, object, true);
}

/** The double receives the calls on every instance of the class. */
export function inPrototype(double: Double, type: AnyClass): Installation {
  const prototype = type.prototype as object;
  refuse(
    FOUNDATIONS.has(type) ? 'specbean itself runs on it' : whyNotDivertible(prototype),
    `all instances of ${type.name}`,
  );
  if (isDiverted(prototype))
    refuse('the class has a global double already. Use that one', `all instances of ${type.name}`);
  return patching(double, prototype, false);
}

/** The double is the class. It receives static calls, or `new`, or both. */
export function inClass(
  double: Double,
  type: AnyClass,
  statics: boolean,
  constructors: boolean | object,
): Installation {
  if (FOUNDATIONS.has(type)) refuse('specbean itself runs on it', type.name);
  if (statics && !Object.isExtensible(type))
    refuse('the class is frozen or sealed', `the static methods of ${type.name}`);
  const members = statics ? patching(double, type, true) : undefined;
  const holders = constructors ? holdersOf(type, constructors) : undefined;
  return {
    install() {
      const undo = [members?.install() ?? claim(double, type), holders && replaceClass(double, type, holders)];
      return () => undo.reverse().forEach((step) => step?.());
    },
    coverOwn: (key) => members?.coverOwn?.(key),
    cover(key, asMethod) {
      if (key === CONSTRUCT && holders) return;
      if (key !== CONSTRUCT && members) return members.cover(key, asMethod);
      const option = key === CONSTRUCT ? 'constructors' : 'statics';
      refuse(`it was not asked for. Add { ${option}: true }`, type.name + printMember(key));
    },
  };
}

function patching(double: Double, object: object, isItself: boolean): Installation {
  let undo: (() => void)[] = [];
  const missing = new Set<PropertyKey>();
  return {
    install() {
      const diversion = naming(double, () => divert(object, (access) => answer(double, access)));
      undo = [diversion, ...(isItself ? [claim(double, object)] : [])];
      return () => naming(double, () => undoAll(undo.reverse()));
    },
    coverOwn(key) {
      const isOpen = isItself && Reflect.getOwnPropertyDescriptor(object, key)?.configurable;
      if (isOpen && !divertedAs(object, key)) undo.push(divertData(object, key));
    },
    cover(key, asMethod) {
      const diverted = divertedAs(object, key);
      if (diverted === 'method' || (diverted && !asMethod)) return;
      if (diverted && missing.has(key)) return void undo.push(divertMissingMethod(object, key));
      const what = double.name + printMember(key);
      if (key === CALL) refuse('only its members are patched', `a call of ${double.name} itself`);
      if (key === CONSTRUCT)
        refuse('that needs the class. Use Spy(Class, { constructors: true }), then on(Class).new', what);
      if (diverted)
        refuse('it is a property of the real object, and no method. Name it without an argument list', what);
      if (!isItself) {
        refuse(
          'it is not on the prototype, and the fields of each instance are out of reach. Spy on the instance',
          what,
        );
      }
      const member = descriptorOf(object, key);
      if (member && !member.configurable && Object.hasOwn(object, key))
        refuse('the property is not configurable', what);
      if (member?.value === undefined) missing.add(key);
      // Data is diverted only on demand, or each of the object's reads of its own fields would count as a call.
      undo.push(naming(double, () => (asMethod && missing.has(key) ? divertMissingMethod : divertData)(object, key)));
    },
  };
}

function naming<T>(double: Double, patching: () => T): T {
  try {
    return patching();
  } catch (error) {
    if (error instanceof PatchError) refuse(`${error.message}. Use a Mock or a Stub`, double.name);
    throw error;
  }
}

/** Makes the object count as the double. */
function claim(double: Double, object: object): () => void {
  const previous = identityOf(object);
  setIdentity(object, double);
  return () => setIdentity(object, previous);
}

type Holder = readonly [owner: object, key: PropertyKey];

function holdersOf(type: AnyClass, given: true | object): Holder[] {
  const modules = (): unknown[] =>
    Object.values(createRequire(join(process.cwd(), 'package.json')).cache).map((each): unknown => each?.exports);
  const owners = given === true ? [globalThis, ...modules()] : [given];
  const holders = owners
    .filter((owner): owner is object => isObject(owner) && !types.isModuleNamespaceObject(owner))
    .flatMap((owner) => keysHolding(owner, type).map((key): Holder => [owner, key]));
  if (holders.length > 0) return holders;
  const searched = given === true ? 'no global and no CommonJS export holds it' : 'the given object does not hold it';
  return refuse(
    `${searched} in a writable property, and the exports of an ES module cannot be replaced. ` +
      'Name the object through which the app reaches the class, { constructors: holder }, or inject a factory',
    `new ${type.name}()`,
  );
}

function keysHolding(owner: object, type: AnyClass): string[] {
  return Object.getOwnPropertyNames(owner).filter((key) => {
    const member = Reflect.getOwnPropertyDescriptor(owner, key);
    // Node defines many globals by a getter that loads them.
    if (member?.set) return key === type.name && member.configurable && Reflect.get(owner, key) === type;
    return member?.value === type && member.writable && key !== 'constructor';
  });
}

function replaceClass(double: Double, type: AnyClass, holders: Holder[]): () => void {
  const replacement: AnyClass = new Proxy(type, {
    construct(_type, args, newTarget) {
      const real = (given: unknown[]): unknown =>
        Reflect.construct(type, given, newTarget === replacement ? type : newTarget);
      // A subclass's call of super() must get its own instance.
      if (newTarget !== replacement || !double.liveSession) return real(args) as object;
      return answer(double, { kind: 'call', key: CONSTRUCT, args, self: type, real }) as object;
    },
    get: (_type, key) => Reflect.get(type, key),
  });
  standFor(replacement, () => type);
  const undo = holders.map(([owner, key]) => {
    const member = Reflect.getOwnPropertyDescriptor(owner, key)!;
    Object.defineProperty(owner, key, { value: replacement, writable: true });
    return () => Object.defineProperty(owner, key, member);
  });
  return () => undo.forEach((step) => step());
}

function refuse(reason: string, what: string): never;
function refuse(reason: string | undefined, what: string): void;
function refuse(reason: string | undefined, what: string): void {
  if (reason) throw new TypeError(`Cannot intercept ${what}: ${reason}.`);
}
