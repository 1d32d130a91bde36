import type { FieldModel, GroupField, SpecModel } from '@specbean/core';
import { createDouble } from '@specbean/mock';
import { isSameDefinition, type ContextDefinition } from '../context/definition.js';
import { BeanPlan, classOf } from '../plan.js';
import { SpecBeans } from '../spec-beans.js';
import { beanName, isSameBean, overlaps, type BeanSelector } from '../token.js';
import type { Entry } from './options.js';

const bySpec = new WeakMap<SpecModel, GroupBeans>();

/** The beans of all the `useContext` calls around a test, as the fields of one spec. */
export class GroupBeans {
  readonly beans: SpecBeans;
  readonly #taken: { readonly entry: Entry; readonly field?: FieldModel }[] = [];
  #instance: object | undefined;

  private constructor(spec: SpecModel, definition: ContextDefinition) {
    this.beans = new SpecBeans(Object.assign(new BeanPlan(spec), { definition }));
    spec.intercept('setup', (invocation) => {
      this.#instance = invocation.instance;
      invocation.defer(() => (this.#instance = undefined));
      return invocation.proceed();
    });
  }

  static of(spec: SpecModel, definition: ContextDefinition): GroupBeans {
    const known = bySpec.get(spec) ?? new GroupBeans(spec, definition);
    bySpec.set(spec, known);
    const inner = known.beans.plan.check();
    if (isSameDefinition(inner, definition)) return known;
    throw spec.error(
      `an earlier useContext around these tests gives ${definition.adapter.name}, which is not the same definition as ` +
        `this ${inner.adapter.name}. A test has one app: give both one definition, or put them in separate blocks.`,
    );
  }

  /** An inner block comes first, and what it says of a bean holds. */
  add(entries: readonly Entry[], addField: (field: GroupField) => FieldModel): void {
    const { plan } = this.beans;
    const isOverruled = ({ list, bean }: Entry): boolean =>
      this.#taken.some(({ entry }) => overlaps(entry.bean, bean) && (list !== 'stubs' || entry.list !== 'mocks'));
    for (const entry of entries.filter((each) => !isOverruled(each))) {
      const { list, bean, options, use } = entry;
      if (list === 'stubs') {
        plan.stubs.add(bean.token);
        this.#taken.push({ entry });
        continue;
      }
      const name = beanName(bean);
      const initialize = list === 'mocks' ? (use ?? (() => this.#mock(bean))) : undefined;
      const field = addField({ name, title: `useContext, ${name} in ${list}`, initialize });
      plan.addField(list === 'mocks' ? 'SpecBean' : 'SpecSpy', field, [bean.token, options]);
      this.#taken.push({ entry, field });
    }
  }

  /** The mock or spy that the running test has for just this bean. */
  double(bean: BeanSelector): { readonly value: unknown } | undefined {
    const field = this.#taken.find(({ entry }) => isSameBean(entry.bean, bean))?.field;
    return field && this.#instance && { value: field.read(this.#instance) };
  }

  #mock(bean: BeanSelector): object {
    return createDouble({
      kind: 'mock',
      name: beanName(bean),
      type: classOf(bean),
      injectedAt: () => this.beans.context?.injectionPoints(bean) ?? [],
    });
  }
}
