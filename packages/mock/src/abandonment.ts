import { AsyncLocalStorage } from 'node:async_hooks';

/** A piece of a spec's code, which may be given up while it still runs. */
export interface Errand {
  /** Set when nothing waits for it any more, to the error that ended the wait. */
  abandonedFor?: { readonly error: unknown };
}

const errands = new AsyncLocalStorage<Errand>();

/** All that `work` starts, at once or later, belongs to the errand. */
export function runErrand<A, T>(errand: Errand, work: (argument: A) => T, argument: A): T {
  return errands.run(errand, work, argument);
}

/** Whether the running code belongs to any errand. */
export function isInErrand(): boolean {
  return errands.getStore() !== undefined;
}

/** Whether the running code was started by a step that has been given up, as after a timeout. */
export function isAbandoned(): boolean {
  return errands.getStore()?.abandonedFor !== undefined;
}

/** Keeps code that runs on after its timeout away from what later iterations use. */
export function refuseAbandoned(what: string): void {
  const abandonedFor = errands.getStore()?.abandonedFor;
  if (!abandonedFor) return;
  throw new Error(
    `${what} was used by code that an earlier step left running when it failed. Mend that failure first.`,
    { cause: abandonedFor.error },
  );
}
