// What a live swap does about the subscriptions that real beans made while they were built.
import { describeMock, divert, whyNotDivertible, type Method } from '@specbean/mock';
import { isStream, type Giver, type Listening } from '../building/subscriptions.js';
import type { Doubled } from '../guard/guard.js';
import { beanName } from '../token.js';
import { isPrimitive } from './replacement.js';
import type { Swap } from './swap.js';
import { cannotReach, replaceEarlier } from './unreachable.js';

const PUBLISHING = /^(emit|publish|dispatch|next|notify|trigger|fire|broadcast|send)/;

/** A fake that is shared stays subscribed to. */
const repeated = new WeakMap<Listening, WeakSet<object>>();

/** Call it for each replaced bean, once all doubles are in place. */
export function followSubscriptions(swap: Swap, doubled: Doubled): void {
  const { streams, listenings } = swap.context.builds.subscriptions;
  const { instances, double } = doubled;
  const giverIn = (givers: readonly Giver[]): Giver | undefined => givers.find(({ bean }) => instances.has(bean));
  const noteEvent = expectingCall(swap, doubled);
  for (const { owner, givers, gates, deliver } of streams.filter(({ isClosed }) => !isClosed())) {
    const giver = giverIn(givers);
    if (!giver && !instances.has(owner?.instance as object)) continue;
    const gate = (): boolean => (giver ? refuseDelivery(swap, doubled, giver) : (noteEvent(), true));
    gates.add(gate);
    swap.onRestore(() => void gates.delete(gate));
    const stream = giver && counterpart(double, giver);
    const subscription = isStream(stream) ? stream.subscribe(deliver) : undefined;
    swap.onRestore(() => subscription?.unsubscribe?.());
  }
  for (const listening of listenings) {
    const giver = giverIn(listening.givers);
    if (giver) listenToFake(listening, counterpart(double, giver));
    else if (instances.has(listening.owner?.instance as object)) watchSource(swap, listening, noteEvent);
  }
}

/** What a fake gives in place of the real bean's source of events. A mock has none. */
function counterpart(fake: unknown, { use }: Giver): unknown {
  if (isPrimitive(fake) || describeMock(fake)) return undefined;
  if (!use) return fake;
  const member: unknown = Reflect.get(fake as object, use.key!);
  return use.kind === 'get' ? member : typeof member === 'function' && Reflect.apply(member, fake, use.args);
}

function listenToFake(listening: Listening, source: unknown): void {
  const known = repeated.get(listening) ?? new WeakSet();
  if (isPrimitive(source) || known.has(source as object)) return;
  repeated.set(listening, known.add(source as object));
  const listen: unknown = Reflect.get(source as object, listening.key);
  if (typeof listen === 'function') Reflect.apply(listen as Method, source, listening.args);
}

/** The listener itself must stay as it is, or it could not be removed. So its source shows when it may have run. */
function watchSource(swap: Swap, { source, args: [topic] }: Listening, noteEvent: () => void): void {
  if (swap.isReplacing(source) || whyNotDivertible(source)) return;
  const undo = divert(source, ({ kind, key, args, real }) => {
    const isOfTopic = typeof topic === 'function' || topic === (args[0] instanceof Event ? args[0].type : args[0]);
    if (kind === 'call' && PUBLISHING.test(String(key)) && isOfTopic) noteEvent();
    return real(args);
  });
  swap.onRestore(undo);
}

function refuseDelivery(swap: Swap, { source, bean }: Doubled, { use }: Giver): false {
  const stream = beanName(bean) + (use ? `.${String(use.key)}` : '');
  const why = `the real stream of ${stream}, to which the app subscribed while it was built, has delivered a value`;
  swap.fail(cannotReach(source, bean, why, replaceEarlier(swap.context)));
  return false;
}

/** Gives a function to call for each event. A listener that calls a method of its bean has reached the double. */
function expectingCall(swap: Swap, { source, bean }: Doubled): () => void {
  let callsAtEvent: number | undefined;
  swap.onRestore(() => {
    if (callsAtEvent !== swap.callsOn(bean)) return;
    const why = 'the real one subscribed to an event while it was built, and has got it without a call of the double';
    const mend = replaceEarlier(swap.context).replace(/^./, (first) => first.toLowerCase());
    swap.fail(cannotReach(source, bean, why, `Have its listener call a method of the bean, or ${mend}`));
  });
  return () => void (callsAtEvent ??= swap.callsOn(bean));
}
