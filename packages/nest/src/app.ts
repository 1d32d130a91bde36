import { ReplacementRules, SpecError, isBuiltBy, loadPeer } from '@specbean/beans';
import type {
  AdapterHost,
  AnyClass,
  App,
  BeanSelector,
  BeanState,
  Holder,
  InjectionPoint,
  Supply,
  Token,
  Undo,
} from '@specbean/beans';
import type { INestApplicationContext } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { Boot } from './boot.js';
import { enhancerInstances, middlewareShim, whyNoEnhancerToken } from './enhancers.js';
import { Graph, type Registration } from './graph.js';
import { Injection, isSingleton, nameOf } from './injection.js';
import { countForeignBoots, intercept, interceptBoot } from './interception.js';
import { containerOf, isInitialized, type Container } from './internals.js';
import { stopScheduler } from './scheduler.js';

export class NestApp implements App {
  readonly #rules = new ReplacementRules();
  #adopted: Injection | undefined;
  #enhancers: object[] | undefined;
  #foreignBoots = Infinity;

  constructor(
    private readonly host: AdapterHost,
    private readonly source: Boot | INestApplicationContext,
  ) {}

  get container(): unknown {
    return this.source instanceof Boot ? this.source.app : this.source;
  }

  async start(): Promise<void> {
    const { source, host } = this;
    const pinned = this.#rules.filter(() => true);
    const adopt = (container: Container): Injection =>
      (this.#adopted = new Injection(new Graph(container), host, this.#rules, pinned));
    if (!(source instanceof Boot)) {
      intercept(containerOf(source), adopt(containerOf(source)));
      return this.#injection.guardExisting();
    }
    interceptBoot(source.root, (container) => Object.assign(adopt(container), { isBooting: true }));
    await source.run(() => {
      for (const instance of this.#enhancerInstances()) host.built(instance);
    });
    this.#injection.isBooting = false;
    this.#foreignBoots = countForeignBoots();
  }

  isOvertaken(): boolean {
    return countForeignBoots() > this.#foreignBoots;
  }

  /** Another definition may have used the same app meanwhile. */
  enter(): Undo {
    if (this.#adopted && !(this.source instanceof Boot)) intercept(containerOf(this.source), this.#adopted);
    return () => {};
  }

  tokens(): Token[] {
    return [...this.#graph.tokens(), ...this.#enhancerInstances().map((each) => each.constructor)];
  }

  inspect(bean: BeanSelector): BeanState {
    const registrations = this.#graph.select(bean);
    const enhancers = this.#enhancersOf(bean);
    const askers = registrations.length > 0 ? [] : this.#graph.dependents(bean.token);
    const wrappers = registrations.map(({ wrapper }) => wrapper);
    return {
      provided: registrations.length + enhancers.length > 0,
      registrations: wrappers,
      asked: askers.some(({ module }) => !bean.module || module.metatype === bean.module),
      instances: [...registrations.flatMap((each) => this.#injection.instances(each)), ...enhancers],
      scoped: !wrappers.every(isSingleton),
      type: wrappers.find(({ metatype, inject }) => metatype && !inject)?.metatype ?? undefined,
      unreachable: this.#isCaptured(registrations, enhancers)
        ? 'Nest took its methods for the routes when the app was initialised, before specbean knew the app'
        : undefined,
    };
  }

  holders(bean: BeanSelector): Holder[] {
    const registrations = this.#graph.select(bean);
    const dependencies = registrations.length > 0 ? registrations.map(({ wrapper }) => wrapper) : [bean.token];
    const dependents = dependencies
      .flatMap((each) => this.#graph.dependents(each))
      .filter(({ wrapper }) => !wrapper.isAlias);
    const isRouted = this.#enhancersOf(bean).length > 0 || registrations.some(({ kind }) => kind !== 'providers');
    return [
      ...dependents.flatMap((each) =>
        this.#injection.staticInstances(each).map((instance) => ({ name: nameOf(each.wrapper), instance })),
      ),
      ...(isRouted ? [{ name: 'the router', instance: undefined }] : []),
    ];
  }

  providedAs(type: AnyClass): Token[] {
    const graph = this.#graph;
    const own = graph.select({ token: type });
    const isOfClass = ({ wrapper }: Registration): boolean => wrapper.metatype === type && !wrapper.inject;
    // Nest itself uses all but plain providers, and a factory may well hand on the bean of another token.
    const isUsed = (each: Registration): boolean =>
      each.kind !== 'providers' ||
      !isOfClass(each) ||
      Boolean(each.wrapper.subtype) ||
      graph.dependents(each.wrapper).length > 0;
    if (own.some(isUsed) || graph.dependents(type).length + this.#enhancersOf({ token: type }).length > 0) return [];
    const gives = (each: Registration): boolean =>
      isOfClass(each) || this.#injection.staticInstances(each).some((instance) => isBuiltBy(type, instance));
    const others = graph.all().filter((each) => !own.includes(each) && !each.wrapper.isAlias && gives(each));
    return others.map(({ wrapper }) => wrapper.token);
  }

  whyNoToken(token: string | symbol): string | undefined {
    return whyNoEnhancerToken(this.#graph, token);
  }

  injectionPoints(bean: BeanSelector): InjectionPoint[] {
    return this.#adopted?.graph.injectionPoints(bean) ?? [];
  }

  values(): unknown[] {
    return this.#graph.all().flatMap((each) => this.#injection.staticInstances(each));
  }

  get(bean: BeanSelector): unknown {
    const registrations = this.#graph.select(bean);
    // An enhancer that is also a provider has a copy in each module that uses it.
    const providers = registrations.filter(({ kind }) => kind === 'providers');
    const instances = new Set(providers.map(({ wrapper }) => (isSingleton(wrapper) ? wrapper.instance : wrapper)));
    if (instances.size > 1 && !this.#rules.find(({ token, module }) => token === bean.token && !module)) {
      const modules = providers.map(({ module }) => module.metatype.name).join(', ');
      throw new SpecError(`several modules provide it: ${modules}. Pick one with { module }, or take { all: true }.`);
    }
    const registration = providers[0] ?? registrations[0];
    if (registration) return this.#resolve(registration);
    const found = this.#enhancersOf(bean)[0] ?? this.#injection.missing(bean.token)?.instance;
    if (found === undefined) throw new SpecError('a bean asks for it, but no module provides it.');
    return found;
  }

  async getAll(bean: BeanSelector): Promise<unknown[]> {
    const registrations = this.#graph.select(bean);
    return registrations.length > 0 ? Promise.all(registrations.map((each) => this.#resolve(each))) : [this.get(bean)];
  }

  replace(bean: BeanSelector, supply: Supply): Undo {
    const remove = this.#rules.add(bean, supply);
    const restore = this.#adopted?.replace(bean, supply);
    return () => {
      restore?.();
      remove();
    };
  }

  observe(bean: BeanSelector, listener: (instance: unknown) => void): Undo {
    return this.#injection.observe(bean, listener);
  }

  async close(): Promise<void> {
    if (!(this.source instanceof Boot)) return;
    const singletons = this.#adopted?.singletons ?? [];
    await this.source.close(singletons).finally(() => stopScheduler(singletons));
  }

  #resolve({ wrapper, module, kind }: Registration): unknown {
    if (isSingleton(wrapper)) return wrapper.instance;
    if (kind === 'middlewares')
      throw new SpecError('Nest builds this middleware for each request. Use @SpecSpy to see it.');
    const core = loadPeer('@nestjs/core') as typeof import('@nestjs/core');
    const moduleRef = module.providers.get(core.ModuleRef)?.instance as ModuleRef;
    return moduleRef.resolve(wrapper.token, undefined, { strict: true });
  }

  /** In an app that specbean boots, what the routes take follows a swap. */
  #isCaptured(registrations: Registration[], enhancers: object[]): boolean {
    const { source } = this;
    if (source instanceof Boot || !isInitialized(source) || !('listen' in source)) return false;
    const isTaken = (each: Registration): boolean =>
      each.kind === 'controllers' ||
      (each.kind === 'middlewares' && !middlewareShim(each)) ||
      each.wrapper.subtype === 'filter';
    return (
      registrations.some((each) => isSingleton(each.wrapper) && isTaken(each)) ||
      this.#holdsFilter(registrations, enhancers)
    );
  }

  #holdsFilter(registrations: Registration[], enhancers: object[]): boolean {
    const filters = this.#graph.container.applicationConfig?.getGlobalFilters() ?? [];
    return (
      enhancers.some((each) => 'catch' in each) ||
      registrations.some(({ wrapper }) => filters.includes(wrapper.instance))
    );
  }

  #enhancersOf({ token, module }: BeanSelector): object[] {
    if (typeof token !== 'function' || module) return [];
    return this.#enhancerInstances().filter((each) => Object.getPrototypeOf(each) === token.prototype);
  }

  #enhancerInstances(): object[] {
    return (this.#enhancers ??= enhancerInstances(this.#graph));
  }

  get #graph(): Graph {
    return this.#injection.graph;
  }

  get #injection(): Injection {
    if (!this.#adopted)
      throw new SpecError('Nest did not use the injector of the @nestjs/core that specbean loads. Install only one.');
    return this.#adopted;
  }
}
