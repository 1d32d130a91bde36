import { guardClass, type AdapterHost, type Token } from '@specbean/beans';
import { lay, type Overlay, type Registration } from './internals.js';

/** What the context's function has done. */
export interface Early {
  /** A class that is built without a registration has none. */
  readonly resolved: { token: Token; registration: Registration | undefined; instance: unknown }[];
  readonly registered: Parameters<Overlay['registering']>[];
}

/** Runs the context's function, and notes what it does in any container, since its own is not known yet. */
export async function watching<T>(host: AdapterHost, make: () => Promise<T>): Promise<[T, Early]> {
  const early: Early = { resolved: [], registered: [] };
  const noting = (token: Token, registration: Registration | undefined, build: () => unknown): unknown => {
    for (const type of [token, registration?.provider.useClass]) if (typeof type === 'function') guardClass(type);
    const done = host.building();
    try {
      const instance = build();
      early.resolved.push({ token, registration, instance });
      host.built(instance);
      done(instance);
      return instance;
    } finally {
      done();
    }
  };
  const ended = host.building();
  const lift = lay({
    container: undefined,
    resolving: (_token, _container, resolve) => resolve(),
    unregistered: (token, _optional, _container, build) => noting(token, undefined, build),
    registered: (token, registration, _container, resolve) => noting(token, registration, resolve),
    isReplaced: () => false,
    registering: (...what) => void early.registered.push(what),
  });
  try {
    return [await make(), early];
  } finally {
    lift();
    ended();
  }
}
