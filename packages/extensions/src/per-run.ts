import type { Invocation } from '@specbean/core';

/** State for each run of a spec. It outlasts a runner's retry of one test, and is new when a watcher runs all again. */
export function perRun<State>(create: () => State): (invocation: Invocation) => State {
  const states = new WeakMap<object, State>();
  return ({ sharedInstance }) => {
    if (!states.has(sharedInstance)) states.set(sharedInstance, create());
    return states.get(sharedInstance) as State;
  };
}
