import { performance } from 'node:perf_hooks';
import * as timers from 'node:timers';
import { isObject } from '@specbean/conditions';
import { runErrand, timeInLookUps, type Errand } from '@specbean/mock';
import { perform, type Steps } from '../steps.js';

// Taken now, before a spec can install fake timers.
const { setTimeout, clearTimeout, setImmediate } = timers;
const nextTick = process.nextTick.bind(process);
export const now = performance.now.bind(performance);

/** Stands still while the compiler is asked for a type. */
function clock(): number {
  return now() - timeInLookUps();
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Settles once the queue of promise callbacks is empty, which takes no turn of the event loop. */
export function afterMicrotasks(): Promise<void> {
  // Only a tick that is asked for from a promise's callback is sure to come after the others.
  return new Promise((resolve) => void RESOLVED.then(() => nextTick(resolve)));
}

const RESOLVED = Promise.resolve();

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
  readonly #waiting: Watch[] = [];

  /** @param limit in milliseconds; 0 is none. */
  constructor(readonly limit: number) {}

  run(step: Step, action: (pause: Pause) => unknown): Promise<void> {
    return perform(this.watch(step, action));
  }

  *watch(step: Step, action: (pause: Pause) => unknown): Steps {
    const watch = new Watch(step, step.limit ?? this.limit);
    let isWaiting = false;
    try {
      const result = runErrand(watch.errand, () => action(watch.pause));
      if (isObject(result)) {
        isWaiting = this.#waiting.push(watch) > 0;
        yield watch.waitFor(result);
      }
    } finally {
      watch.end();
      if (isWaiting) this.#waiting.splice(this.#waiting.lastIndexOf(watch), 1);
    }
    // A timer cannot fire while synchronous code overruns.
    watch.refuseOverrun();
  }

  /** Fails the running step with an error that escaped from a callback, which the step may be waiting for. */
  interrupt(error: unknown): void {
    for (const watch of this.#waiting) watch.interrupt(error);
  }
}

/** Those that may need a timer. Most steps end before the event loop turns, and never get one. */
const untimed: Watch[] = [];

function setTimers(): void {
  for (const watch of untimed.splice(0)) watch.setTimer();
}

/** The clock of one step. */
class Watch {
  /** An object of its own, since whatever the step has started keeps it alive. */
  readonly errand: Errand = {};
  readonly #step: Step;
  readonly #limit: number;
  #left: number;
  #startedAt = clock();
  #pauses = 0;
  #hasEnded = false;
  #timer: NodeJS.Timeout | undefined;
  #giveUp: ((error: unknown) => void) | undefined;

  constructor(step: Step, limit: number) {
    this.#step = step;
    this.#left = this.#limit = limit;
  }

  readonly pause: Pause = async (work) => {
    if (this.#isRunning) this.#stop();
    this.#pauses++;
    try {
      return await work();
    } finally {
      this.#pauses--;
      if (this.#isRunning) this.#start();
    }
  };

  /** Settles as the result does, unless the step is given up first. */
  waitFor(result: object): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#giveUp = reject;
      Promise.resolve(result).then(resolve, reject);
      if (this.#isRunning) this.#askForTimer();
    });
  }

  setTimer(): void {
    if (this.#isRunning) this.#timer ??= setTimeout(() => this.#expire(), Math.max(this.#leftNow, 1));
  }

  interrupt(error: unknown): void {
    if (this.#isRunning && !this.#step.teardown) this.#abandon(error);
  }

  end(): void {
    if (this.#isRunning) this.#stop();
    this.#hasEnded = true;
  }

  refuseOverrun(): void {
    if (this.#limit > 0 && this.#left < 0) throw this.#step.timedOut(this.#limit);
  }

  get #isRunning(): boolean {
    return this.#pauses === 0 && !this.#hasEnded;
  }

  get #leftNow(): number {
    return this.#left - (clock() - this.#startedAt);
  }

  #expire(): void {
    this.#timer = undefined;
    if (this.#leftNow > 0) this.setTimer();
    else this.#abandon(this.#step.timedOut(this.#limit));
  }

  #start(): void {
    this.#startedAt = clock();
    this.#askForTimer();
  }

  #stop(): void {
    this.#left = this.#leftNow;
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #askForTimer(): void {
    if (this.#limit > 0 && untimed.push(this) === 1) setImmediate(setTimers);
  }

  #abandon(error: unknown): void {
    this.errand.abandonedFor = { error };
    this.end();
    this.#giveUp?.(error);
  }
}
