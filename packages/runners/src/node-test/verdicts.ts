// Node tells a test file nothing of a test that a hook has failed or cancelled. Its own object for a suite does, and
// that is the async resource in which the suite's function runs.
import { executionAsyncResource } from 'node:async_hooks';
import { noteError, noteFailure, unsupported, type Test } from '@specbean/core';
import { NODE, checkSuite } from './support.js';

interface NodeTest {
  readonly parent: NodeTest | null;
  readonly subtests: readonly NodeTest[];
  readonly error: (Error & { readonly failureType?: string }) | null;
  readonly skipped: boolean;
  readonly filtered?: boolean;
}

const declared = new Map<Test, NodeTest>();

/** Call it in a suite's function, right after the test is declared. */
export function awaitVerdict(test: Test): void {
  const suite = executionAsyncResource() as NodeTest;
  checkSuite(suite);
  const own = suite.subtests.at(-1);
  if (!own) throw unsupported(NODE, 'Test.subtests');
  declared.set(test, own);
}

/** Tells the log of the tests that have failed, and of the hooks around their specs that have. */
export function noteVerdicts(): void {
  for (const [test, own] of declared) {
    const hookErrors = hookErrorsFrom(own.parent?.parent);
    for (const error of hookErrors) noteError(error);
    if (!own.error || own.skipped || own.filtered) continue;
    const isCancelled = own.error.failureType === 'cancelledByParent';
    noteFailure(test, isCancelled && hookErrors.length > 0 ? hookErrors : [causeOf(own)]);
  }
  declared.clear();
}

function hookErrorsFrom(suite: NodeTest | null | undefined): unknown[] {
  if (!suite) return [];
  return [...(suite.error?.failureType === 'hookFailed' ? [causeOf(suite)] : []), ...hookErrorsFrom(suite.parent)];
}

function causeOf({ error, subtests }: NodeTest): unknown {
  const row = error?.failureType === 'subtestsFailed' && subtests.find((each) => each.error);
  if (row) return causeOf(row);
  return typeof error?.cause === 'object' ? error.cause : error;
}
