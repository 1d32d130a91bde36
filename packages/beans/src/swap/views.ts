// A bean that is a proxy serves parts that it does not store, as a Prisma client does its delegates.
import { types } from 'node:util';
import { divert, handlerOf, isDiverted, ownMember, tryToRead, whyNotDivertible } from '@specbean/mock';
import type { Undo } from '../adapter.js';

/** The proxies that the bean serves under keys of its own. */
export function partsOf(bean: object): [key: string, part: object][] {
  if (!types.isProxy(bean)) return [];
  return Object.keys(bean).flatMap((key): [string, object][] => {
    const part: unknown = ownMember(bean, key)?.value;
    const isPart = typeof part === 'object' && types.isProxy(part) && part !== bean;
    return isPart && part === tryToRead(bean, key) ? [[key, part as object]] : [];
  });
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
