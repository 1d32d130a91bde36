// What a bean that is a proxy may hide: parts that it serves and does not store, and the object that it forwards to.
import { types } from 'node:util';
import {
  isMethod,
  isWrapper,
  ancestorsOf,
  divert,
  guardClassOf,
  handle,
  handlerOf,
  isDiverted,
  ownMember,
} from '@specbean/mock';
import { receiverOf, tryToRead, whyNotDivertible } from '@specbean/mock';
import type { Undo } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import type { BeanSelector } from '../token.js';
import { ownMembers } from './holder-fields.js';

/** For each front, the proxy that it stands before. */
const fronts = new WeakMap<object, object>();

/** The proxies that the bean serves under keys of its own, as a Prisma client does its delegates. */
export function partsOf(bean: object): [key: string, part: object][] {
  if (!types.isProxy(bean)) return [];
  return Object.keys(bean).flatMap((key): [string, object][] => {
    const isStored = Reflect.getOwnPropertyDescriptor(bean, key)?.value !== undefined;
    const part: unknown = isStored ? undefined : ownMember(bean, key)?.value;
    const isPart = typeof part === 'object' && types.isProxy(part) && part !== bean;
    return isPart && part === tryToRead(bean, key) ? [[key, part as object]] : [];
  });
}

/** A proxy may hide its class, which the token still tells. For such a bean, this gives an empty instance of the class. */
export function blankInstanceFor({ token }: BeanSelector, proxy: unknown): object | undefined {
  if (!types.isProxy(proxy) || typeof token !== 'function') return undefined;
  return Object.create(token.prototype as object) as object;
}

/** Whether each method of the bean's class that the proxy gives is a guard, so that it needs no patch for those. */
export function givesGuards(bean: BeanSelector, proxy: unknown): boolean {
  const blank = blankInstanceFor(bean, proxy);
  if (!blank) return false;
  const methods = ancestorsOf(blank).flatMap(ownMembers);
  const given = methods
    .filter(([key, member]) => key !== 'constructor' && isMethod(member))
    .map(([key]) => tryToRead(proxy as object, key));
  return given.length > 0 && given.every((each) => typeof each === 'function' && (isWrapper(each) || receiverOf(each)));
}

/** The object to which a proxy binds the methods that it gives, unless that is another bean. */
export function targetOf(context: BootedContext, bean: object): object | undefined {
  if (!types.isProxy(bean)) return undefined;
  guardClassOf(bean);
  const keys = ancestorsOf(bean).flatMap((each) => Reflect.ownKeys(each));
  const target = keys.map((key) => receiverOf(tryToRead(bean, key))).find(Boolean);
  return target && target !== bean && !context.instances.has(target) && !isDiverted(target) ? target : undefined;
}

/**
 * A callback may get another view of the bean, with parts of its own, as that of a transaction does. This gives the
 * arguments with callbacks that send the calls on such a part to the spy on the bean's.
 */
export function withViews(swap: { onRestore(undo: Undo): void }, bean: object, args: unknown[]): unknown[] {
  if (!args.some((arg) => typeof arg === 'function')) return args;
  const spied = partsOf(bean).filter(([, part]) => isDiverted(part));
  if (spied.length === 0) return args;
  const follow = (view: object): void => {
    for (const [key, part] of spied) {
      const [twin, handler] = [tryToRead(view, key), handlerOf(part)];
      if (handler && !whyNotDivertible(twin) && !isDiverted(twin as object))
        swap.onRestore(divert(twin as object, handler));
    }
  };
  const following: ProxyHandler<Function> = {
    apply(callback, self, given: unknown[]): unknown {
      for (const each of given) if (types.isProxy(each)) follow(each as object);
      return Reflect.apply(callback, self, given);
    },
  };
  return args.map((arg) => (typeof arg === 'function' ? new Proxy(arg, following) : arg));
}

/** A proxy for the proxy, whose calls go to the handler that it has at the time. A consumer may keep it. */
export function frontOf(proxy: object): object {
  const front = new Proxy(proxy, {
    get(_proxy, key): unknown {
      const member: unknown = Reflect.get(proxy, key);
      if (typeof member !== 'function' || key === 'constructor' || key === 'then') return member;
      const real = (args: unknown[]): unknown => Reflect.apply(member, proxy, args);
      return (...args: unknown[]) => {
        const handler = handlerOf(proxy);
        return handler ? handle(handler, proxy, { kind: 'call', key, args, self: proxy, real }) : real(args);
      };
    },
    set: (_proxy, key, value) => Reflect.set(proxy, key, value),
  });
  fronts.set(front, proxy);
  return front;
}

/** The proxy itself if the object is its front, or else the object. */
export function behindFront(object: object): object {
  return fronts.get(object) ?? object;
}
