import { identityOf, type AnyClass, type Identity } from '@specbean/conditions';
import type { TypeSubject } from './declared-types.js';
import type { Access } from './routing.js';
import type { Interaction } from './interaction.js';
import type { MockSession } from './session.js';
import { SmallMap } from './small-map.js';

export type DoubleKind = 'mock' | 'stub' | 'spy';

/** The key under which a call of the mock itself is received. */
export const CALL = Symbol('call');
/** The key under which `new` is received. */
export const CONSTRUCT = Symbol('new');

/** A use of a mock that no response covers. */
export interface MockCall {
  /** The member's name; undefined if the mock itself was called. */
  readonly member: PropertyKey | undefined;
  readonly kind: 'call' | 'get' | 'set';
  readonly args: readonly unknown[];
  /** The object that the call was made on. */
  readonly self: unknown;
}

/** How a double is put into real objects. */
export interface Installation {
  /** Patches them, and gives the function that undoes it. */
  install(): () => void;
  /** Makes sure that uses of the member will be seen, or throws. */
  cover(key: PropertyKey, asMethod: boolean): void;
  /** Likewise, but only if the real object has that member; it never throws. */
  coverOwn?(key: PropertyKey): void;
}

/** What a double has learnt in one iteration. */
export interface Memory {
  /** Members that interactions name, and whether that showed them to be methods or properties. */
  readonly declared: SmallMap<'method' | 'property' | Interaction>;
  written: Map<PropertyKey, unknown> | undefined;
  /** The stubs that it has answered with. */
  offspring: Map<string, object> | undefined;
}

const LABELS = { mock: 'Mock', stub: 'Stub', spy: 'Spy' };

/** The state behind a mock, stub or spy. Calls and interactions are its session's, and go with it. */
export class Double implements Identity {
  readonly kind: DoubleKind;
  readonly type: AnyClass | undefined;
  readonly detached: boolean;
  #name: string | undefined;
  isNamed = false;
  /** It is detached only because no iteration was running when it was made, and joins each that uses it. */
  attachesItself = false;
  /** What the user holds. */
  object!: object;
  session: MockSession | undefined = undefined;
  memory: Memory | undefined = undefined;
  /** Of a detached double: the interactions declared at its creation, and the doubles made along with it. */
  templates: Interaction[] | undefined = undefined;
  companions: Double[] | undefined = undefined;
  installation: Installation | undefined = undefined;
  uninstall: (() => void) | undefined = undefined;
  /** Of a spy that fronts other objects: is told of each member that an interaction names. */
  onNamed: ((key: PropertyKey) => void) | undefined = undefined;
  /** It is a spy that nobody asked for by name, so another may be put on its object. */
  isImplied = false;
  /** Another double gave it as an answer, so whoever asked may have kept it. */
  wasAnswer = false;
  defaultResponse: ((call: MockCall) => unknown) | 'empty' | undefined = undefined;
  subject: TypeSubject | undefined = undefined;
  /** The function that a spy on a function calls. */
  realFunction: Function | undefined = undefined;
  /** Whether it is a stub that was given for a value of unknown type. */
  isDummy = false;
  /** With no class it may stand for a function, unless its type is known to be none. */
  isCallable = true;

  constructor(kind: DoubleKind, type: AnyClass | undefined, name: string | undefined, detached: boolean) {
    this.kind = kind;
    this.type = type;
    this.detached = detached;
    this.#name = name;
  }

  get name(): string {
    return this.#name ?? (this.type?.name || this.kind);
  }

  set name(name: string) {
    this.#name = name;
  }

  get label(): string {
    return this.name === this.kind ? LABELS[this.kind] : `${LABELS[this.kind]}(${this.name})`;
  }

  /** The session that it records calls in, if that is still open. */
  get liveSession(): MockSession | undefined {
    return this.session?.isOpen ? this.session : undefined;
  }

  /** What it knows in this iteration. It is forgotten when the iteration ends. */
  remember(): Memory {
    if (!this.memory) {
      this.memory = { declared: new SmallMap(), written: undefined, offspring: undefined };
      this.liveSession?.enlist(this);
    }
    return this.memory;
  }

  keepWritten(key: PropertyKey, value: unknown): void {
    if (this.liveSession) (this.remember().written ??= new Map()).set(key, value);
  }
}

/** Interactions are mostly declared on the mock that was just made, which so is known without a look-up. */
let latest: Double | undefined;

export function noteLatest(double: Double | undefined): void {
  latest = double;
}

export function doubleOf(value: unknown): Double | undefined {
  if (latest && value === latest.object) return latest;
  const identity = identityOf(value);
  return identity instanceof Double ? identity : undefined;
}

export function noteAsAnswer(value: unknown): void {
  const double = doubleOf(value);
  if (double && !double.detached && !double.installation) double.wasAnswer = true;
}

export function mockCallOf({ key, kind, args, self }: Access): MockCall {
  return { member: key === CALL ? undefined : key === CONSTRUCT ? 'new' : key, kind, args, self };
}
