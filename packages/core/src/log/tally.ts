import { Skip } from '../failures.js';
import { now } from '../lifecycle/watchdog.js';
import { loggedError } from './errors.js';
import type { LoggedError, Outcome, Status } from './format.js';

const MAX_EARLIER_ERRORS = 10;
/** What the log says of a test in which the process exits. */
const UNFINISHED = {
  status: 'failed',
  error: { name: 'SpecError', message: 'It had not ended when the run did.' },
} as const;

/** The outcome of one feature or row, over all its attempts: the runner's retries, and those of interceptors. */
export class Tally {
  #last: Pick<Outcome, 'status' | 'reason' | 'error'> | undefined;
  #duration = 0;
  #attempts = 0;
  /** Whether the iteration, and the method in it, have yet to begin in the attempt that is counted already. */
  #ahead = { iteration: false, featureMethod: false };
  #failure: LoggedError | undefined;
  readonly #earlierErrors: LoggedError[] = [];

  get outcome(): Outcome | undefined {
    return (
      this.#last && {
        ...this.#last,
        duration: rounded(this.#duration),
        attempts: this.#attempts > 1 ? this.#attempts : undefined,
        earlierErrors: this.#earlierErrors.length > 0 ? this.#earlierErrors : undefined,
      }
    );
  }

  /** Notes what comes of one test. */
  async measure(work: () => Promise<void>): Promise<void> {
    const start = now();
    this.#nextAttempt();
    this.#last = UNFINISHED;
    try {
      await work();
      this.#last = { status: 'passed' };
    } catch (error) {
      this.#last =
        error instanceof Skip
          ? { status: 'skipped', reason: error.message || undefined }
          : { status: 'failed', error: loggedError(error) };
      throw error;
    } finally {
      this.#failure = this.#last?.error;
      this.#duration += now() - start;
    }
  }

  /** Takes a failure that only the runner saw. */
  overrule(error: unknown): void {
    if (this.#last?.status === 'failed') return;
    this.#failure = loggedError(error);
    this.#last = { status: 'failed', error: this.#failure };
  }

  /** Watches a step from inside all its interceptors, where a retry shows as a second call. */
  async watch(point: 'iteration' | 'featureMethod', step: () => Promise<void>): Promise<void> {
    if (!this.#ahead[point]) this.#nextAttempt();
    this.#ahead = { iteration: false, featureMethod: point === 'iteration' };
    try {
      await step();
    } catch (error) {
      if (!(error instanceof Skip)) this.#failure = loggedError(error);
      throw error;
    }
  }

  #nextAttempt(): void {
    if (this.#failure && this.#earlierErrors.length < MAX_EARLIER_ERRORS) this.#earlierErrors.push(this.#failure);
    this.#failure = undefined;
    this.#attempts++;
    this.#ahead = { iteration: true, featureMethod: true };
  }
}

/** The outcome of a whole: failed if any part failed, and skipped if all were. */
export function sumOf(parts: readonly Outcome[]): Outcome {
  const has = (status: Status): boolean => parts.some((part) => part.status === status);
  const status = has('failed') ? 'failed' : has('passed') ? 'passed' : 'skipped';
  const reasons = new Set(parts.map(({ reason }) => reason));
  return {
    status,
    duration: rounded(parts.reduce((sum, { duration }) => sum + duration, 0)),
    reason: status === 'skipped' && reasons.size === 1 ? parts[0]?.reason : undefined,
  };
}

export function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 10) / 10;
}
