import { isFailedAssertion, isInteractionError } from '@specbean/mock';
import { Skip, asError } from '../failures.js';
import { SpecError } from './spec-error.js';

/**
 * What a step ended with.
 *
 * - `'assertion'`: a condition, an interaction or a library's assertion did not hold.
 * - `'timeout'`: a feature or its set-up overran the time limit.
 * - `'exception'`: any other error of the code that ran.
 * - `'skip'`: an interceptor skipped.
 * - `'misuse'`: the spec cannot run as written, its app did not boot, its data is bad, or its teardown timed out.
 * - `'teardown'`: a `cleanup:` block failed, or more than one step did.
 */
export type FailureKind = 'assertion' | 'timeout' | 'exception' | 'skip' | 'misuse' | 'teardown';

// A property, so that it is still there on a copy that has a note added.
const TIMEOUT = Symbol('timeout');

const TEARDOWN_HEADING = /\n\n(Also failed(, in .*)?:\n|In the cleanup: block)/;

export function kindOf(thrown: unknown): FailureKind {
  if (thrown instanceof Skip) return 'skip';
  const error = asError(thrown);
  if ((error instanceof SpecError && !(TIMEOUT in error)) || error.name === 'InvalidInteractionError') return 'misuse';
  if (TEARDOWN_HEADING.test(error.message)) return 'teardown';
  if (TIMEOUT in error) return 'timeout';
  return isFailedAssertion(error) || isInteractionError(error) ? 'assertion' : 'exception';
}

export function asTimeout(error: Error): Error {
  return Object.defineProperty(error, TIMEOUT, { value: true });
}
