import type { ModelNode } from '@specbean/core';
import type { BootedContext } from '../context/context.js';
import { beanName, type BeanSelector } from '../token.js';

export function cannotReach(source: ModelNode, bean: BeanSelector, why: string, mend: string): Error {
  return source.error(`the swap of ${beanName(bean)} cannot reach its consumers: ${why}. ${mend}`);
}

/** How to have a bean replaced in time, from the mode that the app is in. */
export function replaceEarlier({ definition: { adapter, options } }: BootedContext): string {
  const how = adapter.existing
    ? "Let specbean boot the app, with swap: 'boot'"
    : options.swap === 'live'
      ? "Use swap: 'boot'"
      : "Resolve nothing in the context's function";
  return `${how}, so that the bean is replaced before anything holds it.`;
}

/** Boot mode is no help to a spy, which needs the real bean. */
export function replaceInstead({ definition: { adapter, options } }: BootedContext): string {
  if (options.swap === 'boot') return 'replace it with @SpecBean';
  return `replace it with @SpecBean and swap: 'boot'${adapter.existing ? ', in an app that specbean boots' : ''}`;
}
