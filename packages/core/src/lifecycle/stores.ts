// Node can run code in one async context or in another, but has no API to lay one over the other, nor to list the
// stores of one. An AsyncResource holds them: under a symbol for each storage, or from Node 24 in one map.
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';

/** A storage, or its symbol. */
type Key = symbol | AsyncLocalStorage<unknown>;
export type Stores = ReadonlyMap<Key, unknown>;

let isKnown: boolean | undefined;

/** A copy of the present async context. */
export function contextApart(): AsyncResource {
  return new AsyncResource('specbean');
}

/** The stores that were entered between two contexts. Undefined where Node keeps them in some other way. */
export function storesBetween(outer: AsyncResource, inner: AsyncResource): Stores | undefined {
  if (!(isKnown ??= canCarry())) return undefined;
  const [before, after] = [storesOf(outer), storesOf(inner)];
  const changed = [...before.keys(), ...after.keys()].filter((key) => before.get(key) !== after.get(key));
  return new Map(changed.map((key) => [key, after.get(key)]));
}

/** The present context, with these stores. */
export function contextWith(stores: Stores): AsyncResource {
  const context = contextApart();
  if (stores.size === 0) return context;
  return context.runInAsyncScope(() => {
    for (const [key, store] of stores) {
      if (typeof key === 'symbol') Reflect.set(context, key, store);
      else key.enterWith(store);
    }
    return contextApart();
  });
}

function storesOf(resource: AsyncResource): Stores {
  return new Map(
    Object.getOwnPropertySymbols(resource).flatMap((key): [Key, unknown][] => {
      const held: unknown = Reflect.get(resource, key);
      if (key.description === 'context_frame') return [...((held as Stores | undefined) ?? [])];
      return key.description === 'kResourceStore' ? [[key, held]] : [];
    }),
  );
}

function canCarry(): boolean {
  const probe = new AsyncLocalStorage<boolean>();
  const stores = storesOf(probe.run(true, contextApart));
  const isCarried = contextWith(stores).runInAsyncScope(() => probe.getStore() === true);
  probe.disable();
  return isCarried;
}
