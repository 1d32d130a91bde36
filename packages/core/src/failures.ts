import { inspect, types } from 'node:util';
import { NO_STEPS, type Steps } from './steps.js';

/** One thing that went wrong, and the step in which it did. */
export interface Failure {
  readonly error: unknown;
  readonly step?: string | undefined;
}

/** Thrown to leave a spec or an iteration as skipped. Any real failure outweighs it. */
export class Skip extends Error {
  override name = 'Skip';
}

/** For a copy with a note: the error as it was thrown, which may be met again. */
const origins = new WeakMap<object, unknown>();
const NONE: readonly Failure[] = [];
const parts = new WeakMap<object, readonly Failure[]>();

/** Lets every step run whatever failed before it, and loses no error. */
export class Failures {
  #all: readonly Failure[] = NONE;

  get any(): boolean {
    return this.#all !== NONE;
  }

  get errors(): unknown[] {
    return this.#all.map(({ error }) => error);
  }

  get onlySkips(): boolean {
    return this.any && this.#all.every(({ error }) => error instanceof Skip);
  }

  add(error: unknown, step?: string): void {
    for (const part of parts.get(error as object) ?? [{ error, step }]) {
      if (!this.#all.some((known) => originOf(known.error) === originOf(part.error)))
        this.#all = [...this.#all, { error: part.error, step: part.step ?? step }];
    }
  }

  addAll(others: Failures): void {
    if (others.any) this.add(combineErrors(others.#all));
  }

  /** Adds it also if it is known, as when several rows throw one error. */
  addApart(error: unknown, step: string): void {
    this.#all = [...this.#all, { error: copyOf(asError(error)), step }];
  }

  async attempt(step: string | undefined, action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.add(error, step);
    }
  }

  /** As `attempt`, for steps. */
  gather(step: string | undefined, steps: Steps<unknown>): Steps {
    return steps === NO_STEPS ? NO_STEPS : this.#gather(step, steps);
  }

  throwIfAny(): void {
    if (this.any) throw combineErrors(this.#all);
  }

  *#gather(step: string | undefined, steps: Steps<unknown>): Steps {
    try {
      yield* steps;
    } catch (error) {
      this.add(error, step);
    }
  }
}

/** The first error, with the later ones printed under it. */
export function combineErrors(failures: readonly Failure[]): unknown {
  const real = failures.filter(({ error }) => !(error instanceof Skip));
  const [first, ...later] = real.length > 0 ? real : failures.slice(0, 1);
  if (first && (first.error instanceof Error || types.isNativeError(first.error))) parts.set(first.error, [first]);
  if (later.length === 0) return first?.error;
  const combined = copyOf(asError(first?.error));
  for (const { error, step } of later) {
    const heading = step ? `Also failed, in ${step}:` : 'Also failed:';
    const { name, message } = asError(error);
    combined.message += `\n\n${heading}\n${name}: ${message}`;
    combined.stack += `\n\n${heading}\n${traceOf(error)}`;
  }
  parts.set(combined, real);
  return combined;
}

/** The error with a paragraph added to its message. */
export function withNote(error: unknown, note: string): Error {
  const [first = { error }, ...later] = parts.get(error as object) ?? [];
  const noted = copyOf(asError(first.error));
  const { message, stack = '' } = noted;
  noted.message = `${message.trimEnd()}\n\n${note}`;
  noted.stack = message && stack.includes(message) ? stack.replace(message, () => noted.message) : `${note}\n${stack}`;
  origins.set(noted, originOf(first.error));
  return combineErrors([{ ...first, error: noted }, ...later]) as Error;
}

/** A runner prints the causes of the first error only. */
function traceOf(error: unknown, outer: readonly unknown[] = []): string {
  const { message, stack = message, cause } = asError(error);
  const chain = [...outer, error];
  return cause === undefined || chain.includes(cause) ? stack : `${stack}\nCaused by: ${traceOf(cause, chain)}`;
}

function originOf(error: unknown): unknown {
  return origins.get(error as object) ?? error;
}

export function asError(thrown: unknown): Error {
  if (thrown instanceof Error || types.isNativeError(thrown)) return thrown;
  const error = new Error(`${inspect(thrown)} was thrown, which is not an Error.`);
  error.stack = `Error: ${error.message}`;
  return error;
}

/** The original may be frozen, or be thrown again by the next test, so it is never edited. */
export function copyOf(error: Error): Error {
  const copy = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error) as object) as Error;
  for (const key of new Set([...Reflect.ownKeys(error), 'name', 'message', 'stack', 'code'])) {
    if (!(key in error)) continue;
    const enumerable = Object.prototype.propertyIsEnumerable.call(error, key);
    Object.defineProperty(copy, key, {
      value: Reflect.get(error, key),
      enumerable,
      writable: true,
      configurable: true,
    });
  }
  return copy;
}
