import { Children, Ledger, ReplacementRules, guardClass, isBuiltBy, isNarrowed, isSameBean } from '@specbean/beans';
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
import { Bindings, constraintsOf, mayServe, narrow } from './bindings.js';
import type { Early } from './early.js';
import type { Ask, Binding, Constraints, Internals, Level, Overlay } from './internals.js';

export class InversifyApp implements App {
  readonly #bindings: Bindings;
  readonly #ledger: Ledger<Binding>;
  readonly #rules = new ReplacementRules();
  readonly #overlay: Overlay;
  readonly #children: Children<Binding>;
  readonly #seen = new WeakSet<Binding>();
  #asks: Ask[] | undefined;
  /** The beans that were replaced when the container last planned. */
  #planned: BeanSelector[] = [];

  constructor(
    readonly container: unknown,
    private readonly internals: Internals,
    private readonly host: AdapterHost,
    existing: boolean,
    early: Early = { resolved: [], bound: [] },
  ) {
    const ledger = (this.#ledger = new Ledger((this.#bindings = new Bindings(internals)), host, existing));
    this.#children = new Children(container as object);
    this.#overlay = {
      show: (token, own, level) => this.#show(token, own, level),
      isReplaced: (token, asked) =>
        this.#rules.find((bean) => bean.token === token && (!asked || isFor(bean, asked))) !== undefined,
      bound: (token, chain) => {
        if (chain.slice(1).includes(internals.chain()[0]!)) this.#children.noteToken(token);
      },
      begin: (binding) => ledger.begin(binding),
      end: (binding, instance) => ledger.end(binding, instance),
      reuse: (binding, instance) => ledger.reuse(binding, instance),
    };
    for (const what of early.bound) this.#overlay.bound(...what);
    for (const { binding, instance } of early.resolved) {
      this.#noteChildBindings(binding.serviceIdentifier, [binding], true);
      ledger.adopt(binding, instance);
    }
  }

  enter(): Undo {
    const lift = this.#ledger.isEntered ? undefined : this.internals.lay(this.#overlay);
    if (lift) this.#asks = undefined;
    const leave = this.#ledger.enter();
    return () => {
      leave();
      lift?.();
    };
  }

  tokens(): Token[] {
    return [
      ...this.#bindings.all().map((each) => each.serviceIdentifier),
      ...this.#allAsks().map(({ token }) => token),
    ];
  }

  inspect(bean: BeanSelector): BeanState {
    const bindings = this.#select(bean);
    const state = this.#ledger.inspect(bindings, bean.token);
    // The app may have handed a constant on by itself, although the container has not yet resolved it.
    const constants = bindings.filter((each) => each.type === 'ConstantValue' && this.#bindings.isSynchronous(each));
    const instances = state.instances.length > 0 ? state.instances : constants.map(({ value }) => value);
    const isAsked = (ask: Ask): boolean => ask.token === bean.token && isFor(bean, ask);
    const isOfChildren = this.#children.hasToken(bean.token) && this.#bindings.of(bean.token).length === 0;
    const provided = state.provided || (!isNarrowed(bean) && (isOfChildren || this.internals.autobinds(bean.token)));
    return {
      ...state,
      instances,
      provided,
      scoped: state.scoped || isOfChildren,
      asked: !provided && this.#allAsks().some(isAsked),
    };
  }

  holders(bean: BeanSelector): Holder[] {
    return this.#ledger.holders(this.#select(bean), bean.token);
  }

  providedAs(type: AnyClass): Token[] {
    if (this.#allAsks().some(({ token }) => token === type)) return [];
    const own = this.#select({ token: type });
    // A constant counts as built only once it has been resolved.
    const constants = own.length > 0 ? [] : this.#bindings.all().filter(({ value }) => isBuiltBy(type, value));
    return [...this.#ledger.providedAs(type, own), ...constants.map((each) => each.serviceIdentifier)];
  }

  injectionPoints(bean: BeanSelector): InjectionPoint[] {
    return this.#allAsks().flatMap((ask) => (ask.token === bean.token && isFor(bean, ask) && ask.point) || []);
  }

  values(): unknown[] {
    const constants = this.#bindings.all().filter(({ type }) => type === 'ConstantValue');
    return [...this.#ledger.values(), ...constants.map(({ value }) => value)];
  }

  get(bean: BeanSelector): unknown {
    const bindings = this.#bindings.select(bean);
    const isSynchronous = bindings.length > 0 && bindings.every((each) => this.#bindings.isSynchronous(each));
    return this.internals.get(bean, isSynchronous);
  }

  getNow(bean: BeanSelector): unknown {
    return this.internals.get(bean, true);
  }

  /** Unnarrowed, it gives named and tagged bindings too, as a swap replaces them all. */
  async getAll(bean: BeanSelector): Promise<unknown[]> {
    const bindings = narrow(this.#bindings.of(bean.token), bean);
    if (bindings.length === 0) return this.internals.getAll(bean);
    const instances: unknown[] = [];
    for (const binding of bindings) instances.push(...(await this.internals.resolveAsync(binding)));
    return instances;
  }

  replace(bean: BeanSelector, supply: Supply): Undo {
    const undo = this.#rules.add(bean, supply);
    this.internals.replanIf(this.#replacesOthers);
    return () => {
      undo();
      this.internals.replanIf(this.#replacesOthers);
    };
  }

  observe(bean: BeanSelector, listener: (instance: unknown) => void): Undo {
    return this.#ledger.observe((binding, instance) => {
      if (this.#bindings.isOf(bean, binding)) listener(instance);
    });
  }

  close(): Promise<void> {
    return this.#ledger.close();
  }

  /** Planning costs as much as the graph is large, so one iteration's plans serve the next if it replaces the same. */
  readonly #replacesOthers = (): boolean => {
    const planned = this.#planned;
    const beans = (this.#planned = this.#rules.filter(() => true).map(({ bean }) => bean));
    return beans.length !== planned.length || beans.some((bean, index) => !isSameBean(bean, planned[index]!));
  };

  /** So a plan outlives its rule, and asks the one that has taken its place. */
  #supplyOf(planned: Rule): Supply {
    return (real) => (this.#rules.find((bean) => isSameBean(bean, planned.bean)) ?? planned).supply(real);
  }

  #select(bean: BeanSelector): Binding[] {
    const own = this.#bindings.select(bean);
    // A child may bind the token for which the bean is an alias.
    const tokens = new Set([bean.token, ...own.map((each) => each.serviceIdentifier)]);
    const ofChildren = [...tokens].flatMap((token) => this.#children.of(token));
    return [...own, ...ofChildren.filter((each) => this.#bindings.isOf(bean, each))];
  }

  #show(token: Token, own: Binding[], level: Level): Binding[] {
    const chain = this.internals.chain();
    if (!chain.includes(level)) this.#noteChildBindings(token, own);
    const shown = own.map((binding) => {
      // A constructor may bind its own methods.
      if (binding.implementationType) guardClass(binding.implementationType);
      const rule = this.#rules.find((bean) => this.#bindings.isOf(bean, binding));
      return rule ? this.#replacing(binding, this.#supplyOf(rule)) : binding;
    });
    // The planner stops at the first container that has the token.
    const first = chain.find((each) => this.internals.own(each, token).length > 0) ?? chain[0];
    return level === first ? [...shown, ...this.#added(token, own)] : shown;
  }

  #noteChildBindings(token: Token, bindings: Binding[], isKept = false): void {
    for (const binding of bindings.filter((each) => !this.#seen.has(each) && !this.#bindings.isLasting(each))) {
      this.#seen.add(binding);
      this.#children.add(token, binding, isKept);
      this.#bindings.noteChild(binding, this.internals.asking());
    }
  }

  #replacing(binding: Binding, supply: Supply): Binding {
    const asking = this.internals.asking();
    const resolve = (): unknown => (asking ? this.internals.resolve(binding, asking) : this.#bindings.resolve(binding));
    const give = (): unknown => {
      const built = this.#bindings.instance(binding);
      const value = supply({ instance: built?.value, resolve });
      const isClass = binding.type === 'Instance';
      this.#ledger.supplied(value, value === built?.value || (isClass && this.#bindings.isSynchronous(binding)));
      return value;
    };
    return this.internals.constant(
      binding.serviceIdentifier,
      (constraints) => binding.isSatisfiedBy(constraints),
      give,
    );
  }

  /** One binding for whatever the real ones leave open: a bean that a spec adds, or a stub for a missing one. */
  #added(token: Token, real: Binding[]): Binding[] {
    const rules = this.#rules.filter((bean) => bean.token === token && narrow(real, bean).length === 0);
    const added = rules.flatMap((rule, index) => {
      const isFirst = (asked: Constraints): boolean => !rules.slice(index + 1).some(({ bean }) => isFor(bean, asked));
      // The getAll of inversify 6 heeds no constraint, so a rule that never wins must not be shown.
      if (!isFirst(constraintsOf(rule.bean))) return [];
      return this.#constant(token, (asked) => isFor(rule.bean, asked) && isFirst(asked), this.#supplyOf(rule));
    });
    const serving = [...real, ...added];
    const asks = this.#allAsks().filter((ask) => ask.token === token);
    const open = asks.filter((ask) => !serving.some((each) => mayServe(each, ask)));
    const isUnknown = serving.length === 0 && asks.length === 0;
    if ((open.length === 0 && !isUnknown) || this.internals.autobinds(token)) return added;
    const stub = this.host.missing(token, !isUnknown && open.every(({ optional }) => optional));
    const isOpen: Binding['isSatisfiedBy'] = (asked) => !serving.some((each) => each.isSatisfiedBy(asked));
    return stub ? [...added, this.#constant(token, isOpen, () => stub.value)] : added;
  }

  #constant(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], supply: Supply): Binding {
    return this.internals.constant(token, isSatisfiedBy, () => {
      const value = supply();
      this.#ledger.supplied(value, false);
      return value;
    });
  }

  #allAsks(): Ask[] {
    return (this.#asks ??= this.#bindings.all().flatMap((binding) => this.internals.asks(binding) ?? []));
  }
}

function isFor({ name, tag }: BeanSelector, asked: Constraints): boolean {
  return (name === undefined || name === asked.name) && (!tag || asked.tags.get(tag.key) === tag.value);
}
