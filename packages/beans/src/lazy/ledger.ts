import { types } from 'node:util';
import { Failures, type AnyClass } from '@specbean/core';
import { guardClass, whyNotDivertible } from '@specbean/mock';
import type { AdapterHost, BeanState, Holder, Outdated, Undo } from '../adapter.js';
import { origins } from '../guard/origins.js';
import { isPrimitive } from '../swap/replacement.js';
import { isBuiltBy, type BeanSelector, type Token } from '../token.js';
import { InstanceGraph } from './instance-graph.js';
import type { Registry } from './registry.js';
import { Seats } from './seats.js';

interface Building<R> {
  readonly registration: R;
  readonly taints: number;
  readonly standIns: number;
  readonly unrecovered: number;
  /** Tells the host that it is built. A factory may keep its product, as the container does a singleton. */
  readonly done: ((instance?: unknown) => void) | undefined;
  value?: unknown;
}

/** Why a singleton is to be forgotten, and what then becomes of its instance. */
interface Taint {
  readonly hasAnswers: boolean;
  /** Its factory has chosen a bean that existed, which stays as it is. */
  readonly isChosen: boolean;
}

/**
 * In a container that builds lazily, a singleton can be born in the middle of a test. The ledger follows each
 * resolution, so that a singleton built on a test's answer is forgotten when that test ends.
 */
export class Ledger<R extends object> {
  readonly #graph: InstanceGraph<R>;
  readonly #seats: Seats<R>;
  readonly #observers = new Set<(registration: R, instance: unknown) => void>();
  /** For the spec, and for the iteration in it: the singletons to forget when it ends. */
  readonly #tainted: Map<R, Taint>[] = [];
  readonly #destroyers: (() => unknown)[] = [];
  readonly #forgotten = new WeakSet<object>();
  #building: Building<R>[] = [];
  #taints = 0;
  #standIns = 0;
  /** The stand-ins given out that may never lead to the real bean. */
  #unrecovered = 0;
  /** The count of taints when the container last handed something out. */
  #lastTaints = 0;

  constructor(
    private readonly registry: Registry<R>,
    private readonly host: AdapterHost,
    private readonly existing: boolean,
  ) {
    this.#graph = new InstanceGraph(registry);
    this.#seats = new Seats(registry);
  }

  get isEntered(): boolean {
    return this.#tainted.length > 0;
  }

  enter(): Undo {
    const tainted = new Map<R, Taint>();
    if (this.#tainted.push(tainted) === 1) {
      this.#graph.refresh();
      this.#seats.enter();
    }
    return () => {
      for (const { done } of this.#building.splice(0)) done?.();
      for (const [registration, { hasAnswers, isChosen }] of tainted) {
        const instance = this.#forget(registration);
        if (isChosen) continue;
        if (hasAnswers) this.#outdate(registration, instance, 'forgotten');
        else if (!types.isProxy(instance) && !whyNotDivertible(instance))
          this.#graph.addOther(registration, instance as object);
      }
      this.#tainted.splice(this.#tainted.indexOf(tainted), 1);
      if (!this.isEntered) this.#seats.leave();
    };
  }

  observe(observer: (registration: R, instance: unknown) => void): Undo {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  /** The container begins to build an instance. */
  begin(registration: R): void {
    this.abandon(registration);
    this.#link(registration);
    const type = this.registry.type(registration);
    // A constructor may bind its own methods.
    if (type) guardClass(type);
    const mayLast = this.registry.isSingleton(registration) || !this.registry.isConstructed(registration);
    const done = mayLast
      ? this.host.building(!this.registry.isSingleton(registration) && !this.registry.isCaching(registration))
      : undefined;
    this.#building.push({
      registration,
      taints: this.#taintCount(),
      standIns: this.#standIns,
      unrecovered: this.#unrecovered,
      done,
    });
  }

  /** The container gave up building it. */
  abandon(registration: R): void {
    this.#building.find((each) => each.registration === registration)?.done?.();
    this.#building = this.#building.filter((each) => each.registration !== registration);
  }

  /** The container has built an instance. */
  end(registration: R, instance: unknown): void {
    const building = this.#building.find((each) => each.registration === registration);
    this.#building = this.#building.filter((each) => each !== building);
    if (building) building.value = instance;
    else this.#link(registration);
    if (!this.registry.isSingleton(registration)) this.#classifyScoped(registration, instance, building);
    else if (building) this.#classify(building);
    this.#graph.add(registration, instance, this.registry.isCaching(registration) ? () => true : this.#keeper());
    for (const observer of this.#observers) observer(registration, instance);
    this.#report(registration, instance);
    building?.done?.(instance);
  }

  /** The context's function has built an instance, and anything may keep it. */
  adopt(registration: R, instance: unknown): void {
    this.#graph.add(registration, instance, () => true);
    this.#report(registration, instance);
  }

  /** The container hands out a singleton that it had. */
  reuse(registration: R, instance: unknown): void {
    this.#link(registration);
    if (this.#tainted.some((each) => each.get(registration)?.hasAnswers)) this.#taints++;
    else if (this.#tainted.some((each) => each.has(registration))) this.#unrecovered++;
    if (this.#seats.holdsStandIn(registration)) this.#standIns++;
    // That of a child container may have been built before anyone looked.
    if (!this.registry.isLasting(registration))
      for (const observer of this.#observers) observer(registration, instance);
    this.#report(registration, instance, true);
  }

  /**
   * The container hands out a replacement.
   *
   * @param recovers whether a holder reaches the real bean through it, once the test is over.
   */
  supplied(value: unknown, recovers: boolean): void {
    if (!isPrimitive(value) && !this.existing && this.host.owns(value)) this.#standIns++;
    else if (isPrimitive(value)) this.#taints++;
    else if (!recovers) this.#unrecovered++;
    this.#lastTaints = this.#taintCount();
  }

  inspect(registrations: R[], token: Token): BeanState {
    const instances: unknown[] = [];
    let hidden: Holder | undefined;
    let type: AnyClass | undefined;
    for (const each of registrations) {
      hidden ??= this.#graph.hiddenHolder(each);
      type ??= this.registry.type(each);
      for (const instance of this.#graph.instances(each)) instances.push(instance);
    }
    return {
      provided: registrations.length > 0,
      registrations,
      asked: registrations.length === 0 && this.#graph.isAsked(token),
      instances,
      scoped: registrations.some((each) => !this.registry.isSingleton(each)),
      type,
      unreachable: hidden && `it is scoped, and ${hidden.name} already keeps an instance of it out of sight`,
    };
  }

  holders(registrations: R[], token: Token): Holder[] {
    const values = registrations.flatMap((each) => this.registry.instance(each) ?? []).map(({ value }) => value);
    return [
      ...(registrations.length > 0 ? registrations : [token]).flatMap((each) => this.#graph.holders(each)),
      ...values.filter(whyNotDivertible).flatMap((value) => this.#graph.holdersByField(value)),
    ];
  }

  /** @param own the registrations that the class stands for as a token. */
  providedAs(type: AnyClass, own: R[]): Token[] {
    const { registry } = this;
    // A factory may well hand on the bean of another token.
    const isUsed = (each: R): boolean => this.#graph.isAsked(each) || !registry.dependencies(each);
    if (this.#graph.isAsked(type) || own.some(isUsed)) return [];
    const shared = own.map((each) => registry.instance(each)?.value);
    const givesAnother = (each: R): boolean => {
      const built = registry.instance(each);
      return built ? isBuiltBy(type, built.value) && !shared.includes(built.value) : registry.type(each) === type;
    };
    const others = [...registry.all()].filter((each) => !own.includes(each) && givesAnother(each));
    return others.flatMap((each) => registry.token(each) ?? []).filter((token) => token !== type);
  }

  hasForgotten(instance: unknown): boolean {
    return this.#forgotten.has(instance as object);
  }

  values(): unknown[] {
    return [...this.registry.all()].map((registration) => this.registry.instance(registration)?.value);
  }

  /** Destroys this app's singletons, newest first, and leaves the registrations fit to build them again. */
  async close(): Promise<void> {
    const forgotten = this.#destroyers.splice(0);
    const seated = new Set(this.#seats.registrations());
    const builtEarlier = [...this.registry.all()].filter((each) => this.registry.isOwn(each) && !seated.has(each));
    for (const registration of [...builtEarlier, ...seated]) this.#forget(registration);
    const failures = new Failures();
    for (const destroy of [...this.#destroyers.splice(0), ...forgotten].toReversed()) {
      await failures.attempt('a destroy hook', destroy);
    }
    failures.throwIfAny();
  }

  #report(registration: R, instance: unknown, isOld = false): void {
    const { registry } = this;
    const token = registry.token(registration);
    const is = (bean: BeanSelector): boolean => registry.isOf(bean, registration);
    if (token === undefined) this.host.built(instance);
    else this.host.provided(instance, { token, isConstructed: registry.isConstructed(registration), isOld, is });
    this.#lastTaints = this.#taintCount();
  }

  /** Where the container does not tell of its beginning, the constructor ran right after its dependencies came. */
  #classifyScoped(registration: R, instance: unknown, building: Building<R> | undefined): void {
    const { registry } = this;
    const isTainted = building
      ? this.#taintCount() > building.taints
      : this.#taintCount() > this.#lastTaints && Boolean(registry.dependencies(registration)?.length);
    if (isTainted) this.#outdate(registration, instance, registry.isCaching(registration) ? 'unforgettable' : 'scoped');
    // An async factory goes on asking after it has returned.
    else if (types.isPromise(instance) && registry.isCaching(registration))
      instance.then(
        (value) => this.#classifyScoped(registration, value, building),
        () => {},
      );
  }

  #outdate(registration: R, instance: unknown, kind: Outdated['kind']): void {
    const { registry } = this;
    this.host.outdated(instance, {
      name: registry.name(registration),
      kind,
      renew: () => registry.resolve(registration),
    });
  }

  #classify({ registration, taints, standIns, unrecovered, value }: Building<R>): void {
    const hasAnswers = this.#taintCount() > taints;
    if (hasAnswers || this.#unrecovered > unrecovered)
      this.#tainted.at(-1)?.set(registration, { hasAnswers, isChosen: origins.has(value as object) });
    if (!this.existing && this.registry.isLasting(registration))
      this.#seats.add(registration, value, this.#standIns > standIns);
  }

  /** A scoped instance lasts if it was built for a singleton, or before the spec's iterations. */
  #keeper(): () => boolean {
    if (
      this.#building.some(
        ({ registration }) => this.registry.isCaching(registration) && this.registry.isLasting(registration),
      )
    )
      return () => true;
    const owner = this.#building.findLast(({ registration }) => this.registry.isSingleton(registration));
    if (owner && !this.registry.isLasting(owner.registration)) return () => false;
    if (owner) return () => this.registry.instance(owner.registration)?.value === owner.value;
    const spec = this.#tainted.length === 1 ? this.#tainted[0] : undefined;
    return () => spec !== undefined && spec === this.#tainted[0];
  }

  /** Destroy hooks wait until the app closes: none may fire between two tests. */
  #forget(registration: R): unknown {
    const built = this.registry.instance(registration);
    if (!built) return undefined;
    const destroy = this.existing ? undefined : this.registry.destroyer(registration, built.value);
    if (destroy) this.#destroyers.push(destroy);
    this.#seats.remove(registration);
    if (!isPrimitive(built.value)) this.#forgotten.add(built.value as object);
    return built.value;
  }

  /** Declarations tell what classes ask for; what a factory asks for shows only as it runs. */
  #link(dependency: R): void {
    const dependent = this.#building.at(-1)?.registration;
    if (dependent && !this.registry.dependencies(dependent) && this.registry.isLasting(dependency)) {
      this.#graph.link(dependency, dependent);
    }
  }

  #taintCount(): number {
    return this.#taints + this.host.answersGiven();
  }
}
