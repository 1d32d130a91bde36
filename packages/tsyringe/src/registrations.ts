import { tokenName, type AnyClass, type BeanSelector, type Built, type Registry, type Token } from '@specbean/beans';
import {
  TRANSIENT,
  chainOf,
  globalContainer,
  injectables,
  isCached,
  isCachingFactory,
  resolveExactly,
  registrationsOf,
  registryOf,
  tokenOf,
} from './internals.js';
import type { Container, Registration } from './internals.js';

const caching = new WeakMap<object, boolean>();

/** The registrations of a container and its ancestors, and the classes that tsyringe builds without one. */
export class Registrations implements Registry<Registration> {
  readonly #tokens = new WeakMap<Registration, Token>();
  readonly #resolvedIn = new WeakMap<Registration, WeakRef<Container>>();
  readonly #implicit = new Map<AnyClass, Registration>();
  readonly #injectables = injectables();

  constructor(private readonly container: Container) {}

  tokens(): Token[] {
    const registered = chainOf(this.container).flatMap((each) =>
      [...registryOf(each)].filter(([, list]) => list.length > 0),
    );
    return [...new Set([...registered.map(([token]) => token), ...this.#injectables.keys()])];
  }

  all(): Registration[] {
    return this.tokens().flatMap((token) => this.of(token));
  }

  of(token: Token): Registration[] {
    const registrations = registrationsOf(this.container, token);
    const isBuildable = typeof token === 'function' && (this.#injectables.has(token) || this.#implicit.has(token));
    if (registrations.length === 0 && isBuildable) return [this.implicit(token)];
    for (const registration of registrations) this.#tokens.set(registration, token);
    return registrations;
  }

  /** The token, and those that it is an alias of. */
  aliased(token: Token, path: Token[] = []): Token[] {
    const registrations = this.of(token);
    if (!registrations.some(isAlias)) return [token];
    const targets = registrations.flatMap(({ provider }) => provider.useToken ?? []);
    return [token, ...targets.flatMap((each) => (path.includes(each) ? [] : this.aliased(each, [...path, token])))];
  }

  /** Without the aliases that only pass on, and keep no instance. */
  select(token: Token): Registration[] {
    const own = this.of(token);
    if (!own.some(isAlias)) return own;
    const all = this.aliased(token).flatMap((each) => this.of(each));
    const isPassing = (each: Registration): boolean =>
      each.provider.useToken !== undefined && each.instance === undefined && this.of(each.provider.useToken).length > 0;
    return all.filter((each) => !isPassing(each));
  }

  implicit(type: AnyClass): Registration {
    const registration = this.#implicit.get(type) ?? {
      provider: { useClass: type },
      options: { lifecycle: TRANSIENT },
    };
    this.#implicit.set(type, registration);
    this.#tokens.set(registration, type);
    return registration;
  }

  isInjectable(token: Token): boolean {
    return typeof token === 'function' && this.#injectables.has(token);
  }

  note(registration: Registration, token: Token, container?: Container): void {
    this.#tokens.set(registration, token);
    if (container && !this.isLasting(registration)) this.#resolvedIn.set(registration, new WeakRef(container));
  }

  token(registration: Registration): Token | undefined {
    return this.#tokens.get(registration);
  }

  isLasting(registration: Registration): boolean {
    const token = this.token(registration);
    return token === undefined ? this.all().includes(registration) : this.of(token).includes(registration);
  }

  isOwn(registration: Registration): boolean {
    const own = registryOf(this.container).get(this.token(registration) ?? '');
    return own?.includes(registration) === true && this.container !== globalContainer();
  }

  name(registration: Registration): string {
    return tokenName(this.type(registration) ?? this.token(registration) ?? 'a bean');
  }

  type(registration: Registration): AnyClass | undefined {
    const type = tokenOf(registration.provider.useClass) ?? this.token(registration);
    return typeof type === 'function' ? type : undefined;
  }

  isOf({ token }: BeanSelector, registration: Registration): boolean {
    return this.aliased(token).includes(this.token(registration)!);
  }

  isConstructed({ provider }: Registration): boolean {
    return provider.useClass !== undefined;
  }

  isCaching({ provider: { useFactory } }: Registration): boolean {
    if (typeof useFactory !== 'function') return false;
    if (!caching.has(useFactory)) caching.set(useFactory, isCachingFactory(useFactory));
    return caching.get(useFactory) === true;
  }

  /** The dependencies of a child's bean may be provided by that child alone. */
  resolve(registration: Registration): unknown {
    const container = this.#resolvedIn.get(registration)?.deref() ?? this.container;
    return resolveExactly(container, this.token(registration)!, registration);
  }

  isSingleton(registration: Registration): boolean {
    return isCached(registration) || isValue(registration);
  }

  instance(registration: Registration): Built {
    if (isValue(registration)) return { value: registration.provider.useValue };
    return registration.instance === undefined ? undefined : { value: registration.instance };
  }

  setInstance(registration: Registration, built: Built): void {
    if (!isValue(registration)) registration.instance = built?.value;
  }

  dependencies({ provider }: Registration): (Registration | Token)[] | undefined {
    if (provider.useFactory) return undefined;
    const type = tokenOf(provider.useClass);
    return this.asks(type).flatMap((token): (Registration | Token)[] => {
      const found = this.select(token);
      return found.length > 0 ? found : [token];
    });
  }

  asks(type: Token | undefined): Token[] {
    return (this.#injectables.get(type as AnyClass) ?? []).flatMap((parameter) => tokenOf(parameter) ?? []);
  }

  /** The container remembers by itself what is to be disposed. */
  destroyer(): undefined {
    return undefined;
  }
}

function isAlias({ provider }: Registration): boolean {
  return provider.useToken != null;
}

export function isValue({ provider }: Registration): boolean {
  return provider.useValue != null;
}
