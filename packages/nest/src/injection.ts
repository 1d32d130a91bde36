import { ReplacementRules, WeakList, guardClass, tokenName } from '@specbean/beans';
import type { AdapterHost, BeanSelector, Rule, Source, Supply, Token, Undo } from '@specbean/beans';
import { middlewareShim } from './enhancers.js';
import { tokenOf, type Graph, type Registration } from './graph.js';
import type { Interception } from './interception.js';
import { REQUEST_SCOPE, requestToken, asksOf, staticSlot, valueWrapper } from './internals.js';
import type { Module, Wrapper } from './internals.js';

// What the compiler records for a parameter that lacks its @Inject: a fault of the app, which no stub may hide.
const NO_TOKENS = new Set<unknown>([undefined, Object, Function, Array, Promise, String, Number, Boolean]);

/** The instances of each scoped provider. Several definitions may use one app, so they share these. */
const scoped = new WeakMap<Wrapper, WeakList<object>>();
/** Those that a singleton may well keep: the ones of the boot, and the durable ones. */
const lasting = new WeakSet<object>();

/** Decides what Nest's injector builds for one app, and remembers what it built. */
export class Injection implements Interception {
  /** The singletons, oldest first. */
  readonly singletons: unknown[] = [];
  readonly #observers = new Set<{ bean: BeanSelector; listener: (instance: unknown) => void }>();
  /** Providers for tokens that no module has. Consumers remember them, so each stays and only its value changes. */
  readonly #added = new Map<Token, Wrapper>();
  readonly #stubs = new Map<Token, Wrapper>();
  isBooting = false;

  /** @param pinned the beans that the app boots without. */
  constructor(
    readonly graph: Graph,
    private readonly host: AdapterHost,
    private readonly rules: ReplacementRules,
    private readonly pinned: readonly Rule[],
  ) {}

  scanned(wrapper: Wrapper, module: Module): void {
    this.graph.notice(wrapper, module);
    const registration = this.graph.registration(wrapper);
    const pin = registration && this.#pinOf(registration);
    const slot = staticSlot(wrapper);
    // Its dependencies are not resolved, so they cannot pass their scope on to its consumers.
    if (pin && this.graph.needsRequest(registration)) {
      Object.assign(wrapper, { durable: this.graph.isDurable(registration), scope: REQUEST_SCOPE });
    }
    // A constructor may bind its own methods.
    if (wrapper.metatype && !wrapper.inject) guardClass(wrapper.metatype);
    if (!slot.isResolved) return;
    if (!pin) return this.#tell(wrapper, slot.instance);
    this.host.provided(slot.instance, { ...this.#sourceOf(registration), isUnused: true });
    slot.instance = pin.supply();
  }

  /** For an app that was built before specbean knew it. */
  guardExisting(): void {
    for (const each of this.graph.all().filter(({ wrapper }) => !wrapper.isAlias)) {
      if (each.wrapper.metatype && !each.wrapper.inject) guardClass(each.wrapper.metatype);
      for (const instance of this.staticInstances(each))
        this.host.provided(instance, { ...this.#sourceOf(each), isOld: true });
    }
  }

  /** Nest cannot be made to forget a bean, so one that is built on a test's answers is reported. */
  instantiate(wrapper: Wrapper, build: () => Promise<unknown>): Promise<unknown> {
    const { host } = this;
    const lasts = isSingleton(wrapper) || wrapper.isDependencyTreeDurable();
    const done = lasts || this.isBooting ? host.building() : undefined;
    const before = host.answersGiven();
    const building = build();
    const afterConstructor = host.answersGiven();
    const finish = (instance: unknown): void => {
      done?.(instance);
      if ((wrapper.inject ? host.answersGiven() : afterConstructor) === before || wrapper.isAlias) return;
      const isProvider = this.graph.registration(wrapper) !== undefined;
      if (isProvider) host.outdated(instance, { name: nameOf(wrapper), kind: lasts ? 'unforgettable' : 'scoped' });
    };
    building.then(finish, () => done?.());
    return building;
  }

  request(request: unknown): unknown {
    const [registration] = this.graph.select({ token: requestToken() });
    if (!registration) return request;
    const rule = this.rules.find((bean) => this.graph.select(bean).includes(registration)) ?? this.#pinOf(registration);
    if (rule) return rule.supply();
    this.#tellObservers(registration, request);
    return request;
  }

  substitute(wrapper: Wrapper, module: Module): (() => unknown) | undefined {
    this.graph.notice(wrapper, module);
    const registration = this.graph.registration(wrapper);
    if (!registration) return undefined;
    const pin = this.#pinOf(registration);
    const shim = middlewareShim(registration);
    if (shim) return pin && (() => bareMiddleware(wrapper, shim, pin.supply() as Middleware));
    const rule = this.rules.find((bean) => this.graph.select(bean).includes(registration));
    if (!rule || pin) return pin && (() => (rule ?? pin).supply());
    // An instance that outlives its request must be the real one afterwards, so it is built, and then patched.
    const endsWithRequest =
      !wrapper.isDependencyTreeStatic() && !wrapper.isDependencyTreeDurable() && !wrapper.forwardRef;
    return endsWithRequest ? () => rule.supply() : undefined;
  }

  built(wrapper: Wrapper, instance: unknown): void {
    const isStatic = wrapper.isDependencyTreeStatic();
    // At boot the injector passes over what only a request can build.
    if (wrapper.isAlias || (!isStatic && instance === wrapper.instance)) return;
    if (Object(instance) === instance) this.#remember(wrapper, instance as object);
    this.#tell(wrapper, instance);
  }

  missing(token: Token, asking?: { wrapper: Wrapper; module: Module }): Wrapper | undefined {
    if (this.graph.has(token) || NO_TOKENS.has(token)) return undefined;
    const applies = (bean: BeanSelector): boolean =>
      bean.token === token && (!bean.module || !asking || bean.module === asking.module.metatype);
    const rule = this.rules.find(applies) ?? this.pinned.findLast(({ bean }) => applies(bean));
    if (rule) return provide(rule.bean.module ? new Map() : this.#added, token, rule.supply(), asking?.module);
    if (!asking) return this.#stubs.get(token);
    const optional = asksOf(asking.wrapper).every((ask) => ask.token !== token || ask.optional);
    const stub = this.host.missing(token, optional);
    return stub && provide(this.#stubs, token, stub.value, asking.module);
  }

  /** Makes the instances that exist give way, until undone. */
  replace(bean: BeanSelector, supply: Supply): Undo {
    if (this.pinned.some((pin) => pin.bean === bean)) return () => {};
    const wrappers = this.graph.select(bean).flatMap((each) => (middlewareShim(each) ? [] : [each.wrapper]));
    const undo = wrappers.filter(isSingleton).flatMap((wrapper) => {
      const { instance } = wrapper;
      const value = supply({ instance, resolve: () => wrapper.instance });
      const aliases = this.graph.dependents(wrapper).flatMap((each) => (each.wrapper.isAlias ? [each.wrapper] : []));
      return [wrapper, ...aliases].map((each) => fillSlot(each, value));
    });
    const added = this.#added.get(bean.token);
    if (added) staticSlot(added).instance = supply();
    return () => {
      for (const step of undo) step();
      const left = this.#added.get(bean.token);
      if (left) staticSlot(left).instance = undefined;
    };
  }

  observe(bean: BeanSelector, listener: (instance: unknown) => void): Undo {
    const observer = { bean, listener };
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  /** Those that last, and the latest of the others. */
  instances(registration: Registration): unknown[] {
    const shim = middlewareShim(registration);
    return shim
      ? [shim]
      : [...this.staticInstances(registration), ...(scoped.get(registration.wrapper)?.items() ?? [])];
  }

  staticInstances({ wrapper }: Registration): unknown[] {
    if (!wrapper.isDependencyTreeStatic()) return [];
    if (wrapper.isTransient) return wrapper.getStaticTransientInstances().map(({ instance }) => instance);
    return staticSlot(wrapper).isResolved ? [wrapper.instance] : [];
  }

  #remember(wrapper: Wrapper, instance: object): void {
    if (isSingleton(wrapper)) return void this.singletons.push(instance);
    if (this.isBooting || wrapper.isDependencyTreeDurable()) lasting.add(instance);
    const known = scoped.get(wrapper) ?? new WeakList(isLasting);
    scoped.set(wrapper, known);
    known.add(instance);
  }

  #tell(wrapper: Wrapper, instance: unknown): void {
    const registration = this.graph.registration(wrapper);
    if (!registration || middlewareShim(registration)) return;
    this.#tellObservers(registration, instance);
    this.host.provided(instance, this.#sourceOf(registration));
  }

  #tellObservers(registration: Registration, instance: unknown): void {
    for (const { bean, listener } of this.#observers)
      if (this.graph.select(bean).includes(registration)) listener(instance);
  }

  #sourceOf(registration: Registration): Source {
    const { wrapper } = registration;
    return {
      token: tokenOf(registration),
      isConstructed: Boolean(wrapper.metatype) && !wrapper.inject,
      is: (bean) => this.graph.select(bean).some((each) => each.wrapper === wrapper),
    };
  }

  #pinOf(registration: Registration): Rule | undefined {
    return this.pinned.findLast(({ bean }) => this.graph.select(bean).includes(registration));
  }
}

function isLasting(instance: object): boolean {
  return lasting.has(instance);
}

export function nameOf({ name, token }: Wrapper): string {
  return typeof name === 'string' ? name : tokenName(token);
}

export function isSingleton(wrapper: Wrapper): boolean {
  return wrapper.isDependencyTreeStatic() && !wrapper.isTransient;
}

interface Middleware {
  use(...args: unknown[]): unknown;
}

function bareMiddleware(wrapper: Wrapper, shim: object, standIn: Middleware): object {
  Object.setPrototypeOf(shim, Object.prototype);
  Object.assign(shim, { use: (...args: unknown[]) => standIn.use(...args) });
  return Object.create(Object.getPrototypeOf(wrapper.instance) as object) as object;
}

function provide(providers: Map<Token, Wrapper>, token: Token, value: unknown, module: Module | undefined): Wrapper {
  const wrapper = providers.get(token) ?? valueWrapper(token, value, module);
  providers.set(token, wrapper);
  staticSlot(wrapper).instance = value;
  return wrapper;
}

function fillSlot(wrapper: Wrapper, value: unknown): Undo {
  const slot = staticSlot(wrapper);
  const { instance } = slot;
  slot.instance = value;
  return () => void (slot.instance = instance);
}
