import type { AnyClass } from '@specbean/beans';
import { middlewareBehind, type Graph, type Registration } from './graph.js';
import { metadata } from './internals.js';

const DECORATOR_KEYS = ['__guards__', '__interceptors__', '__pipes__', '__exceptionFilters__'];

const decorated = new WeakMap<AnyClass, object[]>();
const shims = new WeakMap<AnyClass, object>();

/** The guards, interceptors, pipes and filters that the app made with `new`, and gave to Nest as instances. */
export function enhancerInstances(graph: Graph): object[] {
  const config = graph.container.applicationConfig;
  const globals = config
    ? [config.getGlobalGuards(), config.getGlobalInterceptors(), config.getGlobalPipes(), config.getGlobalFilters()]
    : [];
  const hosts = graph.all().flatMap(({ wrapper: { metatype, inject } }) => (metatype && !inject ? [metatype] : []));
  return [...new Set([...globals.flat().filter(isInstance), ...hosts.flatMap(decoratedInstances)])];
}

/**
 * The object to patch for middleware with excluded routes. Nest's subclass tests the route and then calls
 * `super.use`, so this goes between the two classes, and the exclusions hold for a replacement too.
 */
export function middlewareShim(registration: Registration): object | undefined {
  const real = middlewareBehind(registration);
  const subclass = registration.wrapper.metatype;
  if (!real || !subclass) return undefined;
  let shim = shims.get(subclass);
  if (!shim) {
    shims.set(subclass, (shim = Object.create(real.prototype as object) as object));
    Object.setPrototypeOf(subclass.prototype, shim);
  }
  return shim;
}

function decoratedInstances(type: AnyClass): object[] {
  let instances = decorated.get(type);
  if (!instances) {
    const methods = methodsOf(type.prototype as object | undefined);
    const parameters = methods.flatMap(([name]) =>
      Object.values(metadata<Record<string, { pipes?: unknown[] }>>('__routeArguments__', type, name) ?? {}),
    );
    const targets = [type, ...methods.map(([, method]) => method)];
    const bound = targets.flatMap((target) => DECORATOR_KEYS.flatMap((key) => metadata<unknown[]>(key, target) ?? []));
    decorated.set(type, (instances = [...bound, ...parameters.flatMap(({ pipes = [] }) => pipes)].filter(isInstance)));
  }
  return instances;
}

function methodsOf(prototype: object | null | undefined): [string, unknown][] {
  if (!prototype || prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(
    ([name, { value }]): [string, unknown][] =>
      typeof value === 'function' && name !== 'constructor' ? [[name, value]] : [],
  );
  return [...own, ...methodsOf(Reflect.getPrototypeOf(prototype))];
}

function isInstance(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
