import { types } from 'node:util';
import type { ModelNode } from '@specbean/core';
import { describeMock, refuseAbandoned } from '@specbean/mock';
import type { Holder } from '../adapter.js';
import { beanName, type BeanSelector } from '../token.js';
import { originOf } from './field-origins.js';
import { ownMembers, overlayField } from './holder-fields.js';
import { isPrimitive } from './replacement.js';
import { isStandIn } from './stand-in.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier } from './unreachable.js';

/** A consumer's field that holds a member object of a bean, as after `this.users = db.user`. */
export interface KeptMember {
  readonly holder: Holder;
  readonly key: string;
  readonly field: PropertyDescriptor;
  readonly path: readonly string[];
  /** The consumer's source shows that it took the object off the bean. */
  readonly isTaken: boolean;
}

/** Call it before the bean is patched. What the container provides is a bean of its own, whoever else holds it. */
export function keptMembers({ context }: Swap, bean: unknown, holders: readonly Holder[]): KeptMember[] {
  const kept: KeptMember[] = [];
  let members: Map<unknown, string> | undefined;
  for (const holder of holders.filter(({ instance }) => instance !== bean)) {
    for (const [key, field] of ownMembers(holder.instance)) {
      const value: unknown = field.value;
      if (typeof value !== 'object' || value === null || value === bean || value === holder.instance) continue;
      if (isStandIn(value) || describeMock(value)) continue;
      const origin = originOf(holder.instance as object, key);
      if (origin === 'elsewhere') continue;
      const taken = origin && leadsTo(bean, origin, value) ? origin : undefined;
      members ??= new Map(ownMembers(bean).map(([name, member]) => [member.value, name]));
      const name = members.get(value);
      const path = taken ?? (name !== undefined && hasBehaviour(value) ? [name] : undefined);
      if (path && !context.isBean(value)) kept.push({ holder, key, field, path, isTaken: taken !== undefined });
    }
  }
  return kept;
}

/** The field gives the substitute's member. Where it may have got the object another way, using it fails instead. */
export function redirectMember(
  swap: Swap,
  source: ModelNode,
  bean: BeanSelector,
  { holder, key, field, path, isTaken }: KeptMember,
  substitute: unknown,
): void {
  const [place, member] = [`${holder.name}.${key}`, [beanName(bean), ...path].join('.')];
  const unreached = (): Error =>
    cannotReach(source, bean, `${place} holds ${member}, taken earlier`, replaceEarlier(swap.context));
  const lacking = (): Error =>
    source.error(
      `the app used ${place}, which holds ${member}. The replacement has no ${path.join('.')}: give it one.`,
    );
  if (!field.configurable) throw unreached();
  let failure: Error | undefined;
  overlayField(swap, holder.instance as object, key, field, () => {
    refuseAbandoned(`The bean ${beanName(bean)}`);
    swap.context.countAnswer();
    const value = isTaken ? follow(substitute, path) : undefined;
    if (value === undefined) throw swap.fail((failure ??= isTaken ? lacking() : unreached()));
    return value;
  });
}

function leadsTo(bean: unknown, path: readonly string[], value: object): boolean {
  try {
    return follow(bean, path) === value;
  } catch {
    // The path was that of another object, and a getter of the bean has the same name.
    return false;
  }
}

function follow(start: unknown, path: readonly string[]): unknown {
  return path.reduce((owner, step) => (isPrimitive(owner) ? undefined : Reflect.get(owner as object, step)), start);
}

/** Data that two beans share runs no real code. */
function hasBehaviour(value: object): boolean {
  if (types.isProxy(value)) return true;
  if (Array.isArray(value) || types.isMap(value) || types.isSet(value)) return false;
  if (types.isDate(value) || types.isRegExp(value) || ArrayBuffer.isView(value)) return false;
  const prototype = Reflect.getPrototypeOf(value);
  const isPlain = !prototype || !Reflect.getPrototypeOf(prototype);
  return !isPlain || ownMembers(value).some(([, member]) => typeof member.value === 'function');
}
