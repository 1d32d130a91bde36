import { inspect, types } from 'node:util';
import type { AnyClass } from '@specbean/core';
import { distance } from 'fastest-levenshtein';

/** What a container knows a bean by: a class, an abstract class, a string or a symbol. */
export type Token = AnyClass | string | symbol;

/** Picks some of a token's registrations. */
export interface Narrowing {
  /** inversify: the binding's name. */
  readonly name?: PropertyKey;
  /** inversify: the binding's tag. */
  readonly tag?: { readonly key: PropertyKey; readonly value: unknown };
  /** Nest: the module that provides the bean. */
  readonly module?: AnyClass;
}

/** A token, narrowed or not. Unnarrowed, it means every registration of the token. */
export interface BeanSelector extends Narrowing {
  readonly token: Token;
}

export const NARROWINGS = ['name', 'tag', 'module'] as const;

export function isToken(value: unknown): value is Token {
  return typeof value === 'function' || typeof value === 'string' || typeof value === 'symbol';
}

/** Whether the class itself built the value. A mock or a stand-in only says so. */
export function isBuiltBy(type: AnyClass, value: unknown): boolean {
  return Object(value) === value && !types.isProxy(value) && Object.getPrototypeOf(value) === type.prototype;
}

export function tokenName(token: Token): string {
  if (typeof token === 'function') return token.name || 'an anonymous class';
  return typeof token === 'string' ? `'${token}'` : token.toString();
}

export function beanName({ token, name, tag, module }: BeanSelector): string {
  return [
    tokenName(token),
    name !== undefined && `named ${inspect(name)}`,
    tag && `tagged ${String(tag.key)}: ${inspect(tag.value)}`,
    module && `in ${module.name}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function isNarrowed(bean: BeanSelector): boolean {
  return NARROWINGS.some((key) => bean[key] !== undefined);
}

export function isSameBean(a: BeanSelector, b: BeanSelector): boolean {
  const sameTag = a.tag?.key === b.tag?.key && a.tag?.value === b.tag?.value;
  return a.token === b.token && a.name === b.name && a.module === b.module && sameTag;
}

export function overlaps(a: BeanSelector, b: BeanSelector): boolean {
  return a.token === b.token && (!isNarrowed(a) || !isNarrowed(b) || isSameBean(a, b));
}

/** The known tokens that the user may have meant, nearest first. */
export function tokensNear(token: Token, known: Iterable<Token>): Token[] {
  const wanted = letters(token);
  const scored = [...new Set(known)].map((other): [Token, number] => {
    const name = letters(other);
    const related = isKin(token, other) || (Math.min(name.length, wanted.length) > 3 && contains(name, wanted));
    return [other, Math.min(distance(wanted, name) / Math.max(wanted.length, name.length, 1), related ? 0.3 : 1)];
  });
  const near = scored.filter(([other, score]) => other !== token && score <= 0.4);
  return near.toSorted(([, a], [, b]) => a - b).flatMap(([other], index) => (index < 5 ? [other] : []));
}

/** Whether a known token has the same name, or one that differs by a letter. A class and a string may share one. */
export function isMisspelling(token: Token, known: Iterable<Token>): boolean {
  return [...known].some((other) => {
    const edits = distance(letters(token), letters(other));
    return other !== token && (edits === 0 ? typeof other === typeof token : edits === 1 && letters(other).length > 5);
  });
}

function letters(token: Token): string {
  const text = typeof token === 'function' ? token.name : typeof token === 'symbol' ? token.description : token;
  return (text ?? '').toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function contains(a: string, b: string): boolean {
  return a.includes(b) || b.includes(a);
}

function isKin(a: Token, b: Token): boolean {
  const inherits = (x: object, y: object): boolean => Object.prototype.isPrototypeOf.call(x, y);
  return typeof a === 'function' && typeof b === 'function' && (inherits(a, b) || inherits(b, a));
}
