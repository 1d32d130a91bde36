import { types } from 'node:util';
import type { ModelNode } from '@specbean/core';
import {
  receive,
  ancestorsOf,
  tryToRead,
  describeMock,
  divert,
  isDiverted,
  isPlain,
  namesMember,
  refuseAbandoned,
  whyNotDivertible,
} from '@specbean/mock';
import type { Access } from '@specbean/mock';
import type { Holder } from '../adapter.js';
import { beanName, type BeanSelector } from '../token.js';
import { overlayField, ownMembers } from './holder-fields.js';
import { isOwnField } from './own-fields.js';
import { isPrimitive } from './replacement.js';
import { callMember, isStandIn } from './stand-in.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier } from './unreachable.js';
import { partsOf } from './proxies.js';

/** An object within a bean, which a consumer may have kept, as by `this.users = db.user`. */
interface Member {
  readonly path: readonly string[];
  /** Another bean was seen to read it, or only the bean can have given it. */
  readonly isTaken: boolean;
}

const MAX_DEPTH = 3;

/**
 * Makes whoever kept a member object of the bean meet the substitute's member, or fail at its use. Call it before the
 * bean is patched. What the container provides is a bean of its own, whoever else holds it.
 */
export function redirectMembers(
  swap: Swap,
  source: ModelNode,
  bean: BeanSelector,
  instance: object,
  holders: readonly Holder[],
  substitute: unknown,
): void {
  const members = membersOf(swap, instance);
  const counterpart = (place: string, { path }: Member): (() => unknown) => {
    const member = [beanName(bean), ...path].join('.');
    return () => {
      refuseAbandoned(`The bean ${beanName(bean)}`);
      const value = swap.context.answer(bean, { kind: 'get', key: path[0]! }, () => follow(substitute, path));
      if (value !== undefined) return value;
      throw swap.fail(
        describeMock(substitute)
          ? cannotReach(source, bean, `${place} holds ${member}, taken earlier`, replaceEarlier(swap.context))
          : source.error(
              `the app used ${place}, which holds ${member}. The replacement has no ${path.join('.')}: give it one.`,
            ),
      );
    };
  };
  for (const { name, instance: holder } of members.size > 0
    ? holders.filter((each) => each.instance !== instance)
    : []) {
    for (const [key, field] of ownMembers(holder)) {
      const value = field.value as object;
      const member = members.get(value);
      if (!member || value === holder || swap.context.instances.has(value)) continue;
      if (!member.isTaken && isOwnField(holder as object, key)) continue;
      // Data that two beans merely share runs no real code.
      if (!hasBehaviour(value) && !member.isTaken && !offers(substitute, member.path[0]!)) continue;
      if (field.configurable) overlayField(swap, holder as object, key, field, counterpart(`${name}.${key}`, member));
    }
  }
  // It may be in a closure or a #private field too.
  for (const [value, member] of members) {
    if (
      !member.isTaken ||
      isDiverted(value) ||
      !hasBehaviour(value) ||
      swap.context.instances.has(value) ||
      whyNotDivertible(value)
    )
      continue;
    const target = counterpart('a consumer', member);
    const undo = divert(value, ({ kind, key, args, real }) => {
      const other = kind === 'call' ? (target() as object) : value;
      return other === value ? real(args) : callMember(other, key, args, beanName(bean));
    });
    swap.onRestore(undo);
  }
}

/** Where the bean was watched as its consumers were built, a member that none of them read is not among these. */
function membersOf({ context: { builds } }: Swap, instance: object): Map<object, Member> {
  const members = new Map<object, Member>();
  const add = (value: unknown, path: string[], isTaken: boolean): void => {
    if (typeof value !== 'object' || value === null || value === instance || members.has(value)) return;
    if (isStandIn(value) || describeMock(value)) return;
    members.set(value, { path, isTaken });
    if (path.length === MAX_DEPTH || types.isProxy(value) || !isPlain(value)) return;
    for (const [key, member] of ownMembers(value)) add(member.value, [...path, key], isTaken);
  };
  for (const [key, part] of partsOf(instance)) add(part, [key], true);
  for (const { kind, key, result } of builds.usesOf(instance))
    if (kind === 'get' && typeof key === 'string') add(result, [key], true);
  for (const [key, value] of valuesOf(instance, builds.watchedIn(instance))) add(value, [key], false);
  return members;
}

/** The members whose readers are unknown. Only a getter can show what a consumer got from it. */
function valuesOf(instance: object, watched: WeakSet<object> | undefined): [string, unknown][] {
  const own = ownMembers(instance).map(([key, { value }]): [string, unknown] => [key, value]);
  if (watched) return own.filter(([, value]) => !watched.has(value as object));
  const getters = ancestorsOf(instance)
    .flatMap(ownMembers)
    .filter(([, member]) => member.get !== undefined);
  return [...own, ...getters.map(([key]): [string, unknown] => [key, tryToRead(instance, key)])];
}

function offers(substitute: unknown, key: string): boolean {
  return describeMock(substitute) ? namesMember(substitute, key) : key in Object(substitute);
}

/** A mock is asked for a property outright, since it might take the member for a method. */
function follow(substitute: unknown, [key = '', ...rest]: readonly string[]): unknown {
  const isMock = describeMock(substitute)?.kind === 'mock';
  if (isMock && !offers(substitute, key)) return undefined;
  const read = (owner: unknown, step: string): unknown =>
    isPrimitive(owner) ? undefined : Reflect.get(owner as object, step);
  const access = { kind: 'get', key, args: [], self: substitute, real: () => undefined } satisfies Access;
  return rest.reduce(read, isMock ? receive(substitute as object, access) : read(substitute, key));
}

function hasBehaviour(value: object): boolean {
  if (types.isProxy(value)) return true;
  if (Array.isArray(value) || types.isMap(value) || types.isSet(value)) return false;
  if (types.isDate(value) || types.isRegExp(value) || ArrayBuffer.isView(value) || types.isPromise(value)) return false;
  return !isPlain(value) || ownMembers(value).some(([, member]) => typeof member.value === 'function');
}
