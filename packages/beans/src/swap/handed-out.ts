// A constructor may hand out a function field, as in `bus.on('paid', this.send)`, before anything can stand in front of it.
import { currentSession, declarationsFor, namesMember, unwrapped, type Method } from '@specbean/mock';
import type { Doubled } from '../guard/guard.js';
import { ownMembers } from './holder-fields.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier } from './unreachable.js';

/** For a replaced bean. The events of a listener are followed, so that one fails only if an event comes. */
export function refuseHandedOut(swap: Swap, doubled: Doubled, instance: object): void {
  const { listenings, streams } = swap.context.builds.subscriptions;
  const isListener = (field: unknown): boolean => [...listenings, ...streams].some(({ args }) => args.includes(field));
  const found = handedOut(swap, instance).find(([, field]) => !isListener(field));
  if (found)
    throw refusal(
      doubled,
      found[0],
      replaceEarlier(swap.context).replace(/^./, (first) => first.toLowerCase()),
    );
}

/** For a spy, which is wrong only if an interaction is about that field. */
export function reviewHandedOut(swap: Swap, doubled: Doubled, instance: object): void {
  const { double } = doubled;
  const isDeclared = (key: string): boolean =>
    namesMember(double, key) || declarationsFor(double, { kind: 'call', key, args: [] }).length > 0;
  for (const [key] of handedOut(swap, instance)) {
    currentSession()?.reviews.push({
      async afterFeature() {
        if (isDeclared(key)) throw refusal(doubled, key, 'make it a method.');
      },
    });
  }
}

function handedOut({ context: { builds, instances } }: Swap, instance: object): [key: string, field: Method][] {
  return ownMembers(instance).flatMap(([key, { value }]): [string, Method][] => {
    const field = typeof value === 'function' && unwrapped(value as Method);
    return field && builds.subscriptions.passerOf(field) === instance && !instances.has(field) ? [[key, field]] : [];
  });
}

function refusal({ source, bean }: Doubled, key: string, otherMend: string): Error {
  const why = `its constructor has handed out the function in its field ${key}`;
  return cannotReach(source, bean, why, `Hand out (...args) => this.${key}(...args) there, or ${otherMend}`);
}
