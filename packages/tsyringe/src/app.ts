import { Children, Failures, Ledger, ReplacementRules, tokenName } from '@specbean/beans';
import type {
  AdapterHost,
  AnyClass,
  App,
  BeanSelector,
  BeanState,
  Holder,
  InjectionPoint,
  Rule,
  Supply,
  Token,
  Undo,
} from '@specbean/beans';
import type { Early } from './early.js';
import { OneTimeInterceptors } from './interceptors.js';
import {
  chainOf,
  globalContainer,
  injectionPointsOf,
  lay,
  resolveExactly,
  type Container,
  type Overlay,
  type Registration,
} from './internals.js';
import { Registrations } from './registrations.js';

export class TsyringeApp implements App {
  readonly #registrations: Registrations;
  readonly #ledger: Ledger<Registration>;
  readonly #rules = new ReplacementRules();
  readonly #overlay: Overlay;
  readonly #children: Children<Registration>;
  readonly #interceptors = new OneTimeInterceptors();
  /** What was built for this app, as other apps may build in the same container. */
  readonly #disposables = new Set<{ dispose(): unknown }>();

  constructor(
    readonly container: Container,
    private readonly host: AdapterHost,
    private readonly existing: boolean,
    early: Early = { resolved: [], registered: [] },
  ) {
    this.#registrations = new Registrations(container);
    this.#children = new Children(container);
    this.#ledger = new Ledger(this.#registrations, host, existing);
    this.#overlay = {
      container,
      resolving: (token, from, resolve) => this.#resolving(token, from, resolve),
      unregistered: (token, optional, from, build) => this.#unregistered(token, optional, from, build),
      registered: (token, registration, from, resolve) => this.#registered(token, registration, from, resolve),
      isReplaced: (token) => this.#ruleFor(token) !== undefined,
      registering: (token, into) => {
        if (chainOf(into).slice(1).includes(container)) this.#children.noteToken(token);
      },
    };
    if (!existing && container !== globalContainer()) this.#adoptDisposables(new Set());
    for (const what of early.registered) this.#overlay.registering(...what);
    for (const { token, registration, instance } of early.resolved) {
      const known = registration ?? (typeof token === 'function' ? this.#registrations.implicit(token) : undefined);
      if (!known || known.provider.useToken !== undefined) continue;
      this.#note(token, known);
      this.#ledger.adopt(known, instance);
    }
  }

  enter(): Undo {
    const before = this.#ledger.isEntered ? undefined : new Set(this.container.disposables);
    const lift = before && lay(this.#overlay);
    const leave = this.#ledger.enter();
    return () => {
      leave();
      this.#interceptors.giveBack();
      lift?.();
      if (before && !this.existing) this.#adoptDisposables(before);
    };
  }

  tokens(): Token[] {
    return this.#registrations.tokens().flatMap((token) => [token, ...this.#registrations.asks(token)]);
  }

  inspect({ token }: BeanSelector): BeanState {
    const registrations = this.#select(token);
    const state = this.#ledger.inspect(registrations, token);
    const isOfChildren = this.#children.hasToken(token) && this.#registrations.of(token).length === 0;
    if (isOfChildren) return { ...state, provided: true, scoped: true };
    const factories = registrations.filter(({ provider }) => provider.useFactory);
    if (!state.unreachable || factories.length === 0 || this.#ruleFor(token)) return state;
    // A caching factory keeps its instance in a closure, and shows it only when asked.
    for (const each of factories) resolveExactly(this.container, this.#registrations.token(each) ?? token, each);
    return this.#ledger.inspect(registrations, token);
  }

  holders({ token }: BeanSelector): Holder[] {
    return this.#ledger.holders(this.#select(token), token);
  }

  providedAs(type: AnyClass): Token[] {
    const isAlias = (token: Token): boolean => this.#registrations.aliased(token).includes(type);
    return this.#ledger.providedAs(type, this.#select(type)).filter((token) => !isAlias(token));
  }

  injectionPoints({ token }: BeanSelector): InjectionPoint[] {
    return injectionPointsOf(token);
  }

  values(): unknown[] {
    return this.#ledger.values();
  }

  get({ token }: BeanSelector): unknown {
    return this.container.resolve(token);
  }

  getAll({ token }: BeanSelector): unknown[] {
    return this.container.resolveAll(token);
  }

  replace(bean: BeanSelector, supply: Supply): Undo {
    return this.#rules.add(bean, supply);
  }

  observe({ token }: BeanSelector, listener: (instance: unknown) => void): Undo {
    const tokens = new Set<Token | undefined>(this.#registrations.aliased(token));
    return this.#ledger.observe((registration, instance) => {
      if (tokens.has(this.#registrations.token(registration))) listener(instance);
    });
  }

  /** Not by `dispose()`, which is permanent, while the user's function may return this container again. */
  async close(): Promise<void> {
    const failures = new Failures();
    await this.#ledger.close();
    for (const each of [...this.#disposables].toReversed()) await failures.attempt('dispose()', () => each.dispose());
    this.#disposables.clear();
    failures.throwIfAny();
  }

  #adoptDisposables(others: Set<unknown>): void {
    for (const each of this.container.disposables) {
      if (!others.has(each) && this.container.disposables.delete(each)) this.#disposables.add(each);
    }
  }

  #select(token: Token): Registration[] {
    const ofChildren = this.#registrations.aliased(token).flatMap((each) => {
      const registrations = this.#children.of(each);
      // Another definition may have met them.
      for (const registration of registrations) this.#registrations.note(registration, each);
      return registrations;
    });
    return [...this.#registrations.select(token), ...ofChildren];
  }

  #ruleFor(token: Token): Rule | undefined {
    return this.#rules.find((bean) => this.#registrations.aliased(bean.token).includes(token));
  }

  #resolving<T>(token: Token, from: Container, resolve: () => T): T {
    const isReplaced = this.#ruleFor(token) !== undefined;
    const isForgotten = (result: T): boolean => [result].flat().some((each) => this.#ledger.hasForgotten(each));
    const before = this.host.answersGiven();
    return this.#interceptors.during(from, token, resolve, (result) => {
      // The interceptor may have put a test's answer into a bean that stays.
      if (!isReplaced && this.host.answersGiven() > before)
        this.host.outdated(result, { name: tokenName(token), kind: 'unforgettable' });
      return () => isReplaced || isForgotten(result);
    });
  }

  #unregistered(token: Token, optional: boolean, from: Container, build: () => unknown): unknown {
    const isInjectable = this.#registrations.isInjectable(token);
    const rule = this.#ruleFor(token);
    if (rule) return this.#supplied(rule.supply({ resolve: () => from.resolve(token) }), isInjectable);
    const stub = isInjectable ? undefined : this.host.missing(token, optional);
    if (stub) return this.#supplied(stub.value, false);
    return typeof token === 'function' ? this.#build(this.#registrations.implicit(token), build) : build();
  }

  #registered(token: Token, registration: Registration, from: Container, resolve: () => unknown): unknown {
    this.#note(token, registration, from);
    const built = this.#registrations.instance(registration);
    const { useClass, useToken } = registration.provider;
    const rule = useToken === undefined || built ? this.#ruleFor(token) : undefined;
    if (rule) {
      const value = rule.supply({ instance: built?.value, resolve: () => resolveExactly(from, token, registration) });
      return this.#supplied(value, value === built?.value || useClass !== undefined);
    }
    if (built) this.#ledger.reuse(registration, built.value);
    const onlyPassesOn = useToken !== undefined && !this.#registrations.isSingleton(registration);
    return built || onlyPassesOn ? resolve() : this.#build(registration, resolve);
  }

  /** @param from undefined if the context's function has resolved it, so that anything may keep its instance. */
  #note(token: Token, registration: Registration, from?: Container): void {
    if (this.#registrations.token(registration) !== undefined) return;
    this.#registrations.note(registration, token, from);
    if (!this.#registrations.isLasting(registration)) this.#children.add(token, registration, from === undefined);
  }

  #supplied(value: unknown, recovers: boolean): unknown {
    this.#ledger.supplied(value, recovers);
    return value;
  }

  #build(registration: Registration, build: () => unknown): unknown {
    this.#ledger.begin(registration);
    try {
      const instance = build();
      this.#ledger.end(registration, instance);
      return instance;
    } finally {
      this.#ledger.abandon(registration);
    }
  }
}
