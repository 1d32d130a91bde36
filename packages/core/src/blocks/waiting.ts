import { performance } from 'node:perf_hooks';
import * as timers from 'node:timers';
import { printValue } from '@specbean/conditions';
import { currentSession } from '@specbean/mock';
import { SpecError } from '../model/spec-error.js';
import { ConditionNotSatisfiedError, annotate, isVerdict } from './errors.js';
import { runConditions } from './verification.js';

// Taken now, before a spec can install fake timers.
const { setTimeout, clearTimeout } = timers;
const now = performance.now.bind(performance);

const DEFAULT_TIMEOUT = 1000;

/** Times are in milliseconds. */
export interface PollingOptions {
  /** How long to keep trying; 1000 by default. */
  readonly timeout?: number;
  /** The wait before the first try; 0 by default. */
  readonly initialDelay?: number;
  /** The wait between tries; 100 by default. */
  readonly delay?: number;
  /** What the delay is multiplied by after each try; 1 by default. */
  readonly factor?: number;
}

/** Tries the conditions of the callback again and again until they all hold, or the time is up. */
export async function eventually(conditions: () => unknown, options: PollingOptions = {}): Promise<void> {
  const { timeout, initialDelay, delay, factor } = withDefaults(options);
  const session = currentSession();
  const deadline = now() + timeout;
  if (initialDelay > 0) await sleep(initialDelay);
  for (let tries = 1, wait = delay; ; tries++, wait *= factor) {
    try {
      return await runConditions(eventually, conditions, []);
    } catch (error) {
      if (isVerdict(error)) throw error;
      const note = `eventually() gave up after ${timeout} ms and ${tries} ${tries === 1 ? 'try' : 'tries'}.`;
      if (now() >= deadline) throw annotate(error, note);
    }
    await sleep(Math.min(wait, deadline - now()));
    if (currentSession() !== session) throw new SpecError('eventually() went on after its iteration had ended.');
  }
}

/** Lets a feature wait for conditions that callbacks check, and fail with them. */
export class AsyncConditions {
  readonly #expected: number;
  readonly #outcome = new Latch();
  #passed = 0;
  #failure: { error: unknown; withdraw: (() => void) | undefined } | undefined;

  /** @param evaluations How many calls of `evaluate` to wait for. */
  constructor(evaluations = 1) {
    if (!Number.isInteger(evaluations) || evaluations < 1) {
      throw new SpecError(`AsyncConditions needs a count of 1 or more, but got ${printValue(evaluations)}.`);
    }
    this.#expected = evaluations;
  }

  /** Checks the conditions of the callback. It never throws: a failure is kept for `await`, or the feature's end. */
  evaluate(conditions: () => unknown): void {
    const pass = (): void => {
      if (++this.#passed === this.#expected) this.#outcome.open();
    };
    const fail = (error: unknown): void => {
      this.#failure ??= { error, withdraw: currentSession()?.keep(error) };
      this.#outcome.open();
    };
    try {
      // oxlint-disable-next-line typescript/unbound-method
      const pending = runConditions(this.evaluate, conditions, []);
      if (pending) pending.then(pass, fail);
      else pass();
    } catch (error) {
      fail(error);
    }
  }

  /** Waits until all evaluations have passed, and rejects if one fails or the time is up. Gives true, so it is a condition. */
  async await(timeout = DEFAULT_TIMEOUT): Promise<true> {
    const isOpen = await this.#outcome.wait(duration('The timeout of await()', timeout));
    this.#failure?.withdraw?.();
    if (this.#failure) throw this.#failure.error;
    if (isOpen) return true;
    throw new ConditionNotSatisfiedError(
      `AsyncConditions timed out after ${timeout} ms: evaluate() passed ${this.#passed} of ${this.#expected} times.`,
    );
  }
}

/** A value that a callback sets and a feature waits for. */
export class BlockingVariable<T> {
  readonly #timeout: number;
  readonly #latch = new Latch();
  #value: T | undefined;

  /** @param timeout How many milliseconds `get` waits. */
  constructor(timeout = DEFAULT_TIMEOUT) {
    this.#timeout = duration('The timeout of a BlockingVariable', timeout);
  }

  set(value: T): void {
    this.#value = value;
    this.#latch.open();
  }

  /** Gives the latest value, as soon as there is one. Rejects if none is set in time. */
  async get(): Promise<T> {
    if (await this.#latch.wait(this.#timeout)) return this.#value as T;
    throw new ConditionNotSatisfiedError(`BlockingVariable timed out after ${this.#timeout} ms: nothing called set().`);
  }
}

class Latch {
  #isOpen = false;
  readonly #waiting: (() => void)[] = [];

  open(): void {
    this.#isOpen = true;
    for (const wake of this.#waiting.splice(0)) wake();
  }

  /** Gives whether it opened in time. */
  async wait(timeout: number): Promise<boolean> {
    if (this.#isOpen) return true;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, timeout, false);
      this.#waiting.push(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
  }
}

function withDefaults(options: PollingOptions): Required<PollingOptions> {
  const settings = { timeout: DEFAULT_TIMEOUT, initialDelay: 0, delay: 100, factor: 1 };
  const known = `Its options are: ${Object.keys(settings).join(', ')}.`;
  if (typeof options !== 'object')
    throw new SpecError(`eventually() needs an object of options, but got ${printValue(options)}. ${known}`);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(settings, name)) throw new SpecError(`eventually() has no option ${name}. ${known}`);
    if (value !== undefined) Reflect.set(settings, name, duration(`The ${name} of eventually()`, value));
  }
  return settings;
}

function duration(what: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value < 2 ** 31) return value;
  throw new SpecError(`${what} must be a finite number of 0 or more, but is ${printValue(value)}.`);
}

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, Math.max(0, Math.ceil(milliseconds))));
}
