import { performance } from 'node:perf_hooks';
import type { AnyClass } from '@specbean/conditions';
import { positionsOf, type Position, type Site } from './site.js';
import { unobserved } from './unobserved.js';

/** As much of a declared type as it takes to make an empty value. It is plain JSON, so that it can be cached. */
export type TypeDescription = {
  /** The name of the class, interface, enum or alias, under which a user may have defined a default value. */
  readonly name?: string;
  /** The look-up's own handle on a class. */
  readonly declaration?: { readonly name: string };
  /** The name is a global's, such as `URL`. */
  readonly isGlobal?: boolean;
} & (
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'symbol' | 'null' }
  /** Also `void`, and any optional type. */
  | { readonly kind: 'undefined'; readonly isOptional?: boolean }
  | { readonly kind: 'array' | 'map' | 'set' | 'record' | 'date' | 'regexp' | 'buffer' | 'iterator' | 'asyncIterator' }
  /** A literal type, or the first member of an enum or of a union of literals. */
  | { readonly kind: 'literal'; readonly value: string | number | boolean; readonly isBigInt?: boolean }
  | { readonly kind: 'promise'; readonly of: TypeDescription }
  | { readonly kind: 'tuple'; readonly of: readonly TypeDescription[] }
  /** rxjs is loaded as the file `from` would load it. */
  | { readonly kind: 'observable'; readonly from?: string }
  /** The type of the stub itself, as a builder returns it. */
  | { readonly kind: 'self' }
  /** `refs` are the look-up's own handles, which it gets back when asked about a member. */
  | { readonly kind: 'object'; readonly refs?: readonly string[]; readonly isCallable?: boolean }
  | { readonly kind: 'unknown' }
);

/** One value, or a `typeof`, `array`, `null` or `any`. With `some` before it or alone, not all such values fit. */
export type Accepted = string | { readonly value: unknown };

export interface OverloadDescription {
  readonly returns: TypeDescription;
  /** Left out where there is no choice to make. */
  readonly takes?: { required: number; parameters: readonly (readonly Accepted[])[]; hasRest: boolean };
}

export interface MemberDescription {
  /** The type of a property. A method has none. */
  readonly value?: TypeDescription;
  readonly overloads: readonly OverloadDescription[];
}

/** A place where a bean is injected, whose declared type is the bean's. */
export interface InjectionPoint {
  /** A class, or a factory function. */
  readonly owner: Function;
  /** The index of a parameter, or the name of a field. */
  readonly member: number | string | symbol;
  /** It gets an array of all such beans. */
  readonly isList?: boolean;
}

/** All that is known of where a double's type is declared, besides its class. */
export interface TypeSubject {
  readonly site?: Site;
  /** From the description of the object that this stub was made for. */
  readonly refs?: readonly string[] | undefined;
  readonly injectedAt?: () => readonly InjectionPoint[];
}

/** A question about one member of a double's type. Any of the clues may be missing. */
export interface TypeQuery extends Omit<TypeSubject, 'site'> {
  /** Undefined asks about the call signature. */
  readonly member: PropertyKey | undefined;
  readonly type?: AnyClass | undefined;
  /** The `Stub(…)` or `Stub<T>()` call that made the double. */
  readonly createdAt?: Position | undefined;
}

/** The source of declared types. */
export interface TypeLookup {
  /** The member as each place declares it: none if it cannot tell, and several for a bean with several consumers. */
  members(query: TypeQuery): readonly MemberDescription[];
  classOf(declaration: object): AnyClass | undefined;
  declares(declaration: object, type: AnyClass): boolean;
}

let source: TypeLookup | undefined;

/** Plugs in the source of declared types, and gives the function that takes it out again. */
export function useTypeLookup(lookup: TypeLookup): () => void {
  const previous = source;
  source = lookup;
  answers = new WeakMap();
  return () => {
    source = previous;
    answers = new WeakMap();
  };
}

export function hasTypeLookup(): boolean {
  return source !== undefined;
}

// Taken now, before a spec can install fake timers.
const now = performance.now.bind(performance);
let lookUpTime = 0;

/** The milliseconds that all look-ups have taken so far. They are the compiler's, so no time limit counts them. */
export function timeInLookUps(): number {
  return lookUpTime;
}

function ask<T>(question: () => T): T {
  const start = now();
  try {
    return unobserved(question);
  } finally {
    lookUpTime += now() - start;
  }
}

interface Typed {
  readonly type: AnyClass | undefined;
  readonly subject: TypeSubject | undefined;
}

const NONE: readonly MemberDescription[] = [];
let answers = new WeakMap<Typed | Site, Map<PropertyKey | undefined, readonly MemberDescription[]>>();

export function lookUpMember(double: Typed, member: PropertyKey | undefined): readonly MemberDescription[] {
  const { type, subject } = double;
  if (!source || !(type ?? subject)) return NONE;
  // Doubles that one place in the source makes without a class are all of one type.
  const owner = (type ? undefined : subject?.site) ?? double;
  let known = answers.get(owner);
  if (!known) answers.set(owner, (known = new Map()));
  let found = known.get(member);
  if (!found) {
    const { site, ...clues } = subject ?? {};
    found = ask(() => source!.members({ member, type, createdAt: positionsOf(site)[0], ...clues }));
    known.set(member, found);
  }
  return found;
}

/** The described class itself, if it can be had. */
export function classOf({ declaration, isGlobal, name = '' }: TypeDescription): AnyClass | undefined {
  const global: unknown = isGlobal && Reflect.get(globalThis, name);
  if (typeof global === 'function' && global.prototype) return global;
  return declaration && ask(() => source?.classOf(declaration));
}

export function isDescribed(type: AnyClass, { declaration }: TypeDescription): boolean {
  return declaration?.name === type.name && ask(() => source?.declares(declaration, type) === true);
}
