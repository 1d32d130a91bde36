import type { AnyClass, BeanSelector, InjectionPoint, Token } from '@specbean/beans';
import { REQUEST_SCOPE, asksOf, type Container, type Module, type Wrapper } from './internals.js';

/** One provider, controller, enhancer or middleware of one module. */
export interface Registration {
  readonly wrapper: Wrapper;
  readonly module: Module;
  readonly kind: 'providers' | 'injectables' | 'controllers' | 'middlewares';
}

interface Index {
  readonly byWrapper: Map<Wrapper, Registration>;
  readonly byToken: Map<Token, Registration[]>;
  /** By the wrapper that they get, or by the token where there is none. */
  dependents?: Map<Wrapper | Token, Registration[]>;
}

const KINDS = ['providers', 'injectables', 'controllers', 'middlewares'] as const;

/** Who provides what in a Nest container, and who asks for it. It is read from declarations, so it needs no instance. */
export class Graph {
  #built: Index | undefined;

  constructor(readonly container: Container) {}

  /** Middleware and lazy modules join the container late. */
  notice(wrapper: Wrapper, module: Module): void {
    if (this.#built?.byWrapper.has(wrapper)) return;
    if (KINDS.some((kind) => module[kind].get(wrapper.token) === wrapper)) this.#built = undefined;
  }

  all(): Registration[] {
    return [...this.#index.byWrapper.values()];
  }

  tokens(): Token[] {
    return [
      ...this.#index.byToken.keys(),
      ...this.all().flatMap(({ wrapper }) => asksOf(wrapper).map(({ token }) => token)),
    ];
  }

  has(token: Token): boolean {
    return this.#index.byToken.has(token);
  }

  registration(wrapper: Wrapper): Registration | undefined {
    return this.#index.byWrapper.get(wrapper);
  }

  /** An alias stands for its target, whose direct consumers must meet the replacement too. */
  select({ token, module }: BeanSelector): Registration[] {
    const named = (this.#index.byToken.get(token) ?? []).filter((each) => !module || each.module.metatype === module);
    return [...new Set(named.map((each) => this.#target(each)))];
  }

  /** With the aliases of it, which keep an instance of their own. */
  dependents(dependency: Wrapper | Token): Registration[] {
    const index = this.#index;
    if (!index.dependents) {
      const dependents = (index.dependents = new Map());
      for (const dependent of this.all()) {
        for (const { token } of asksOf(dependent.wrapper))
          add(dependents, this.#find(token, dependent.module)?.wrapper ?? token, dependent);
      }
    }
    return index.dependents.get(dependency) ?? [];
  }

  /** Also of those who ask for it by an alias. */
  injectionPoints(bean: BeanSelector): InjectionPoint[] {
    const selected = this.select(bean);
    const isForBean = (token: Token, module: Module): boolean => {
      const found = this.#find(token, module);
      return found
        ? selected.includes(found)
        : token === bean.token && (!bean.module || bean.module === module.metatype);
    };
    return this.all().flatMap(({ wrapper, module }) => {
      const owner = wrapper.isAlias ? undefined : wrapper.metatype;
      if (!owner) return [];
      return asksOf(wrapper).flatMap(({ token, member }) => (isForBean(token, module) ? { owner, member } : []));
    });
  }

  /** A bean is request-scoped if anything below it is. */
  needsRequest({ wrapper, module }: Registration, seen = new Set<Wrapper>()): boolean {
    if (seen.has(wrapper)) return false;
    seen.add(wrapper);
    const below = asksOf(wrapper).flatMap(({ token }) => this.#find(token, module) ?? []);
    return wrapper.scope === REQUEST_SCOPE || below.some((each) => this.needsRequest(each, seen));
  }

  /** A request-scoped bean is durable if it says so, or else if all that make it request-scoped are. */
  isDurable({ wrapper, module }: Registration, seen = new Set<Wrapper>()): boolean {
    if (wrapper.scope === REQUEST_SCOPE) return wrapper.durable === true;
    if (seen.has(wrapper)) return true;
    seen.add(wrapper);
    const below = asksOf(wrapper).flatMap(({ token }) => this.#find(token, module) ?? []);
    return below.every((each) => this.isDurable(each, seen));
  }

  #find(token: Token, module: Module): Registration | undefined {
    const wrapper = module.providers.get(token) ?? (this.has(token) ? imported(token, module, new Set()) : undefined);
    const registration = wrapper && this.registration(wrapper);
    return registration && this.#target(registration);
  }

  #target(registration: Registration): Registration {
    const seen = new Set<Registration>();
    let current = registration;
    while (current.wrapper.isAlias && !seen.has(current)) {
      seen.add(current);
      const [ask] = asksOf(current.wrapper);
      const wrapper =
        ask && (current.module.providers.get(ask.token) ?? imported(ask.token, current.module, new Set()));
      current = (wrapper && this.registration(wrapper)) ?? current;
    }
    return current;
  }

  get #index(): Index {
    if (this.#built) return this.#built;
    const index: Index = { byWrapper: new Map(), byToken: new Map() };
    for (const module of this.container.getModules().values()) {
      for (const kind of KINDS) {
        for (const wrapper of module[kind].values()) {
          const registration = { wrapper, module, kind };
          index.byWrapper.set(wrapper, registration);
          add(index.byToken, tokenOf(registration), registration);
        }
      }
    }
    return (this.#built = index);
  }
}

/** For middleware with excluded routes, Nest makes a subclass of the same name that tests the route. */
export function middlewareBehind({ wrapper: { metatype }, kind }: Registration): AnyClass | undefined {
  if (kind !== 'middlewares' || !metatype) return undefined;
  const parent = Object.getPrototypeOf(metatype) as AnyClass;
  return parent.name === metatype.name ? parent : undefined;
}

/** A global enhancer has a random token, so users know it by its class. */
export function tokenOf(registration: Registration): Token {
  const { subtype, metatype, inject, token } = registration.wrapper;
  return middlewareBehind(registration) ?? (subtype && metatype && !inject ? metatype : token);
}

function imported(token: Token, module: Module, seen: Set<Module>, onlyReexported = false): Wrapper | undefined {
  for (const other of module.imports) {
    if (!other || seen.has(other) || (onlyReexported && !module.exports.has(other.metatype))) continue;
    seen.add(other);
    const found = (other.exports.has(token) && other.providers.get(token)) || imported(token, other, seen, true);
    if (found) return found;
  }
  return undefined;
}

function add<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}
