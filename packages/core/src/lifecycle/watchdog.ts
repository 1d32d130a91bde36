import { performance } from 'node:perf_hooks';
import * as timers from 'node:timers';
import { runErrand, timeInLookUps, type Errand } from '@specbean/mock';

// Taken now, before a spec can install fake timers.
const { setTimeout, clearTimeout, setImmediate } = timers;
export const now = performance.now.bind(performance);

/** Stands still while the compiler is asked for a type. */
function clock(): number {
  return now() - timeInLookUps();
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Stops a step's clock while it waits for work that is timed on its own. */
export type Pause = <T>(work: () => Promise<T>) => Promise<T>;

export interface Step {
  /** Makes the error for a step that took too long. */
  readonly timedOut: (limit: number) => Error;
  /** In place of the watchdog's own. */
  readonly limit?: number;
  /** Teardown is not given up for an error that came from elsewhere. */
  readonly teardown?: boolean;
}

/** Gives each step a time limit of its own, and stops waiting for one that overruns it, so that teardown can go on. */
export class Watchdog {
  readonly #interruptible = new Set<(error: unknown) => void>();

  /** @param limit in milliseconds; 0 is none. */
  constructor(readonly limit: number) {}

  run(step: Step, action: (pause: Pause) => unknown): Promise<void> {
    const { limit = this.limit } = step;
    return new Promise((resolve, reject) => {
      const errand: Errand = {};
      let left = limit;
      let startedAt = 0;
      let pauses = 0;
      let ended = false;
      let timer: NodeJS.Timeout | undefined;
      const start = (): void => {
        startedAt = clock();
        if (limit > 0) timer = setTimeout(expire, Math.max(left, 1));
        if (!step.teardown) this.#interruptible.add(abandon);
      };
      const stop = (): void => {
        left -= clock() - startedAt;
        clearTimeout(timer);
        this.#interruptible.delete(abandon);
      };
      const expire = (): void => {
        if (clock() - startedAt >= left) return abandon(step.timedOut(limit));
        stop();
        start();
      };
      const end = (): void => {
        if (!ended && pauses === 0) stop();
        ended = true;
      };
      const fail = (error: unknown): void => {
        end();
        reject(error);
      };
      const abandon = (error: unknown): void => {
        errand.abandonedFor = { error };
        fail(error);
      };
      const pause: Pause = async (work) => {
        if (pauses++ === 0 && !ended) stop();
        try {
          return await work();
        } finally {
          if (--pauses === 0 && !ended) start();
        }
      };
      start();
      new Promise((settle) => settle(runErrand(errand, () => action(pause)))).then(() => {
        end();
        // A timer cannot fire while synchronous code overruns.
        if (limit > 0 && left < 0) reject(step.timedOut(limit));
        else resolve();
      }, fail);
    });
  }

  /** Fails the running step with an error that escaped from a callback, which the step may be waiting for. */
  interrupt(error: unknown): void {
    for (const abandon of this.#interruptible) abandon(error);
  }
}
