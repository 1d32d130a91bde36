import { types } from 'node:util';
import { callersPlace, divert, isDiverted, whyNotDivertible, type Access } from '@specbean/mock';
import type { Outdated } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { runningSwap } from '../swap/running.js';

const outdated = new WeakSet<object>();

/**
 * The instance was built on a test's answers, and the app may keep it, as a memoising factory does. In later tests
 * its uses go to a new one, or fail if there can be none. If the container itself keeps it, the app boots anew.
 */
export function outdate(context: BootedContext, instance: unknown, { name, kind, renew }: Outdated): void {
  if (kind === 'unforgettable' && !context.definition.adapter.existing) context.assumptions.spend();
  const step = (): void => {
    if (kind === 'scoped' && context.keptBySpec.has(instance as object)) return;
    if (instance !== undefined && kind !== 'unforgettable') context.builds.subscriptions.end(instance);
    retire(context, instance, name, renew);
  };
  if (kind === 'forgotten') step();
  else if (!context.swap?.isInterlude) context.swap?.afterRestore(step);
}

function retire(context: BootedContext, value: unknown, name: string, renew: Outdated['renew']): void {
  const instance = value as object;
  if (types.isProxy(instance) || whyNotDivertible(instance) || isDiverted(instance)) return;
  outdated.add(instance);
  const { id } = context;
  let successor: unknown;
  const isUsable = (value: unknown): value is object =>
    Object(value) === value && !outdated.has(value as object) && !types.isPromise(value);
  const forward = ({ kind, key, args, real }: Access): unknown => {
    const swap = runningSwap();
    if (!swap || swap.context.isLeftOver()) return real(args);
    if (!isUsable(successor) && swap.context.id === id) successor = renew?.();
    if (!isUsable(successor)) {
      // The tests that follow get an app that has never seen it.
      swap.context.assumptions.spend();
      throw swap.fail(swap.spec.error(cannotForget(name, key)));
    }
    if (kind === 'set') return Reflect.set(successor, key, args[0]);
    const member: unknown = Reflect.get(successor, key);
    return kind === 'get' ? member : Reflect.apply(member as Function, successor, args);
  };
  divert(instance, forward, { data: true });
}

function cannotForget(name: string, key: PropertyKey): string {
  return (
    `${name}.${String(key)} was used${callersPlace()}, but this ${name} was built on the answers of an earlier test's ` +
    'doubles, and whoever keeps it cannot be given a new one. Replace it too in that test, or add @DirtiesContext there.'
  );
}
