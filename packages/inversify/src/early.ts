import { copiesOfPeer, guardClass, type AdapterHost, type Undo } from '@specbean/beans';
import type { Binding, Internals, Overlay } from './internals.js';
import { isVersion6, version6 } from './version-6.js';
import { version7 } from './version-7.js';

/** What the context's function has done. */
export interface Early {
  readonly resolved: { readonly binding: Binding; readonly instance: unknown }[];
  readonly bound: Parameters<Overlay['bound']>[];
}

let copies: Promise<Internals[]> | undefined;

export function internalsOf(container: object): Internals {
  return isVersion6(container) ? version6(container) : version7(container);
}

/** Runs the context's function, and notes what it does in any container, since its own is not known yet. */
export async function watching<T>(host: AdapterHost, make: () => T): Promise<[Awaited<T>, Early]> {
  const early: Early = { resolved: [], bound: [] };
  const unfinished = new Map<Binding, (instance?: unknown) => void>();
  const overlay: Overlay = {
    show(token, own) {
      const types = [token, ...own.map(({ implementationType }) => implementationType)];
      for (const type of types) if (typeof type === 'function') guardClass(type);
      return own;
    },
    isReplaced: () => false,
    bound: (...what) => void early.bound.push(what),
    begin(binding) {
      if (!unfinished.has(binding)) unfinished.set(binding, host.building());
    },
    end(binding, instance) {
      early.resolved.push({ binding, instance });
      host.built(instance);
      unfinished.get(binding)?.(instance);
      unfinished.delete(binding);
    },
    reuse: (_binding, instance) => host.built(instance),
  };
  const undo: Undo[] = (await (copies ??= loadCopies())).map((each) => each.layEverywhere(overlay));
  undo.push(host.building());
  try {
    return [await make(), early];
  } finally {
    for (const step of [...unfinished.values(), ...undo]) step();
  }
}

/** Versions 6 and 7 have one copy for `require` and one for `import`, and the app may use either. */
async function loadCopies(): Promise<Internals[]> {
  const loaded = (await copiesOfPeer('inversify')) as { Container: new () => object }[];
  return [...new Set(loaded.map(({ Container }) => Container))].map((Container) => internalsOf(new Container()));
}
