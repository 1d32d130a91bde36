import type { AnyClass } from '@specbean/conditions';
import type { MockCall } from './double.js';

/** Options of `Mock`, `Stub` and `Spy`. */
export interface MockOptions {
  /** What it is called in failures. By default that is the spec's field that holds it, or else its class. */
  readonly name?: string;
  /** Answers the calls that have no response: a function, or `'empty'` for the answers of a stub. */
  readonly defaultResponse?: ((call: MockCall) => unknown) | 'empty';
  /** Intercepts the methods and accessors of all instances of the class, for one iteration. */
  readonly global?: boolean;
  /** Intercepts the static members of the class, for one iteration. Declare them with `on(Class)`. */
  readonly statics?: boolean;
  /**
   * Intercepts `new`, for one iteration, where the class is reached through a global, a CommonJS export, or a
   * property of the object given here. Declare it with `on(Class).new(…)`.
   */
  readonly constructors?: boolean | object;
}

/** Options of `Spy`. */
export interface SpyOptions<A extends readonly unknown[] = readonly unknown[]> extends MockOptions {
  /** The arguments of the constructor. */
  readonly args?: A;
}

/** Declares interactions as the double is made. */
type Declare<T> = (mock: T) => unknown;
type OfClass = MockOptions & ({ readonly statics: true } | { readonly constructors: true | object });
type ArgumentsOf<C> = C extends abstract new (...args: infer A) => unknown ? A : unknown[];
type InstanceOf<C extends AnyClass> = C['prototype'];

/** The signatures of `Mock` and `Stub`. */
export interface DoubleFactory {
  <T = unknown>(typeOrDeclare?: AnyClass<T> | Declare<T>): T;
  <C extends AnyClass>(type: C, options: OfClass, declare?: Declare<C>): C;
  <T>(typeOrOptions: AnyClass<T> | MockOptions, declare?: Declare<T>): T;
  <T>(type: AnyClass<T>, options: MockOptions, declare?: Declare<T>): T;
}

/** A class gives its instance; an object or a function gives itself. */
type Spied<S> = S extends abstract new (...args: never) => unknown
  ? S extends AnyClass
    ? InstanceOf<S>
    : never
  : S extends (...args: never) => unknown
    ? S
    : S extends AnyClass
      ? InstanceOf<S>
      : S;

/** The signatures of `Spy`. */
export interface SpyFactory {
  <C extends AnyClass>(type: C, options: OfClass, declare?: Declare<C>): C;
  <S extends object>(subject: S, options?: SpyOptions<ArgumentsOf<S>>, declare?: Declare<Spied<S>>): Spied<S>;
  <S extends object>(subject: S, declare: Declare<Spied<S>>): Spied<S>;
}
