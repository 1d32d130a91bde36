import { types } from 'node:util';
import { callersPlace, divert, isDiverted, whyNotDivertible, type Access } from '@specbean/mock';
import type { Outdated } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { runningSwap } from '../swap/running.js';
import { origins } from './origins.js';

const outdated = new WeakSet<object>();
/** The outdated instances that a spec was given, and may go on using, with the names of their beans. */
const leftToSpec = new WeakMap<object, string>();

export const KEPT_FROM_EARLIER_TEST =
  "was built on the answers of an earlier test's doubles, and whoever keeps it cannot be given a new one. " +
  'Replace it too in that test, or add @DirtiesContext there.';

export function isOutdated(instance: unknown): boolean {
  return outdated.has(instance as object);
}

/**
 * The instance was built on a test's answers, and the app may keep it, as a memoising factory does. In later tests
 * its uses go to a new one, or fail if there can be none. If the container itself keeps it, the app boots anew.
 */
export function outdate(context: BootedContext, instance: unknown, { name, kind, renew }: Outdated): void {
  const bootsAnew = kind === 'unforgettable' && !context.definition.adapter.existing;
  if (bootsAnew) context.assumptions.spend();
  // A factory may have only chosen it among the beans that exist, and that choice does not last.
  if ((kind === 'scoped' || bootsAnew) && origins.has(instance as object)) return;
  const step = (): void => {
    if (kind === 'scoped' && context.keptBySpec.has(instance as object))
      return void leftToSpec.set(instance as object, name);
    if (instance !== undefined && kind !== 'unforgettable') context.builds.subscriptions.end(instance);
    retire(context, instance, name, renew);
  };
  if (kind === 'forgotten') step();
  else if (!context.swap?.isInterlude) context.swap?.afterRestore(step);
}

/** If the container gives such an instance again, the spec was not the only one to keep it. */
export function refuseIfOutdated({ swap, assumptions }: BootedContext, instance: unknown): void {
  const name = leftToSpec.get(instance as object);
  if (name === undefined || !swap) return;
  assumptions.spend();
  swap.fail(swap.spec.error(`The container gave the same ${name} again. It ${KEPT_FROM_EARLIER_TEST}`));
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
      const use = `${name}.${String(key)} was used${callersPlace()}`;
      throw swap.fail(swap.spec.error(`${use}, but this ${name} ${KEPT_FROM_EARLIER_TEST}`));
    }
    if (kind === 'set') return Reflect.set(successor, key, args[0]);
    const member: unknown = Reflect.get(successor, key);
    return kind === 'get' ? member : Reflect.apply(member as Function, successor, args);
  };
  divert(instance, forward, { data: true });
}
