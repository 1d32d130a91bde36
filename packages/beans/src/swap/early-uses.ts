import type { ModelNode } from '@specbean/core';
import { printValue, type Use } from '@specbean/mock';
import type { Answer } from '../context/answers.js';
import { outcomeOf, type Outcome } from '../context/outcome.js';
import { beanName, isSameBean, type BeanSelector } from '../token.js';
import { sourceOf } from './replacement.js';
import { useOf } from './stand-in.js';
import type { Swap } from './swap.js';

/** A use of a bean that was answered before `setup` could declare anything. */
export interface Early {
  readonly bean: BeanSelector;
  readonly source: ModelNode;
  readonly double: unknown;
  readonly use: Use;
  readonly outcome: Outcome;
  /** The real bean was asked, before it was swapped. */
  readonly wasReal: boolean;
}

export function earlyUses(swap: Swap, answers: readonly Answer[]): Early[] {
  return [...ofDoubles(swap, answers), ...ofRealBeans(swap)];
}

export function printUse({ bean, use: { kind, key, args } }: Early): string {
  const member = beanName(bean) + (key === undefined ? '' : `.${String(key)}`);
  return kind === 'get' ? member : `${member}(${args.map((arg) => printValue(arg, 60)).join(', ')})`;
}

function ofDoubles({ context, doubled, spec }: Swap, answers: readonly Answer[]): Early[] {
  const called = answers.flatMap(({ bean, question }) => (question.kind === 'call' ? { bean, key: question.key } : []));
  return answers.flatMap(({ bean, question, outcome }) => {
    const use = useOf(question);
    if (!use) return [];
    // A member that was read only in order to call it has given no answer.
    if (question.kind === 'member' && called.some((each) => each.bean === bean && each.key === use.key)) return [];
    const pin = context.pinOf(bean);
    const { source, double } = doubled.find((each) => isSameBean(each.bean, bean)) ?? {
      source: pin?.replacement ? sourceOf(pin.replacement) : spec,
      double: pin?.replacement?.value() ?? pin?.handedOut,
    };
    return { bean, source, double, use, outcome, wasReal: false };
  });
}

function ofRealBeans({ context, doubled }: Swap): Early[] {
  return doubled.flatMap(({ bean, source, double, instances }) =>
    [...instances]
      .flatMap((instance) => context.builds.usesOf(instance))
      .map((use) => ({ bean, source, double, use, outcome: outcomeOf(use.result), wasReal: true })),
  );
}
