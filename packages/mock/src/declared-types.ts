import type { AnyClass } from '@specbean/conditions';
import { positionsOf, type Position, type Site } from './site.js';
import { unobserved } from './unobserved.js';

/** As much of a declared type as it takes to make an empty value. It is plain JSON, so that it can be cached. */
export type TypeDescription = {
  /** The name of the class, interface, enum or alias, under which a user may have defined a default value. */
  readonly name?: string;
} & (
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'symbol' | 'null' }
  /** Also `void`, and any optional type. */
  | { readonly kind: 'undefined' }
  | { readonly kind: 'array' | 'map' | 'set' | 'record' | 'date' | 'regexp' | 'buffer' | 'iterator' | 'asyncIterator' }
  /** A literal type, or the first member of an enum or of a union of literals. */
  | { readonly kind: 'literal'; readonly value: string | number | boolean }
  | { readonly kind: 'promise'; readonly of: TypeDescription }
  | { readonly kind: 'tuple'; readonly of: readonly TypeDescription[] }
  /** rxjs is loaded as the file `from` would load it. */
  | { readonly kind: 'observable'; readonly from?: string }
  /** The type of the stub itself, as a builder returns it. */
  | { readonly kind: 'self' }
  /** An object or a function. `ref` is the look-up's own handle, which it gets back when asked about a member. */
  | { readonly kind: 'object'; readonly ref?: string }
  | { readonly kind: 'unknown' }
);

/** A method with its return type, or a property with its type. */
export interface MemberDescription {
  readonly kind: 'method' | 'property';
  readonly type: TypeDescription;
}

/** A place where a token is injected, whose declared type is the bean's: a constructor parameter or a field. */
export interface InjectionPoint {
  readonly owner: AnyClass;
  readonly member: number | string | symbol;
}

/** All that is known of where a double's type is declared. */
export interface TypeSubject {
  readonly site?: Site;
  readonly ref?: string;
  readonly token?: string | symbol;
  readonly injectedAt?: () => readonly InjectionPoint[];
}

/** A question about one member of a double's type. Any of the clues may be missing. */
export interface TypeQuery {
  /** Undefined asks about the call signature. */
  readonly member: PropertyKey | undefined;
  /** The number of arguments of the call, to choose among overloads. */
  readonly argumentCount?: number;
  readonly type?: AnyClass;
  /** The `Stub(…)` or `Stub<T>()` call that made the double. */
  readonly createdAt?: Position;
  /** A place in an `on(…).member` or `calls(…).member` chain that names the member. */
  readonly declaredAt?: Position;
  /** From the description of the object that this stub was made for. */
  readonly ref?: string;
  readonly token?: string | symbol;
  readonly injectedAt?: readonly InjectionPoint[];
}

/** Gives undefined if it cannot tell. Each double remembers its answers, but doubles are new in each iteration. */
export type TypeLookup = (query: TypeQuery) => MemberDescription | undefined;

let lookup: TypeLookup | undefined;

/** Plugs in the source of declared types, and gives the function that takes it out again. */
export function useTypeLookup(next: TypeLookup): () => void {
  const previous = lookup;
  lookup = next;
  return () => {
    lookup = previous;
  };
}

export function hasTypeLookup(): boolean {
  return lookup !== undefined;
}

interface Typed {
  readonly type: AnyClass | undefined;
  readonly subject: TypeSubject | undefined;
}

type ByArgumentCount = Map<number | undefined, MemberDescription | undefined>;

const answers = new WeakMap<Typed, Map<PropertyKey | undefined, ByArgumentCount>>();

export function lookUpMember(
  double: Typed,
  member: PropertyKey | undefined,
  argumentCount?: number,
  declaration?: Site,
): MemberDescription | undefined {
  const { type, subject } = double;
  if (!lookup || !(type ?? subject ?? declaration)) return undefined;
  const byMember = answers.get(double) ?? new Map<PropertyKey | undefined, ByArgumentCount>();
  const known: ByArgumentCount = byMember.get(member) ?? new Map();
  if (!known.has(argumentCount) || (declaration && !known.get(argumentCount))) {
    const ask = (): MemberDescription | undefined => {
      const [createdAt] = positionsOf(subject?.site);
      const [declaredAt] = positionsOf(declaration);
      const clues = { type, createdAt, declaredAt, ref: subject?.ref, token: subject?.token };
      return lookup?.({ member, argumentCount, ...clues, injectedAt: subject?.injectedAt?.() });
    };
    known.set(argumentCount, unobserved(ask));
    answers.set(double, byMember.set(member, known));
  }
  return known.get(argumentCount);
}
