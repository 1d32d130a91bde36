import type { AnyClass } from '@specbean/core';
import type { BeanSelector, Token } from '../token.js';

/** A singleton's instance; there is none while it is not built. */
export type Built = { readonly value: unknown } | undefined;

/** Reads the registrations of a container that builds lazily, of whatever type `R` they are. */
export interface Registry<R> {
  /** Those of the container and of its ancestors. */
  all(): Iterable<R>;
  /** False for one of a child container, which may be gone at any time. */
  isLasting(registration: R): boolean;
  /** False for one of an ancestor or of a global container, which others use too. */
  isOwn(registration: R): boolean;
  name(registration: R): string;
  token(registration: R): Token | undefined;
  /** The class that it builds, if that is known. */
  type(registration: R): AnyClass | undefined;
  /** Whether it is one of the bean's, in this container or in a child. */
  isOf(bean: BeanSelector, registration: R): boolean;
  /** Whether the container calls the constructor, and not a factory of the user's. */
  isConstructed(registration: R): boolean;
  /** Whether its factory keeps what it made, where the container cannot forget it. */
  isCaching(registration: R): boolean;
  /** Resolves this very registration. */
  resolve(registration: R): unknown;
  isSingleton(registration: R): boolean;
  instance(registration: R): Built;
  setInstance(registration: R, built: Built): void;
  /** What it asks for: registrations, or a token where there is none. Undefined for a factory, which does not say. */
  dependencies(registration: R): (R | Token)[] | undefined;
  /** Runs the instance's destroy hooks, if it has any. */
  destroyer(registration: R, instance: unknown): (() => unknown) | undefined;
}
