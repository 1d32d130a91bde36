// What a live swap does about the fields of a bean's consumers, where patching the bean is not enough.
import type { ModelNode } from '@specbean/core';
import { escapesDiversion, refuseAbandoned } from '@specbean/mock';
import type { Holder } from '../adapter.js';
import { beanName, type BeanSelector } from '../token.js';
import { overlayField, ownMembers } from './holder-fields.js';
import { blankInstanceFor } from './proxies.js';
import { isPrimitive } from './replacement.js';
import type { Swap } from './swap.js';
import { cannotReach } from './unreachable.js';

/** A method that a consumer took off the bean before it was guarded still leads to the real one. */
export function refuseEscapedMethods(
  source: ModelNode,
  bean: BeanSelector,
  instance: object,
  holders: readonly Holder[],
  otherMend: () => string,
): void {
  const blank = blankInstanceFor(bean, instance);
  const owners = blank ? [instance, blank] : [instance];
  // A factory may hand the bean itself on under another token.
  for (const holder of holders.filter((each) => each.instance !== instance)) {
    for (const [key, { value }] of ownMembers(holder.instance)) {
      if (!owners.some((owner) => escapesDiversion(value, owner))) continue;
      // `this.send = this.send.bind(this)` looks the same.
      if (key in (Object.getPrototypeOf(holder.instance) ?? {})) continue;
      const mend = `Call the method on the bean each time, or ${otherMend().replace(/^./, (first) => first.toLowerCase())}`;
      throw cannotReach(source, bean, `${holder.name}.${key} holds one of its methods, taken earlier`, mend);
    }
  }
}

/** Changes the holders' fields where the bean itself cannot be patched. Says why, if that is not enough. */
export function repoint(
  swap: Swap,
  bean: BeanSelector,
  holders: Holder[] | undefined,
  instances: unknown[],
  mayHoldOther: boolean,
  substitute: unknown,
): string | undefined {
  if (!holders) return 'it is built already';
  // A primitive has no identity, and its holders have likely made something of it.
  if (instances.some(isPrimitive)) {
    return holders.length > 0 ? `${holders.map(({ name }) => name).join(', ')} already got it` : undefined;
  }
  let why: string | undefined;
  for (const { name, instance } of holders) {
    const fields = ownMembers(instance).filter(([, { value }]) => instances.includes(value));
    if ((fields.length === 0 && !mayHoldOther) || fields.some(([, { writable }]) => !writable)) {
      why ??= `${name} does not keep it in a field that can be changed`;
      continue;
    }
    for (const [key, field] of fields) {
      overlayField(swap, instance as object, key, field, () => {
        refuseAbandoned(`The bean ${beanName(bean)}`);
        return substitute;
      });
    }
  }
  return why;
}
