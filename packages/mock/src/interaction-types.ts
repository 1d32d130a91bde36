// The types of the chain after `calls(…)` and `on(…)`.
import type { ForeignMatcher } from '@specbean/conditions';

// oxlint-disable-next-line typescript/no-explicit-any -- with `_` or a pattern, nothing is known of the method
type Unchecked = any;

type OneOrMore<T> = undefined extends T ? T[] : [T] extends [void] ? T[] : [T, ...T[]];
type Resolved<R> = unknown extends R ? unknown : R extends PromiseLike<infer Value> ? Value : never;
type IfAsync<R, Args> = [Resolved<R>] extends [never] ? [notAPromise: never] : Args;

/** The responses to a call with arguments `A` and result `R`. They chain: each serves one call, and the last repeats. */
export interface Responses<A extends readonly unknown[], R> {
  /** Returns the values, one a call. */
  returns(...values: OneOrMore<R>): Responses<A, R>;
  /** Returns promises of the values, one a call. */
  resolves(...values: IfAsync<R, OneOrMore<Resolved<R>>>): Responses<A, R>;
  /** Throws the error. */
  throws(error: unknown, ...more: unknown[]): Responses<A, R>;
  /** Returns a promise that is rejected with the error. */
  rejects(...errors: IfAsync<R, [error: unknown, ...more: unknown[]]>): Responses<A, R>;
  /** Computes the result from the call's arguments. */
  answers(compute: (...args: A) => R): Responses<A, R>;
  /** Of an overloaded method, it may take the arguments of just one overload. */
  answers(compute: A extends unknown ? (...args: A) => R : never): Responses<A, R>;
  /** Calls the real method, with the call's arguments or with these. */
  callsReal(...args: A | []): Responses<A, R>;
  /** Returns what a `Stub` would: an empty value of the declared type. */
  returnsDefault(): Responses<A, R>;
}

type WithForeign<A> = { [K in keyof A]: A[K] | ForeignMatcher };

/** Each start of the parameter list, followed by `...rest`. */
type WithRest<A extends readonly unknown[], Before extends unknown[] = []> =
  | [...Before, never]
  | (A extends readonly []
      ? never
      : A extends readonly [(infer First)?, ...infer Others]
        ? '0' extends keyof A
          ? WithRest<Others, [...Before, A extends readonly [infer Needed, ...unknown[]] ? Needed : First | undefined]>
          : never
        : never);

type Exact<A extends readonly unknown[], R> = (...args: A) => Responses<A, R>;

/** Tried after all exact signatures, since the first one tried gives a predicate its parameter's type. */
interface Loose<A extends readonly unknown[], R> {
  (...args: Extract<WithForeign<A>, readonly unknown[]>): Responses<A, R>;
  (...args: WithRest<A>): Responses<A, R>;
  // The compiler words its error by the last signature.
  (...args: A): Responses<A, R>;
}

type AnyFunction = (...args: never) => unknown;

/**
 * TypeScript has no way to list overloads but to spell them out. A generic function need not be assignable to what is
 * inferred from it, so any function passes the test.
 */
type OverloadsOf<F> = F extends
  | AnyFunction
  | {
      (...args: infer A1): infer R1;
      (...args: infer A2): infer R2;
      (...args: infer A3): infer R3;
      (...args: infer A4): infer R4;
      (...args: infer A5): infer R5;
      (...args: infer A6): infer R6;
      (...args: infer A7): infer R7;
      (...args: infer A8): infer R8;
    }
  ? [
      ...Genuine<A1, R1>,
      ...Genuine<A2, R2>,
      ...Genuine<A3, R3>,
      ...Genuine<A4, R4>,
      ...Genuine<A5, R5>,
      ...Genuine<A6, R6>,
      ...Genuine<A7, R7>,
      Callable<A8, R8>,
    ]
  : never;

/** For a function with fewer overloads the compiler repeats the first, or in older versions makes up blank ones. */
type Genuine<A, R> = [unknown[], unknown] extends [A, R] ? [] : [Callable<A, R>];

/** A type parameter counts as its constraint, which may be `never`, as `keyof T` is. Such a parameter takes anything. */
type Callable<A, R> = true extends { [K in keyof A]: IsNever<A[K]> }[keyof A & `${number}`]
  ? [{ [K in keyof A]: IsNever<A[K]> extends true ? unknown : A[K] }, IsNever<R> extends true ? unknown : R]
  : [A, R];
type IsNever<T> = [T] extends [never] ? true : false;
type Overload = [args: readonly unknown[], result: unknown];
type AllExact<O> = O extends [infer First extends Overload, ...infer Others]
  ? Exact<First[0], First[1]> & AllExact<Others>
  : unknown;
type AllLoose<O> = O extends [infer First extends Overload, ...infer Others]
  ? Loose<First[0], First[1]> & AllLoose<Others>
  : unknown;

/**
 * `_` fits several overloads, so the responses of each are allowed. The compiler first looks for a signature of which
 * the arguments are subtypes, which for `any` is only this one.
 */
type Ambiguous<O extends Overload[]> = [O[number]] extends [O[0]]
  ? unknown
  : <Given extends unknown[]>(
      ...args: Given &
        (0 extends 1 & Given[number] ? ([Fitting<O[number], Given>] extends [never] ? never : unknown) : never)
    ) => Responses<Fitting<O[number], Given>[0], Fitting<O[number], Given>[1]>;
type Fitting<O extends Overload, Given> = O extends unknown ? ([Given] extends [O[0]] ? O : never) : never;

type Method<F> =
  OverloadsOf<F> extends infer O extends Overload[]
    ? AllExact<O> & Ambiguous<O> & AllLoose<O> & Responses<O[number][0], O[number][1]>
    : never;

/** A property in an interaction. By itself it stands for a read. */
export interface Property<V> extends Responses<[], V> {
  /** Stands for a write of this value. */
  set(value: V | ForeignMatcher): Responses<[V], void>;
}

/** A member of which no type is known. */
export interface AnyMember extends Responses<Unchecked[], unknown>, Pick<Property<unknown>, 'set'> {
  (...args: unknown[]): Responses<Unchecked[], unknown>;
}

/** A method or a property in an interaction. */
export type Member<V> = 0 extends 1 & V
  ? AnyMember
  : [NonNullable<V>] extends [never]
    ? Property<V>
    : [NonNullable<V>] extends [AnyFunction]
      ? Method<NonNullable<V>> & Pick<Property<V>, 'set'>
      : Property<V>;

type Reserved = keyof Responses<[], unknown> | 'then' | 'new';
type Members<T> = { readonly [K in keyof T as K extends Reserved ? never : K]-?: Member<T[K]> };
type Constructor<T> = T extends abstract new (...args: never) => unknown
  ? {
      /** Stands for `new`. */
      readonly new: Method<AsFunction<T>>;
    }
  : unknown;
type AsFunction<C> = C extends {
  new (...args: infer A1): infer R1;
  new (...args: infer A2): infer R2;
  new (...args: infer A3): infer R3;
  new (...args: infer A4): infer R4;
  new (...args: infer A5): infer R5;
  new (...args: infer A6): infer R6;
}
  ? {
      (...args: A1): R1;
      (...args: A2): R2;
      (...args: A3): R3;
      (...args: A4): R4;
      (...args: A5): R5;
      (...args: A6): R6;
    }
  : C extends abstract new (...args: infer A) => infer R
    ? (...args: A) => R
    : never;
type Itself<T> = [T] extends [AnyFunction] ? Method<T> : Responses<Unchecked[], unknown>;

/** What `calls(count, mock)` and `on(mock)` give: the mock's members, to name one. */
export type Target<T> = 0 extends 1 & T
  ? Unchecked
  : Members<NonNullable<T>> & Constructor<NonNullable<T>> & Itself<NonNullable<T>>;
