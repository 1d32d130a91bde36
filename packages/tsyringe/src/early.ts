import { guardClass, type AdapterHost, type Token } from '@specbean/beans';
import { lay, type Registration } from './internals.js';

/** An instance that the context's function has resolved. A class that is built without a registration has none. */
export interface EarlyInstance {
  readonly token: Token;
  readonly registration: Registration | undefined;
  readonly instance: unknown;
}

/** Runs the context's function, and notes what it resolves in any container, since its own is not known yet. */
export async function watching<T>(host: AdapterHost, make: () => Promise<T>): Promise<[T, EarlyInstance[]]> {
  const early: EarlyInstance[] = [];
  const noting = (token: Token, registration: Registration | undefined, build: () => unknown): unknown => {
    const type = registration ? registration.provider.useClass : token;
    if (typeof type === 'function') guardClass(type);
    const done = host.building();
    try {
      const instance = build();
      early.push({ token, registration, instance });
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
  });
  try {
    return [await make(), early];
  } finally {
    lift();
    ended();
  }
}
