import type { ModelNode } from '@specbean/core';
import {
  describeMock,
  divert,
  escapesDiversion,
  receive,
  refuseAbandoned,
  standFor,
  whyNotDivertible,
  type Access,
} from '@specbean/mock';
import type { Holder } from '../adapter.js';
import { beanName, type BeanSelector } from '../token.js';
import { overlayField, ownMembers } from './holder-fields.js';
import { keptMembers, redirectMember } from './kept-members.js';
import { mirrorKey, mirrorKeys } from './keys.js';
import { isPrimitive } from './replacement.js';
import { callMember } from './stand-in.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier, replaceInstead } from './unreachable.js';

const MAX_DEPTH = 500;

/** Makes those who already hold the real instances of a bean meet the substitute. */
export function redirect(
  swap: Swap,
  source: ModelNode,
  bean: BeanSelector,
  instances: unknown[],
  substitute: unknown,
  isSpy = false,
): void {
  const { context } = swap;
  const holders = context.app.holders?.(bean);
  // A spy leaves the bean's members as they are.
  for (const instance of isSpy ? [] : instances.filter((each) => !isPrimitive(each) && !describeMock(each))) {
    for (const kept of keptMembers(swap, instance, holders ?? [])) redirectMember(swap, source, bean, kept, substitute);
  }
  const whyNot = (instance: unknown): string | undefined =>
    isPrimitive(substitute)
      ? 'its replacement is a primitive'
      : describeMock(instance)
        ? 'it is a mock'
        : whyNotDivertible(instance);
  const fixed = instances.filter(whyNot);
  const patchable = instances.filter((instance) => !fixed.includes(instance)) as object[];
  if (fixed.length > 0 && holders?.length !== 0) {
    const why = repoint(swap, bean, holders, fixed, patchable.length > 0, substitute);
    if (why) {
      const mend = isSpy ? `Keep it in a plain field, or ${replaceInstead(context)}.` : replaceEarlier(context);
      throw cannotReach(source, bean, `${whyNot(fixed[0])}, and ${why}`, mend);
    }
  }
  for (const instance of patchable) {
    refuseEscapedMethods(source, bean, instance, holders ?? [], () => replaceEarlier(context));
    const forward = forwardTo(substitute as object, instance, source, beanName(bean));
    const extraKeys = describeMock(substitute) ? [] : Object.keys(substitute as object);
    const handler = (access: Access): unknown => {
      if (swap.endsAt(access.key)) {
        swap.restore();
        return access.real(access.args);
      }
      context.countAnswer();
      return forward(access);
    };
    swap.onRestore(divert(instance, handler, { data: true, extraKeys }));
    swap.onRestore(mirrorKeys(instance, substitute as object));
    swap.onRestore(standFor(instance, () => substitute));
  }
}

/** A method that a consumer took off the bean, unseen, still leads to the real one. */
export function refuseEscapedMethods(
  source: ModelNode,
  bean: BeanSelector,
  instance: object,
  holders: Holder[],
  otherMend: () => string,
): void {
  // A factory may hand the bean itself on under another token.
  for (const holder of holders.filter((each) => each.instance !== instance)) {
    for (const [key, { value }] of ownMembers(holder.instance)) {
      if (!escapesDiversion(value, instance)) continue;
      // `this.send = this.send.bind(this)` looks the same.
      if (key in (Object.getPrototypeOf(holder.instance) ?? {})) continue;
      const mend = `Call the method on the bean each time, or ${otherMend().replace(/^./, (first) => first.toLowerCase())}`;
      throw cannotReach(source, bean, `${holder.name}.${key} holds one of its methods, taken earlier`, mend);
    }
  }
}

function forwardTo(substitute: object, instance: object, source: ModelNode, name: string): (access: Access) => unknown {
  const kind = describeMock(substitute)?.kind;
  if (kind === 'mock' || kind === 'stub') {
    // The data that is read and written is the mock's own.
    return (access) => receive(substitute, access.kind === 'call' ? access : { ...access, self: substitute });
  }
  let depth = 0;
  return ({ kind, key, args }) => {
    refuseAbandoned(`The bean ${name}`);
    if (depth === MAX_DEPTH) {
      throw source.error(
        `it seems to call the real ${name}, which leads back to it while it is swapped in. Use @SpecSpy to wrap a bean.`,
      );
    }
    depth++;
    try {
      if (kind === 'call') return callMember(substitute, key, args, name);
      if (kind === 'get') return Reflect.get(substitute, key);
      Reflect.set(substitute, key, args[0]);
      return mirrorKey(instance, substitute, key);
    } finally {
      depth--;
    }
  };
}

/** Changes the holders' fields where the bean itself cannot be patched. Says why, if that is not enough. */
function repoint(
  swap: Swap,
  bean: BeanSelector,
  holders: Holder[] | undefined,
  instances: unknown[],
  mayHoldOther: boolean,
  substitute: unknown,
): string | undefined {
  if (!holders) return 'it is built already';
  // A primitive has no identity, and its holders have likely made something of it.
  if (instances.some(isPrimitive)) return `${holders.map(({ name }) => name).join(', ')} already got it`;
  for (const { name, instance } of holders) {
    const fields = ownMembers(instance).filter(([, { value }]) => instances.includes(value));
    if ((fields.length === 0 && !mayHoldOther) || fields.some(([, { writable }]) => !writable)) {
      return `${name} does not keep it in a field that can be changed`;
    }
    for (const [key, field] of fields) {
      overlayField(swap, instance as object, key, field, () => {
        refuseAbandoned(`The bean ${beanName(bean)}`);
        return substitute;
      });
    }
  }
  return undefined;
}
