import { asError, isRecorded, noteBean, noteBoot, type BootNote } from '@specbean/core';
import type { BootedContext } from './context/context.js';
import { beanOf, type BeanPlan } from './plan.js';
import type { Replacement } from './swap/replacement.js';
import { beanName } from './token.js';

const boots = new WeakMap<BootedContext, BootNote>();

/** Tells the report which app the spec uses, and what it puts in the place of its beans. */
export function noteUse(plan: BeanPlan, context: BootedContext, replacements: readonly Replacement[]): void {
  if (!isRecorded()) return;
  const { spec } = plan;
  for (const { bean, field } of replacements) {
    noteBean(spec, { name: beanName(bean), role: field ? 'replaced' : 'stubbed', field: field?.name });
  }
  for (const spy of plan.fields('SpecSpy')) {
    noteBean(spec, { name: beanName(beanOf(spy)), role: 'spied', field: spy.field.name });
  }
  const boot = boots.get(context) ?? {
    context: context.definition.adapter.name,
    replaced: context.pins.map(({ bean }) => beanName(bean)),
    duration: context.bootTime,
    error: context.failure && asError(context.failure.cause),
  };
  boots.set(context, boot);
  noteBoot(spec, boot);
}
