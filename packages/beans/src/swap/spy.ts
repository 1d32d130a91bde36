import { types } from 'node:util';
import type { FieldModel } from '@specbean/core';
import {
  route,
  Spy,
  createDouble,
  describeMock,
  divertData,
  divertedAs,
  guardClassOf,
  nameMock,
  receive,
} from '@specbean/mock';
import { spyOnPart, standFor, tryToRead, whyNotDivertible, type Access, type Method } from '@specbean/mock';
import type { Doubled } from '../guard/guard.js';
import { KEPT_FROM_EARLIER_TEST, isOutdated } from '../guard/outdated.js';
import { requireKnown, resolveBean } from '../lookup.js';
import { beanOf, classOf, type BeanField } from '../plan.js';
import { beanName, type BeanSelector } from '../token.js';
import { reviewHandedOut } from './handed-out.js';
import { refuseEscapedMethods, repoint } from './holders.js';
import { patchBean } from './redirect.js';
import { createStandIn, isStandIn } from './stand-in.js';
import { fill, type Swap } from './swap.js';
import { cannotReach, replaceInstead } from './unreachable.js';
import { frontOf, givesGuards, partsOf, targetOf, withViews } from './proxies.js';

/** All spies listen before any bean is built for one, so that each sees the others being built. */
export async function spyOnBeans(swap: Swap, fields: readonly BeanField[], instance: object): Promise<void> {
  const spies = fields.map((declared) => new BeanSpy(swap, declared, instance));
  for (const spy of spies) fill(spy.source, instance, (await spy.open()).value);
}

/** One spy in front of every instance of a bean, present and to come. */
class BeanSpy implements Doubled {
  readonly source: FieldModel;
  readonly bean: BeanSelector;
  readonly double: object;
  readonly instances = new Set<object>();
  readonly #scoped: boolean;
  #latest: unknown;

  constructor(
    private readonly swap: Swap,
    declared: BeanField,
    spec: object,
  ) {
    const { context } = swap;
    const field = (this.source = declared.field);
    const bean = (this.bean = beanOf(declared));
    if (field.shared) throw field.error('a @SpecSpy belongs to one iteration. Remove @Shared.');
    if (field.read(spec) !== undefined) {
      throw field.error('a @SpecSpy wraps the real bean, so it takes no initialiser. Remove it, or use @SpecBean.');
    }
    const state = context.app.inspect(bean);
    if (!state.provided)
      requireKnown(swap, field, bean, ({ provided }) => provided, 'A spy needs a real bean: correct the token.');
    if (state.unreachable) throw cannotReach(field, bean, state.unreachable, 'Let specbean boot the app.');
    for (const registration of state.registrations ?? []) swap.claim(registration, bean, field);
    this.#scoped = state.scoped === true || !state.provided;
    if (this.#scoped && !context.app.observe) {
      throw field.error(`${context.definition.adapter.name} cannot spy on a scoped bean. Its adapter needs observe().`);
    }
    const onNamed = (key: PropertyKey): void => this.#coverUnlisted(key);
    this.double = createDouble({ kind: 'spy', type: state.type ?? classOf(bean), name: field.name, onNamed });
    swap.doubled.push(this);
    for (const instance of state.instances) this.adopt(instance);
    swap.observe(bean, (instance) => this.adopt(instance));
  }

  /** What the field gets: the singleton itself, or a stand-in for the latest instance of a scoped bean. */
  async open(): Promise<{ readonly value: unknown }> {
    const { context } = this.swap;
    const { bean } = this;
    if (this.#scoped) return { value: this.#standIn() };
    if (this.#latest === undefined || context.app.getAll) {
      const { value } = await resolveBean(context, this.source, bean, async () => {
        const all = (await context.app.getAll?.(bean)) ?? [];
        return all.length > 0 || this.#latest !== undefined ? all : [await context.app.get(bean)];
      });
      for (const instance of value as unknown[]) this.adopt(instance);
    }
    return { value: this.#latest };
  }

  adopt(instance: unknown): void {
    const { swap, source, bean } = this;
    if (!this.#scoped && isOutdated(instance)) {
      swap.context.assumptions.spend();
      throw swap.fail(source.error(`${beanName(bean)} cannot be spied on, because it ${KEPT_FROM_EARLIER_TEST}`));
    }
    if (instance === this.#latest || !swap.claim(instance, bean, source)) return;
    if (isStandIn(instance) || describeMock(instance)) {
      throw source.error(`${beanName(bean)} is a mock already, so there is no real bean to spy on. Use @Autowired.`);
    }
    const whyNot = whyNotDivertible(instance);
    if (!whyNot) return this.#patch(instance as object);
    const target = types.isProxy(instance) ? targetOf(swap.context, instance as object) : undefined;
    if (target && !whyNotDivertible(target)) {
      this.#patch(target);
      swap.onRestore(standFor(instance as object, () => this.double));
      return void (this.#latest = instance);
    }
    if (this.#scoped && givesGuards(bean, instance)) return this.#followGuards(instance as object);
    if (this.#scoped || !(typeof instance === 'function' || types.isProxy(instance))) {
      throw source.error(`${beanName(bean)} cannot be spied on, because ${whyNot}. Replace it with @SpecBean.`);
    }
    this.#putInFront(instance as object, whyNot);
  }

  #patch(instance: object): void {
    const { swap, source, bean } = this;
    const holders = this.#scoped ? [] : (swap.context.app.holders?.(bean) ?? []);
    guardClassOf(instance, true);
    refuseEscapedMethods(source, bean, instance, holders, () => `${replaceInstead(swap.context)}.`);
    reviewHandedOut(swap, this, instance);
    for (const [key, part] of partsOf(instance)) if (!whyNotDivertible(part)) spyOnPart(part, `${source.name}.${key}`);
    const target = targetOf(swap.context, instance);
    if (target) swap.onRestore(route(target, (access) => this.#receive(access)));
    patchBean(swap, this, instance, (access) => {
      const real = (args: unknown[]): unknown => access.real(withViews(swap, instance, args));
      return this.#receive(types.isProxy(instance) ? { ...access, real } : access);
    });
    swap.onRestore(standFor(instance, () => this.double));
    this.instances.add(instance);
    this.#latest = instance;
  }

  /** What cannot be patched gets a spy in front of it, which its holders and the container give in its place. */
  #putInFront(real: object, whyNot: string): void {
    const { swap, source, bean } = this;
    const { context } = swap;
    const holders = context.app.holders?.(bean);
    let front: object;
    if (typeof real === 'function') {
      front = Spy(real as Method);
      nameMock(front, source.name);
    } else {
      refuseEscapedMethods(source, bean, real, holders ?? [], () => `${replaceInstead(context)}.`);
      front = frontOf(real);
      swap.onRestore(standFor(front, () => this.double));
      this.#followGuards(real);
    }
    const why = repoint(swap, bean, holders, [real], false, front);
    if (why && !givesGuards(bean, real))
      throw cannotReach(
        source,
        bean,
        `${whyNot}, and ${why}`,
        `Keep it in a plain field, or ${replaceInstead(context)}.`,
      );
    swap.onRestore(context.replace(bean, () => front));
    this.#latest = front;
  }

  /** Whoever holds a proxy that takes no patch may still call a guarded method on it. */
  #followGuards(proxy: object): void {
    guardClassOf(proxy, true);
    this.swap.onRestore(route(proxy, (access) => this.#receive(access)));
    this.swap.onRestore(standFor(proxy, () => this.double));
    this.#latest = proxy;
  }

  #receive(access: Access): unknown {
    const { kind, key, args } = access;
    const { context } = this.swap;
    const ask = (): unknown => receive(this.double, access);
    return kind === 'call' ? context.answer(this.bean, { kind, key, args }, ask) : (context.countAnswer(), ask());
  }

  /** A proxy may serve a method that it does not list. */
  #coverUnlisted(key: PropertyKey): void {
    for (const instance of this.instances) {
      const isUnlisted =
        types.isProxy(instance) && !divertedAs(instance, key) && typeof tryToRead(instance, key) === 'function';
      if (isUnlisted) this.swap.onRestore(divertData(instance, key));
    }
  }

  #standIn(): object {
    const { bean } = this;
    const target = (): unknown => {
      const { app } = this.swap.context;
      const instance = this.#latest ?? (app.inspect(bean).provided ? app.get(bean) : Promise.resolve());
      if (!types.isPromise(instance)) return instance;
      instance.catch(() => {});
      throw this.source.error(`${beanName(bean)} is scoped and has no instance yet. Call it through a consumer.`);
    };
    const type = describeMock(this.double)?.type;
    const standIn = createStandIn({ name: beanName(bean), shape: 'object', type, hidden: [], target, used() {} });
    standFor(standIn, () => this.double);
    return standIn;
  }
}
