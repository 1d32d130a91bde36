import {
  isNarrowed,
  tokenName,
  type AnyClass,
  type BeanSelector,
  type Built,
  type Registry,
  type Token,
} from '@specbean/beans';
import type { Binding, Constraints, Internals, Level } from './internals.js';

/** The real bindings of a container and its ancestors. */
export class Bindings implements Registry<Binding> {
  readonly #plannedIn = new WeakMap<Binding, WeakRef<object>>();

  constructor(private readonly internals: Internals) {}

  all(): Binding[] {
    const { internals } = this;
    return internals
      .chain()
      .flatMap((level) => [...internals.tokens(level)].flatMap((token) => internals.own(level, token)));
  }

  of(token: Token): Binding[] {
    return this.internals.chain().flatMap((level) => this.internals.own(level, token));
  }

  /** An alias stands for its target, whose direct consumers must meet the replacement too. */
  select(bean: BeanSelector): Binding[] {
    return this.#follow(narrow(this.of(bean.token), bean));
  }

  isLasting(binding: Binding): boolean {
    return this.of(binding.serviceIdentifier).includes(binding);
  }

  isOwn(binding: Binding): boolean {
    return this.internals.own(this.internals.chain()[0] as Level, binding.serviceIdentifier).includes(binding);
  }

  name(binding: Binding): string {
    return tokenName(binding.implementationType ?? binding.serviceIdentifier);
  }

  token(binding: Binding): Token {
    return binding.serviceIdentifier;
  }

  type({ implementationType, serviceIdentifier }: Binding): AnyClass | undefined {
    return implementationType ?? (typeof serviceIdentifier === 'function' ? serviceIdentifier : undefined);
  }

  isOf(bean: BeanSelector, binding: Binding): boolean {
    const selected = this.select(bean);
    if (selected.includes(binding)) return true;
    if (this.isLasting(binding)) return false;
    // A child may bind the token itself, or the one that it is an alias of.
    const isTarget = selected.some(
      ({ serviceIdentifier }) => serviceIdentifier !== bean.token && serviceIdentifier === binding.serviceIdentifier,
    );
    return isTarget || (binding.serviceIdentifier === bean.token && narrow([binding], bean).length > 0);
  }

  isConstructed({ type }: Binding): boolean {
    return type === 'Instance';
  }

  isCaching(): boolean {
    return false;
  }

  /** The dependencies of a child's bean may be bound in that child alone. */
  noteChild(binding: Binding, container: object | undefined): void {
    if (container) this.#plannedIn.set(binding, new WeakRef(container));
  }

  resolve(binding: Binding): unknown {
    return this.internals.resolve(binding, this.#plannedIn.get(binding)?.deref());
  }

  isSingleton(binding: Binding): boolean {
    return binding.scope === 'Singleton';
  }

  instance(binding: Binding): Built {
    return this.internals.instance(binding);
  }

  setInstance(binding: Binding, built: Built): void {
    this.internals.setInstance(binding, built);
  }

  dependencies(binding: Binding): (Binding | Token)[] | undefined {
    return this.internals.asks(binding)?.flatMap((ask): (Binding | Token)[] => {
      const found = this.#follow(this.of(ask.token).filter((each) => mayServe(each, ask)));
      return found.length > 0 ? found : [ask.token];
    });
  }

  destroyer(binding: Binding, instance: unknown): (() => unknown) | undefined {
    const handlers = [...this.internals.deactivations(binding.serviceIdentifier)];
    if (binding.onDeactivation) handlers.push(binding.onDeactivation);
    const methods = this.internals.preDestroyMethods(binding, instance);
    if (handlers.length + methods.length === 0) return undefined;
    return async () => {
      const bean = (await instance) as Record<PropertyKey, (() => unknown) | undefined>;
      for (const handler of handlers) await handler(bean);
      for (const method of methods) await bean[method]?.();
    };
  }

  /**
   * Whether the binding is sure to resolve without a promise.
   * @param verdicts of those met so far, since many paths can lead to one. It is false while it is being decided.
   */
  isSynchronous(binding: Binding, verdicts = new Map<Binding, boolean>()): boolean {
    const built = this.internals.instance(binding);
    if (built) return !(built.value instanceof Promise);
    if (this.internals.isActivated(binding)) return false;
    if (binding.type === 'ConstantValue') return !(binding.value instanceof Promise);
    if (binding.type !== 'Instance') return false;
    if (!verdicts.has(binding)) {
      const isReady = (each: Binding | Token): boolean =>
        typeof each !== 'object' || this.isSynchronous(each, verdicts);
      verdicts.set(binding, false).set(binding, (this.dependencies(binding) ?? []).every(isReady));
    }
    return verdicts.get(binding) === true;
  }

  #follow(bindings: Binding[], path: Token[] = []): Binding[] {
    return bindings.flatMap((binding) => {
      const target = binding.targetServiceIdentifier;
      const targets = target === undefined || path.includes(target) ? [] : this.of(target);
      return target !== undefined && targets.length > 0 ? this.#follow(targets, [...path, target]) : [binding];
    });
  }
}

export function constraintsOf({ name, tag }: Partial<BeanSelector>): Constraints {
  return { name, tags: new Map(tag ? [[tag.key, tag.value]] : []) };
}

export function satisfies(binding: Binding, { name, tags }: Constraints): boolean {
  return binding.isSatisfiedBy({
    name,
    tags,
    serviceIdentifier: binding.serviceIdentifier,
    getAncestor: () => undefined,
  });
}

/** A binding without constraints serves any name, so it is only meant where none has the name. */
export function narrow(bindings: Binding[], bean: BeanSelector): Binding[] {
  if (!isNarrowed(bean)) return bindings;
  const serving = bindings.filter((each) => satisfies(each, constraintsOf(bean)));
  const specific = serving.filter((each) => !satisfies(each, constraintsOf({})));
  return specific.length > 0 ? specific : serving;
}

/** A constraint on the ancestors cannot be decided outside a plan, so it may hold. */
export function mayServe(binding: Binding, { name, tags }: Constraints): boolean {
  let depends = false;
  const getAncestor = (): undefined => void (depends = true);
  return binding.isSatisfiedBy({ name, tags, serviceIdentifier: binding.serviceIdentifier, getAncestor }) || depends;
}
