import * as timers from 'node:timers';

// Taken now, before a spec can install fake timers.
const { setImmediate } = timers;
const nextTick = process.nextTick.bind(process);
const RESOLVED = Promise.resolve();

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/**
 * Settles once the queue of promise callbacks is empty, which takes no turn of the event loop. Wait for it after a
 * feature or a fixture, so that a call which that did not await still meets this iteration's mocks, and not a restored
 * bean.
 */
export function afterMicrotasks(): Promise<void> {
  // Only a tick that is asked for from a promise's callback is sure to come after the others.
  return new Promise((resolve) => void RESOLVED.then(() => nextTick(resolve)));
}
