import { types } from 'node:util';
import { perform, type FieldModel } from '@specbean/core';
import { Spy, createDouble, describeMock, divert, nameMock, receive, standFor, whyNotDivertible } from '@specbean/mock';
import type { Access } from '@specbean/mock';
import { resolveBean, unknownBean } from '../lookup.js';
import { beanOf, type BeanField } from '../plan.js';
import { beanName, type BeanSelector } from '../token.js';
import { redirect, refuseEscapedMethods } from './redirect.js';
import { createStandIn, isStandIn } from './stand-in.js';
import { fill, type Swap } from './swap.js';
import { cannotReach, replaceInstead } from './unreachable.js';

/** All spies listen before any bean is built for one, so that each sees the others being built. */
export async function spyOnBeans(swap: Swap, fields: readonly BeanField[], instance: object): Promise<void> {
  const spies = fields.map((declared) => new BeanSpy(swap, declared, instance));
  for (const spy of spies) fill(spy.field, instance, (await spy.open()).value);
}

/** One spy in front of every instance of a bean, present and to come. */
class BeanSpy {
  readonly field: FieldModel;
  readonly #bean: BeanSelector;
  readonly #double: object;
  readonly #scoped: boolean;
  #latest: unknown;

  constructor(
    private readonly swap: Swap,
    declared: BeanField,
    spec: object,
  ) {
    const { context } = swap;
    const field = (this.field = declared.field);
    const bean = (this.#bean = beanOf(declared));
    if (field.shared) throw field.error('a @SpecSpy belongs to one iteration. Remove @Shared.');
    if (field.read(spec) !== undefined) {
      throw field.error('a @SpecSpy wraps the real bean, so it takes no initialiser. Remove it, or use @SpecBean.');
    }
    const state = context.app.inspect(bean);
    if (!state.provided) throw unknownBean(context, field, bean, 'A spy needs a real bean: correct the token.');
    if (state.unreachable) throw cannotReach(field, bean, state.unreachable, 'Let specbean boot the app.');
    for (const registration of state.registrations ?? []) swap.claim(registration, bean, field);
    this.#scoped = state.scoped === true;
    if (this.#scoped && !context.app.observe) {
      throw field.error(`${context.definition.adapter.name} cannot spy on a scoped bean. Its adapter needs observe().`);
    }
    const type = state.type ?? (typeof bean.token === 'function' ? bean.token : undefined);
    this.#double = createDouble({ kind: 'spy', type, name: field.name });
    for (const instance of state.instances) this.#watch(instance);
    swap.observe(bean, (instance) => this.#watch(instance));
  }

  /** What the field gets: the singleton itself, or a stand-in for the latest instance of a scoped bean. */
  async open(): Promise<{ readonly value: unknown }> {
    const { context } = this.swap;
    const bean = this.#bean;
    if (this.#scoped) return { value: this.#standIn() };
    if (this.#latest === undefined || context.app.getAll) {
      const resolving = resolveBean(context, this.field, bean, async () => {
        const all = (await context.app.getAll?.(bean)) ?? [];
        return all.length > 0 || this.#latest !== undefined ? all : [await context.app.get(bean)];
      });
      for (const instance of (await perform(resolving)).value as unknown[]) this.#watch(instance);
    }
    return { value: this.#latest };
  }

  #watch(instance: unknown): void {
    const { swap, field } = this;
    const bean = this.#bean;
    if (instance === this.#latest || !swap.claim(instance, bean, field)) return;
    if (isStandIn(instance) || describeMock(instance)) {
      throw field.error(`${beanName(bean)} is a mock already, so there is no real bean to spy on. Use @Autowired.`);
    }
    if (typeof instance === 'function' && !this.#scoped) return this.#watchFunction(instance as () => unknown);
    const whyNot = whyNotDivertible(instance);
    if (whyNot)
      throw field.error(`${beanName(bean)} cannot be spied on, because ${whyNot}. Replace it with @SpecBean.`);
    const holders = this.#scoped ? [] : (swap.context.app.holders?.(bean) ?? []);
    refuseEscapedMethods(field, bean, instance as object, holders, () => `${replaceInstead(swap.context)}.`);
    const handler = (access: Access): unknown => {
      swap.context.countAnswer();
      return receive(this.#double, access);
    };
    swap.onRestore(divert(instance as object, handler));
    swap.onRestore(standFor(instance as object, () => this.#double));
    this.#latest = instance;
  }

  #watchFunction(real: () => unknown): void {
    const spy = Spy(real);
    nameMock(spy, this.field.name);
    redirect(this.swap, this.field, this.#bean, [real], spy, true);
    this.swap.onRestore(this.swap.context.replace(this.#bean, () => spy));
    this.#latest = spy;
  }

  #standIn(): object {
    const bean = this.#bean;
    const target = (): unknown => {
      const instance = this.#latest ?? this.swap.context.app.get(bean);
      if (!types.isPromise(instance)) return instance;
      instance.catch(() => {});
      throw this.field.error(`${beanName(bean)} is scoped and has no instance yet. Call it through a consumer.`);
    };
    const type = describeMock(this.#double)?.type;
    const standIn = createStandIn({ name: beanName(bean), shape: 'object', type, hidden: [], target, used() {} });
    standFor(standIn, () => this.#double);
    return standIn;
  }
}
