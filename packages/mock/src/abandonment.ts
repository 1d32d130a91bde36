import { AsyncLocalStorage } from 'node:async_hooks';

/** A piece of a spec's code, which may be given up while it still runs. */
export interface Errand {
  /** The error that ended the wait. Only `abandonErrand` sets it. */
  abandonedFor?: { readonly error: unknown };
  /** Errands are numbered in the order in which they begin. */
  number?: number;
}

const errands = new AsyncLocalStorage<Errand>();
/** Each use of a mock asks, and in most runs the storage need never be read. */
let isAnyAbandoned = false;
let begun = 0;

/** All that `work` starts, at once or later, belongs to the errand. */
export function runErrand<T>(errand: Errand, work: () => T): T {
  errand.number ??= ++begun;
  return errands.run(errand, work);
}

/** The number of the errand that started the running code, if one did. */
export function errandNumber(): number | undefined {
  return errands.getStore()?.number;
}

export function errandsBegun(): number {
  return begun;
}

/** Nothing waits for the errand any more, because of this error. */
export function abandonErrand(errand: Errand, error: unknown): void {
  errand.abandonedFor = { error };
  isAnyAbandoned = true;
}

/** Whether the running code was started by a step that has been given up, as after a timeout. */
export function isAbandoned(): boolean {
  return isAnyAbandoned && errands.getStore()?.abandonedFor !== undefined;
}

/** Keeps code that runs on after its timeout away from what later iterations use. */
export function refuseAbandoned(what: string): void {
  const abandonedFor = isAnyAbandoned && errands.getStore()?.abandonedFor;
  if (!abandonedFor) return;
  throw new Error(
    `${what} was used by code that an earlier step left running when it failed. Mend that failure first.`,
    { cause: abandonedFor.error },
  );
}
