import { types } from 'node:util';
import {
  PatchError,
  describeMock,
  divert,
  guardClassOf,
  isPlain,
  namesMember,
  receive,
  refuseAbandoned,
  route,
} from '@specbean/mock';
import { standFor, whyNotDivertible, type Access, type DiversionOptions, type Handler } from '@specbean/mock';
import type { BootedContext } from '../context/context.js';
import type { Doubled } from '../guard/guard.js';
import { beanName } from '../token.js';
import { refuseHandedOut } from './handed-out.js';
import { refuseEscapedMethods, repoint } from './holders.js';
import { redirectMembers } from './kept-members.js';
import { mirrorKey, mirrorKeys } from './keys.js';
import { liveStandIn } from './live-stand-in.js';
import { givesGuards, targetOf } from './proxies.js';
import { isPrimitive } from './replacement.js';
import { callMember } from './stand-in.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier, replaceInstead } from './unreachable.js';

const MAX_DEPTH = 500;

/**
 * Makes those who already hold the real instances of a bean meet its replacement.
 * @param isLate the instance shows up during the iteration, so it is not known who holds it.
 */
export function redirect(swap: Swap, doubled: Doubled, instances: unknown[], isLate = false): void {
  const { context } = swap;
  const { source, bean, double } = doubled;
  const holders = context.app.holders?.(bean);
  const refuse = (why: string): Error => cannotReach(source, bean, why, replaceEarlier(context));
  const whyNot = (instance: unknown): string | undefined =>
    isPrimitive(double)
      ? 'its replacement is a primitive'
      : describeMock(instance)
        ? 'it is a mock'
        : whyNotDivertible(instance);
  const objects = instances.filter((each) => typeof each === 'object' && each && !describeMock(each)) as object[];
  const fixed = instances.filter(whyNot);
  const unguarded = fixed.filter((each) => isPrimitive(double) || !givesGuards(bean, each));
  if (isLate && unguarded.length > 0) throw refuse(`it was built during the iteration, and ${whyNot(unguarded[0])}`);
  for (const instance of objects) redirectMembers(swap, source, bean, instance, holders ?? [], double);
  // A proxy may serve members that it does not list, so its holders are given something else in any case.
  const moved = instances.filter((each) => fixed.includes(each) || types.isProxy(each));
  if (moved.length > 0) {
    const hasClass =
      !isPrimitive(double) && objects.some((each) => types.isProxy(each) || !(isPlain(each) || Array.isArray(each)));
    const why = repoint(
      swap,
      bean,
      holders,
      moved,
      fixed.length < instances.length,
      hasClass ? standInFor(swap, doubled) : double,
    );
    if (why && unguarded.length > 0) throw refuse(`${whyNot(unguarded[0])}, and ${why}`);
  }
  for (const instance of isPrimitive(double) ? [] : objects) {
    guardClassOf(instance, true);
    refuseEscapedMethods(source, bean, instance, holders ?? [], () => replaceEarlier(context));
    refuseHandedOut(swap, doubled, instance);
    const handler = handlerFor(swap, doubled, instance);
    doubled.instances.add(instance);
    swap.onRestore(standFor(instance, () => double));
    const target = targetOf(context, instance);
    if (target) swap.onRestore(route(target, handler));
    // The guards on its class still lead to the double.
    if (fixed.includes(instance)) {
      swap.onRestore(route(instance, handler));
      continue;
    }
    const extraKeys = describeMock(double) ? [] : Object.keys(double as object);
    patchBean(swap, doubled, instance, handler, { data: true, extraKeys });
    if (types.isProxy(instance)) continue;
    swap.onRestore(mirrorKeys(instance, double as object));
    swap.patched.add(instance);
  }
}

/** Patches the instance until the swap is restored. A patch that does not take, or does not come off, fails. */
export function patchBean(
  swap: Swap,
  { source, bean }: Doubled,
  instance: object,
  handler: Handler,
  options?: DiversionOptions,
): void {
  const mend = swap.isReplacing(instance)
    ? replaceEarlier
    : (context: BootedContext) => `Instead, ${replaceInstead(context)}.`;
  const explaining = <T>(failure: (cause: string) => Error, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof PatchError ? failure(error.message) : error;
    }
  };
  const notTaken = (cause: string): Error => cannotReach(source, bean, cause, mend(swap.context));
  const undo = explaining(notTaken, () => divert(instance, handler, options));
  const notUndone = (cause: string): Error => {
    swap.context.assumptions.spend();
    return source.error(
      `${beanName(bean)} could not be restored: ${cause}. Replace it with @SpecBean and swap: 'boot'.`,
    );
  };
  swap.onRestore(() => explaining(notUndone, undo));
}

function standInFor(swap: Swap, { bean, double }: Doubled): object {
  const current = { value: double, over: false };
  swap.onRestore(() => Object.assign(current, { value: undefined, over: true }));
  return liveStandIn(swap.context, bean, current);
}

function handlerFor(swap: Swap, doubled: Doubled, instance: object): Handler {
  const { context } = swap;
  const { bean, double } = doubled;
  const forward = forwardTo(doubled, instance);
  const callback = types.isProxy(instance) ? undefined : context.definition.adapter.callbackOf?.(instance.constructor);
  // Such a library works on objects that inherit from the bean. Those stay real, but for what the double names.
  const isOfLibrary = ({ self, key }: Access): boolean =>
    callback !== undefined &&
    self !== instance &&
    key !== callback &&
    !(describeMock(double) ? namesMember(double, key) : key in Object(double));
  return (access) => {
    const { kind, key, args } = access;
    if (swap.endsAt(key)) swap.restore();
    if (swap.endsAt(key) || isOfLibrary(access)) return access.real(args);
    if (kind === 'set') return (context.countAnswer(), forward(access));
    return context.answer(bean, kind === 'call' ? { kind, key, args } : { kind, key }, () => forward(access));
  };
}

function forwardTo({ source, bean, double }: Doubled, instance: object): Handler {
  const substitute = double as object;
  const name = beanName(bean);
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
