import { performance } from 'node:perf_hooks';
import * as timers from 'node:timers';
import { isObject } from '@specbean/conditions';
import { abandonErrand, runErrand, timeInLookUps, type Errand } from '@specbean/mock';
import { NO_STEPS, failing, perform, type Steps } from '../steps.js';

// Taken now, before a spec can install fake timers.
const { setTimeout, clearTimeout, setImmediate } = timers;
export const now = performance.now.bind(performance);

/** Stands still while the compiler is asked for a type. */
function clock(): number {
  return now() - timeInLookUps();
}

/** Stops a step's clock while it waits for work that is timed on its own. */
export type Pause = <T>(work: () => Promise<T>) => Promise<T>;

/** What a step gets of its clock. */
export interface Clock {
  readonly pause: Pause;
}

export interface Step {
  /** Makes the error for a step that took too long. */
  timedOut(limit: number): Error;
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

  run(step: Step, action: (clock: Clock) => unknown): Promise<void> {
    return perform(this.watch(step, action));
  }

  /**
   * Begins the action at once. Also one that cannot wait gets an errand: before Node 24 that turns the async hooks on,
   * without which a storage that a promise's callback enters would reach later tests.
   */
  watch(step: Step, action: (clock: Clock) => unknown): Steps {
    const watch = new Watch(step, step.limit ?? this.limit);
    try {
      const result = runErrand(watch.errand, () => action(watch));
      if (isObject(result)) return this.#wait(watch, result);
      watch.end();
      watch.refuseOverrun();
      return NO_STEPS;
    } catch (error) {
      watch.end();
      return failing(error);
    }
  }

  /** Fails the running step with an error that escaped from a callback, which the step may be waiting for. */
  interrupt(error: unknown): void {
    for (const watch of this.#waiting) watch.interrupt(error);
  }

  *#wait(watch: Watch, result: object): Steps {
    this.#waiting.push(watch);
    try {
      yield watch.waitFor(result);
    } finally {
      watch.end();
      this.#waiting.splice(this.#waiting.lastIndexOf(watch), 1);
    }
    watch.refuseOverrun();
  }
}

/** Those that may need a timer. Most steps end before the event loop turns, and never get one. */
const untimed: Watch[] = [];

function setTimers(): void {
  for (const watch of untimed.splice(0)) watch.setTimer();
}

/** The clock of one step. */
class Watch implements Clock {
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

  get pause(): Pause {
    return (work) => this.#whilePaused(work);
  }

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

  /** A timer cannot fire while synchronous code overruns. */
  refuseOverrun(): void {
    if (this.#limit > 0 && this.#left < 0) throw this.#step.timedOut(this.#limit);
  }

  get #isRunning(): boolean {
    return this.#pauses === 0 && !this.#hasEnded;
  }

  get #leftNow(): number {
    return this.#left - (clock() - this.#startedAt);
  }

  async #whilePaused<T>(work: () => Promise<T>): Promise<T> {
    if (this.#isRunning) this.#stop();
    this.#pauses++;
    try {
      return await work();
    } finally {
      this.#pauses--;
      if (this.#isRunning) this.#start();
    }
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
    abandonErrand(this.errand, error);
    this.end();
    this.#giveUp?.(error);
  }
}
