import { Condition, type ConditionKind } from './condition.js';
import { raisedBy } from './errors.js';
import { FeatureBlocks } from './feature-blocks.js';
import { mismatchOf, whyUnsettled } from './judgement.js';
import { collecting } from './verification.js';

export { noExceptionThrown, notThrown, thrown } from './exceptions.js';
export { check, equal, interaction, old, that } from './explicit.js';
export { abandonBlocks } from './feature-blocks.js';
export { refuseUntransformed } from './untransformed.js';
export { Verify, verify, verifyAll, verifyEach, type Verified, type VerifyDecorator } from './verification.js';
export { AsyncConditions, BlockingVariable, eventually, type PollingOptions } from './waiting.js';

/** What transformed blocks and conditions call. */
export const blockRuntime = {
  feature: (): FeatureBlocks => new FeatureBlocks(),
  condition: (text: string, indent: number, anchors: number[], kind: ConditionKind): Condition =>
    new Condition(text, indent, anchors, kind),
  equal: (actual: unknown, expected: unknown): boolean => !mismatchOf('equal', actual, expected),
  that: (actual: unknown, matcher: unknown): boolean => !mismatchOf('that', actual, matcher),
  collecting,
  settled,
  printedAs,
};

/** Takes the value of a call that asserts by itself, which it has not done yet if it gives a promise. */
function settled(value: unknown): void {
  const misuse = whyUnsettled(value);
  if (misuse) throw raisedBy(settled, misuse);
}

/** Lets messages quote a transformed callback as it was written. */
function printedAs<T extends Function>(source: string, callback: T): T {
  return Object.defineProperty(callback, 'toString', { value: () => source });
}
