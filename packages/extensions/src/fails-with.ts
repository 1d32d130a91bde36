import { defineDirective, type AnyClass, type Directive, type FeatureModel } from '@specbean/core';
import type { Invocation, ModelNode, SpecModel } from '@specbean/core';
import { ArgumentCheck, ERROR_CLASS, TEXT, shown } from './arguments.js';
import { isAnyOf, isExcusable, summaryOf } from './failures.js';
import { Nearest } from './nearest.js';

export interface FailsWithOptions {
  /** Why it fails, for the reader. */
  readonly reason?: string;
  /** The error's message, without the paragraphs that specbean adds under it. */
  readonly expectedMessage?: string;
}

type Args = [type: AnyClass<Error>, options?: FailsWithOptions];

const nearest = new Nearest<Args>('FailsWith', (feature, args) =>
  feature.intercept('featureMethod', (invocation) => expectFailure(invocation, feature, ...args())),
);

/** The feature passes only if it fails with this error. On a spec, it holds for each feature without its own. */
export const FailsWith: Directive<Args> = defineDirective<Args>({
  name: 'FailsWith',
  visitSpec: visit,
  visitFeature: visit,
  visitFixture(fixture, ...args) {
    check(fixture, args);
    if (fixture.name === 'cleanup' || fixture.name === 'cleanupSpec') {
      throw fixture.error('@FailsWith would hide a failed teardown. Catch the error in the method.');
    }
    fixture.intercept(fixture.name, (invocation) => expectFailure(invocation, fixture, ...args));
  },
});

function visit(node: SpecModel | FeatureModel, ...args: Args): void {
  check(node, args);
  nearest.set(node, args);
}

function check(node: ModelNode, args: Args): void {
  const known = { reason: TEXT, expectedMessage: TEXT };
  new ArgumentCheck(node, 'FailsWith').options<FailsWithOptions>(args, [ERROR_CLASS], known);
}

async function expectFailure(invocation: Invocation, node: ModelNode, ...[type, options]: Args): Promise<void> {
  const message = options?.expectedMessage;
  const wanted = `@FailsWith expects ${type.name}${message ? ` with the message ${shown(message)}` : ''}`;
  try {
    await invocation.proceed();
  } catch (error) {
    if (!isExcusable(invocation, error)) throw error;
    if (isAnyOf(error, [type]) && (!message || hasMessage(error as Error, message))) return;
    throw asAssertion(node.error(`${wanted}, but it failed with ${summaryOf(error)}`, { cause: error }));
  }
  throw asAssertion(node.error(`${wanted}, but it did not fail.`));
}

function hasMessage({ message }: Error, expected: string): boolean {
  return message === expected || message.startsWith(`${expected.trimEnd()}\n\n`);
}

/** The spec is well written and its expectation is not met, so `@Retry` and `@PendingFeature` apply. */
function asAssertion({ name, message, stack, cause }: Error): Error {
  const error = new Error(message, cause === undefined ? {} : { cause });
  return Object.assign(error, { name: 'AssertionError', stack: stack?.replace(name, 'AssertionError') });
}
