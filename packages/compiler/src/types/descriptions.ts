// What the look-up tells the mock engine. The two do not know each other: src/register.ts checks that they agree.

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Where a class is declared. */
export interface ClassDeclaration {
  readonly file: string;
  readonly name: string;
  readonly lines: readonly [first: number, last: number];
  readonly isTopLevel: boolean;
}

export type SimpleKind =
  | ('string' | 'number' | 'boolean' | 'bigint' | 'symbol' | 'null' | 'undefined' | 'self' | 'unknown')
  | ('array' | 'map' | 'set' | 'record' | 'date' | 'regexp' | 'buffer' | 'iterator' | 'asyncIterator');

export type Description = {
  readonly name?: string;
  readonly declaration?: ClassDeclaration;
  readonly isGlobal?: boolean;
} & (
  | { readonly kind: SimpleKind }
  /** It may be undefined, and may be more. */
  | { readonly kind: 'undefined'; readonly isOptional: true }
  | { readonly kind: 'literal'; readonly value: string | number | boolean; readonly isBigInt?: boolean }
  | { readonly kind: 'promise'; readonly of: Description }
  | { readonly kind: 'tuple'; readonly of: readonly Description[] }
  | { readonly kind: 'observable'; readonly from: string }
  | { readonly kind: 'object'; readonly refs: readonly string[]; readonly isCallable: boolean }
);

/** One value, or a `typeof`, `array`, `null` or `any`. With `some` before it or alone, not all such values fit. */
export type Accepted = string | { readonly value: string | number | boolean };

export interface Overload {
  readonly returns: Description;
  /** Left out where there is no choice to make. */
  readonly takes?: {
    readonly required: number;
    readonly parameters: readonly (readonly Accepted[])[];
    readonly hasRest: boolean;
  };
}

export interface Member {
  /** The type of a property. A method has none. */
  readonly value?: Description;
  readonly overloads: readonly Overload[];
}

/** A member by its name, a symbol member by the symbol's description, or null for the call signature. */
export type MemberKey = string | { readonly symbol: string } | null;

/** A class or function of the running program. In JavaScript with no source map, the place is in that file. */
export interface Definition extends Place {
  readonly name: string;
  readonly isClass: boolean;
}

/** The way to a type, as plain JSON. */
export type Route =
  /** What the `Stub(…)` or `Mock(…)` there gives, which must be the class of that name if there is one. */
  | { readonly by: 'call'; readonly at: Place; readonly className?: string }
  | { readonly by: 'class'; readonly of: Definition }
  /** A constructor's or factory's parameter, or a field. */
  | {
      readonly by: 'injection';
      readonly into: Definition;
      readonly at: number | MemberKey;
      readonly isList: boolean;
      readonly className?: string;
    }
  /** The nth object in the description of a member. */
  | { readonly by: 'member'; readonly of: Route; readonly key: MemberKey; readonly nth: number };

/** The file whose project has the route's type. */
export function fileOf(route: Route): string {
  if (route.by === 'member') return fileOf(route.of);
  return (route.by === 'call' ? route.at : route.by === 'class' ? route.of : route.into).file;
}
