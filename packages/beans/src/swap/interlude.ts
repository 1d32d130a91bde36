import { createDouble, type InjectionPoint } from '@specbean/mock';
import type { BootedContext } from '../context/context.js';
import { classOf } from '../plan.js';
import { beanName } from '../token.js';
import { isPrimitive, type Replacement } from './replacement.js';

/**
 * What takes the place of a spec's replaced beans while no iteration runs. A shared field holds as ever, and so does
 * a primitive; any other value belongs to its iteration, so a stub answers.
 */
export function forInterlude(
  context: BootedContext,
  replacements: readonly Replacement[],
  shared: object,
): Replacement[] {
  return replacements.map((replacement) => {
    const { bean, field } = replacement;
    // setupSpec may assign it.
    if (field?.shared) return { ...replacement, value: () => field.read(shared) ?? replacement.value() };
    const type = classOf(bean);
    if (field && !type && isPrimitive(replacement.value())) return replacement;
    const injectedAt = (): InjectionPoint[] => context.injectionPoints(bean);
    const stub = createDouble({ kind: 'stub', name: beanName(bean), type, detached: true, injectedAt });
    return { ...replacement, value: () => stub };
  });
}
