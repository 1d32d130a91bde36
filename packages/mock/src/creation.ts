import { isObject, printValue, setIdentity, type AnyClass } from '@specbean/conditions';
import { refuseAbandoned } from './abandonment.js';
import { answer } from './answering.js';
import { join } from './attachment.js';
import { isAsyncFunction, isClass } from './class-members.js';
import { hasTypeLookup, type InjectionPoint } from './declared-types.js';
import { relayMethods } from './diversion.js';
import { Double, doubleOf, type DoubleKind } from './double.js';
import type { DoubleFactory, MockOptions, SpyFactory, SpyOptions } from './factory-types.js';
import { inClass, inObject, inPrototype } from './installations.js';
import { createProxy } from './proxy.js';
import { declareAtCreation, detachedInCreation } from './registration.js';
import { activeSession, type MockSession } from './session.js';
import { takingSite, type Site } from './site.js';

/**
 * Makes a double whose calls can be counted: `Mock(Class)` or `Mock<Interface>()`. Unstubbed methods return
 * `undefined`, or a resolved promise if they are `async`, or abstract and declared to give one.
 */
export const Mock = factory('mock', false) as DoubleFactory;

/** Makes a double that only answers. Unstubbed methods return an empty value of their declared type. */
export const Stub = factory('stub', false) as DoubleFactory;

/** Watches a real object, a function, or a new instance of a class. Unstubbed methods do their real work. */
export const Spy = factory('spy', false) as SpyFactory;

/** Makes doubles that outlive an iteration. They answer and record only while attached to one. */
export const detached = {
  /** Makes a mock that is in force only while attached. */
  Mock: factory('mock', true) as DoubleFactory,
  /** Makes a stub that is in force only while attached. */
  Stub: factory('stub', true) as DoubleFactory,
  /** Makes a spy that is in force only while attached. */
  Spy: factory('spy', true) as SpyFactory,
} as const;

/** Makes a double for a bean. A spy made so has no object of its own: it fronts those whose accesses it receives. */
export function createDouble(options: {
  kind: DoubleKind;
  type?: AnyClass;
  name: string;
  detached?: boolean;
  /** Where its type is declared, for when it has no class or the class does not tell. */
  injectedAt?: () => readonly InjectionPoint[];
  /** Is told of each member that an interaction names. */
  onNamed?: (key: PropertyKey) => void;
}): object {
  const { kind, type, name, injectedAt } = options;
  const double = new Double(kind, type, name, options.detached === true || !activeSession());
  double.isNamed = true;
  double.onNamed = options.onNamed;
  if (injectedAt) double.subject = { injectedAt };
  createProxy(double, answer);
  if (!double.detached) join(activeSession()!, double);
  return double.object;
}

/** Spies on a part of a spied object. The user may still put a spy of their own on it. */
export function spyOnPart(part: object, name: string): void {
  if (!doubleOf(part)) doubleOf(Spy(part, { name }))!.isImplied = true;
}

interface Request {
  readonly subject: unknown;
  readonly options: SpyOptions;
  readonly declare: ((mock: never) => unknown) | undefined;
}

const CALLERS = { mock: 'Mock', stub: 'Stub', spy: 'Spy' };
const OPTIONS = ['name', 'defaultResponse', 'global', 'statics', 'constructors'] satisfies (keyof MockOptions)[];
const NO_OPTIONS: SpyOptions = {};

/** Not an arrow, so that `new Mock()` works too. */
function factory(kind: DoubleKind, isDetached: boolean): unknown {
  return takingSite(
    (site) =>
      function (...args: unknown[]) {
        const isPlain =
          kind === 'mock' && !isDetached && args.length === 1 && isClass(args[0]) && !detachedInCreation();
        const session = isPlain && activeSession();
        if (session) return plainMock(args[0] as AnyClass, session);
        const request = readRequest(kind, args);
        const { subject, options } = request;
        // Capturing is dear, and a mock of a class seldom needs more of its type than the class can lead to.
        const needsSite = hasTypeLookup() && (kind === 'stub' || !isClass(subject) || options !== NO_OPTIONS);
        return build(kind, isDetached, request, needsSite ? site() : undefined);
      },
  );
}

/** What `build` comes to for `Mock(Class)` in an iteration, which is most mocks. */
function plainMock(type: AnyClass, session: MockSession): object {
  const double = new Double('mock', type, undefined, false);
  createProxy(double, answer);
  join(session, double);
  return double.object;
}

function build(kind: DoubleKind, isDetached: boolean, request: Request, site: Site | undefined): object {
  const { subject, options, declare } = request;
  const session = activeSession();
  if (!session) refuseAbandoned(`${CALLERS[kind]}()`);
  const owner = detachedInCreation();
  const isOfClass = options.statics || options.constructors;
  const type = isOfClass ? undefined : typeOf(subject, options);
  const name = options.name ?? (typeof subject === 'function' && !type ? subject.name || undefined : undefined);
  const double = new Double(kind, type, name, isDetached || !session || owner !== undefined);
  double.isNamed = options.name !== undefined || Boolean(isOfClass);
  double.attachesItself = double.detached && !isDetached && !owner;
  double.defaultResponse = options.defaultResponse;
  if (site) double.subject = { site };
  embody(double, subject, options);
  if (owner) (owner.companions ??= []).push(double);
  if (!double.detached) join(session!, double);
  if (declare) declareAtCreation(double, declare);
  return double.object;
}

/** Gives the double its object. */
function embody(double: Double, subject: unknown, options: SpyOptions): void {
  const { statics = false, constructors = false } = options;
  if (statics || constructors) {
    inhabit(double, subject as object);
    double.installation = inClass(double, subject as AnyClass, statics, constructors);
  } else if (options.global) {
    double.installation = inPrototype(double, subject as AnyClass);
    createProxy(double, answer);
  } else if (double.kind !== 'spy') {
    createProxy(double, answer);
  } else if (typeof subject === 'function' && !double.type) {
    double.realFunction = subject;
    createProxy(double, answer);
  } else {
    const object = (typeof subject === 'function' ? Reflect.construct(subject, options.args ?? []) : subject) as object;
    inhabit(double, object);
    double.installation = inObject(double, object);
    if (double.detached) relayMethods(object);
  }
  if (double.detached && double.installation) setIdentity(double.object, double);
}

function inhabit(double: Double, object: object): void {
  const present = doubleOf(object);
  if (present && !present.isImplied && (present.liveSession || !present.installation)) {
    throw new TypeError(
      `${present.label === 'Spy' ? 'This object' : present.label} is a ${present.kind} already. Declare the interactions on it as it is.`,
    );
  }
  double.object = object;
}

function typeOf(subject: unknown, options: SpyOptions): AnyClass | undefined {
  if (typeof subject === 'function') return options.args || options.global || isClass(subject) ? subject : undefined;
  const type: unknown = isObject(subject) && Reflect.getPrototypeOf(subject)?.constructor;
  return typeof type === 'function' && type.name !== 'Object' ? type : undefined;
}

/** The arguments are a subject, options and a callback, in this order, and each may be left out. */
function readRequest(kind: DoubleKind, args: unknown[]): Request {
  const caller = CALLERS[kind];
  const [first] = args;
  const hasSubject = kind === 'spy' || isClass(first);
  if ((args.length > 0 || hasSubject) && !isObject(first)) {
    const hint =
      first === undefined && args.length > 0 ? ' If that is an imported class, look for an import cycle.' : '';
    const wanted =
      kind === 'spy' ? 'an object, a class or a function' : `a class, or none as in ${caller}<Interface>()`;
    throw new TypeError(`${caller}() needs ${wanted}, but got ${printValue(first)}.${hint}`);
  }
  if (kind === 'spy' && typeof first === 'function' && !isClass(first) && doubleOf(first)) {
    throw new TypeError(`${printValue(first)} is a mock already. Declare the interactions on it as it is.`);
  }
  let next = hasSubject ? 1 : 0;
  const options = typeof args[next] === 'object' && args[next] ? (args[next++] as SpyOptions) : NO_OPTIONS;
  const declare = typeof args[next] === 'function' ? (args[next++] as Request['declare']) : undefined;
  if (args.length > next && args.slice(next).some((arg) => arg !== undefined)) {
    throw new TypeError(`${caller}() takes options and then a callback, but got ${printValue(args.slice(next))} too.`);
  }
  if (declare && (declare.length > 1 || isAsyncFunction(declare) || doubleOf(declare))) {
    throw new TypeError(
      `${caller}() got ${printValue(declare)} in place of a callback that declares interactions, which takes the mock ` +
        `and is not async. To stand in for a function, write ${caller}<typeof fn>().`,
    );
  }
  const subject = hasSubject ? first : undefined;
  if (options !== NO_OPTIONS) checkOptions(caller, subject, options);
  return { subject, options, declare };
}

function checkOptions(caller: string, subject: unknown, options: SpyOptions): void {
  const fail = (problem: string): never => {
    throw new TypeError(`${caller}() ${problem}.`);
  };
  const known: string[] = caller === 'Spy' ? [...OPTIONS, 'args'] : OPTIONS;
  if (Array.isArray(options) || (Reflect.getPrototypeOf(options)?.constructor.name ?? 'Object') !== 'Object') {
    fail(`got ${printValue(options, 80)} in place of its options. To watch a real object, use Spy(object)`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) fail(`has no option "${unknown}". Its options are ${known.join(', ')}`);
  const { name, defaultResponse, global, statics, constructors, args } = options;
  if (name !== undefined && (typeof name !== 'string' || !name)) fail('needs a text as its name');
  if (defaultResponse !== undefined && defaultResponse !== 'empty' && typeof defaultResponse !== 'function') {
    fail(`needs a function or 'empty' as its defaultResponse, but got ${printValue(defaultResponse)}`);
  }
  if (args !== undefined && !Array.isArray(args)) fail("needs an array of the constructor's arguments as args");
  if ((global || statics || constructors || args) && !(typeof subject === 'function' && subject.prototype)) {
    fail('needs a class for the options global, statics, constructors and args');
  }
  if (global && (statics || constructors)) {
    fail('makes one double for the instances and another for the class. Call it once with global, and once without');
  }
  if (args && (global || statics || constructors)) fail('constructs nothing with these options, so it takes no args');
}
