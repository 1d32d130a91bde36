// Version 1 of the run log. Keys may be added; none may be removed or change its meaning.

/** What a run did. Times are ISO dates, durations milliseconds, and files relative to the configuration. */
export interface RunLog {
  readonly format: 'specbean-run-log';
  readonly version: 1;
  readonly title?: string;
  readonly start: string;
  readonly end: string;
  readonly specs: readonly LoggedSpec[];
  readonly boots: readonly LoggedBoot[];
  /** Failures of no spec, such as an app that did not close. */
  readonly errors: readonly LoggedError[];
}

export type Status = 'passed' | 'failed' | 'skipped';

export interface Outcome {
  readonly status: Status;
  readonly duration: number;
  /** Why it was skipped, if that was told. */
  readonly reason?: string;
  /** Its own failure. One that failed only through its features or rows has none. */
  readonly error?: LoggedError;
  /** How often it ran, if more than once. */
  readonly attempts?: number;
  /** The failures of earlier attempts: the first ten. */
  readonly earlierErrors?: readonly LoggedError[];
}

export interface LoggedAbout {
  readonly name: string;
  readonly tags: readonly string[];
  readonly links: readonly string[];
  readonly issues: readonly { readonly name: string; readonly url?: string }[];
}

export interface LoggedSpec extends LoggedAbout, Outcome {
  readonly file: string;
  readonly title?: string;
  readonly narrative?: string;
  readonly subjects: readonly string[];
  readonly beans: readonly BeanNote[];
  /** Those that the runner asked for, in declared order. */
  readonly features: readonly LoggedFeature[];
}

export interface LoggedFeature extends LoggedAbout, Outcome {
  readonly blocks: readonly { readonly kind: string; readonly descriptions: readonly string[] }[];
  readonly rows?: readonly LoggedRow[];
  /** Its rows ran as one test. */
  readonly rolledUp?: boolean;
  /** Rolled-up rows that are only counted. */
  readonly omittedRows?: Readonly<Record<Status, number>>;
}

export interface LoggedRow extends Outcome {
  readonly name: string;
  readonly index: number;
  /** Each data variable's value, printed. */
  readonly data: Readonly<Record<string, string>>;
}

export interface LoggedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  /** Printed, where an assertion library gave both. */
  readonly actual?: string;
  readonly expected?: string;
  readonly cause?: LoggedError;
  /** Those of an `AggregateError`: the first ten. */
  readonly errors?: readonly LoggedError[];
}

/** A bean that a spec replaced or spied on. */
export interface BeanNote {
  readonly name: string;
  readonly role: 'replaced' | 'stubbed' | 'spied';
  /** The spec's field for it. */
  readonly field?: string;
}

/** One boot of an app. */
export interface BootNote {
  /** Such as `nest(AppModule)`. */
  readonly context: string;
  /** The beans that the app was booted without. */
  readonly replaced: readonly string[];
  /** In milliseconds. */
  readonly duration: number;
  /** What a failed boot threw. */
  readonly error?: unknown;
}

export interface LoggedBoot extends BootNote {
  readonly error?: LoggedError;
  /** The specs, or `useContext` blocks, that used the app. The first one caused the boot. */
  readonly specs: readonly { readonly file: string; readonly name: string }[];
}
