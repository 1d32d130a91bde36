import { tokenName, type AnyClass } from '@specbean/beans';
import { middlewareBehind, type Graph, type Registration } from './graph.js';
import { metadata } from './internals.js';

export const DECORATOR_KEYS = ['__guards__', '__interceptors__', '__pipes__', '__exceptionFilters__'];
export const ROUTE_ARGUMENTS = '__routeArguments__';

const GLOBAL_TOKENS = new Set<unknown>(['APP_GUARD', 'APP_INTERCEPTOR', 'APP_PIPE', 'APP_FILTER']);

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

/** `APP_GUARD` and its kin only mark a provider, to which Nest gives a token of its own making. */
export function whyNoEnhancerToken(graph: Graph, token: string | symbol): string | undefined {
  if (!GLOBAL_TOKENS.has(token)) return undefined;
  const marker = String(token);
  const kind = marker.slice('APP_'.length).toLowerCase();
  const marked = graph
    .all()
    .filter(({ wrapper }) => typeof wrapper.token === 'string' && wrapper.token.startsWith(marker));
  if (marked.length === 0) return `has no ${marker} provider. Name the class of the ${kind} that you mean.`;
  const names = marked.flatMap(({ wrapper: { metatype, inject, instance } }) => {
    const type = metatype && !inject ? metatype : (instance as object | null | undefined)?.constructor;
    return type && type.name !== 'Object' ? [tokenName(type)] : [];
  });
  const mend =
    names.length > 0
      ? `Name the ${kind}'s class: ${[...new Set(names)].join(', ')}.`
      : `Make the ${kind} a class, and name that.`;
  return `does not keep ${marker} as a token. ${mend}`;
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
      Object.values(metadata<Record<string, { pipes?: unknown[] }>>(ROUTE_ARGUMENTS, type, name) ?? {}),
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
