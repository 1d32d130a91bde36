import type { AnyClass } from '@specbean/core';
import {
  attach,
  createDouble,
  currentSession,
  describeMock,
  refuseAbandoned,
  type InjectionPoint,
} from '@specbean/mock';
import { isPrimitive, type Replacement } from '../swap/replacement.js';
import { createStandIn, shapeFor, type Question, type Shape } from '../swap/stand-in.js';
import { beanName, type BeanSelector } from '../token.js';

/** A bean that an app was booted without: its consumers hold a stand-in, or a primitive, for the app's whole life. */
export class Pin {
  readonly handedOut: unknown;
  /** What the stand-in forwards to; a stub if there is none. */
  replacement: Replacement | undefined;
  readonly #shape: Shape | 'primitive';
  readonly #type: AnyClass | undefined;
  readonly #stub: object;
  readonly #label: string;

  constructor(
    readonly bean: BeanSelector,
    replacement: Replacement | undefined,
    hidden: readonly PropertyKey[],
    used: (pin: Pin, exchanged: unknown[], member?: string) => void,
    asked: (question: Question, ask: () => unknown) => unknown,
    injectedAt: () => InjectionPoint[],
  ) {
    const name = beanName(bean);
    this.#label = `The bean ${name}`;
    const type = (this.#type = typeof bean.token === 'function' ? bean.token : undefined);
    this.#stub = createDouble({ kind: 'stub', type, name, detached: true, injectedAt });
    this.replacement = replacement;
    const value = this.#needsValue(replacement) ? replacement.value() : this.#stub;
    const shape = shapeFor(value, type);
    this.#shape = isPrimitive(value) ? 'primitive' : shape;
    this.handedOut = isPrimitive(value)
      ? value
      : createStandIn({
          name,
          shape,
          type,
          hidden,
          target: () => this.#target(),
          used: (values, member) => used(this, values, member),
          asked,
        });
  }

  /** Whether the consumers' stand-in can pass for this replacement. */
  fits(replacement: Replacement | undefined): boolean {
    const value = this.#needsValue(replacement) ? replacement.value() : this.#stub;
    if (this.#shape === 'primitive' || isPrimitive(value)) return Object.is(value, this.handedOut);
    if (this.#shape === shapeFor(value, this.#type)) return true;
    // Nobody minds the `typeof` of a bean whose methods are called, as they do that of data.
    return this.#shape !== 'array' && (describeMock(value) !== undefined || isService(value));
  }

  /** A class token is taken to stand for an object, which spares running initialisers before the first iteration. */
  #needsValue(replacement: Replacement | undefined): replacement is Replacement {
    return replacement?.field !== undefined && !this.#type;
  }

  #target(): unknown {
    refuseAbandoned(this.#label);
    if (this.replacement?.field) return this.replacement.value();
    if (currentSession()) attach(this.#stub);
    return this.#stub;
  }
}

function isService(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  return (
    Object.getPrototypeOf(value) !== Object.prototype || Object.values(value).some((each) => typeof each === 'function')
  );
}
