import { defineDirective, type Directive, type FeatureModel, type Interceptor, type SpecModel } from '@specbean/core';
import { ArgumentCheck, FUNCTION, TEXT, optional } from './arguments.js';
import { perRun } from './per-run.js';
import { StagedCondition, type Predicate } from './precondition.js';

type Args = [condition: Predicate, reason?: string];

/** Skips the spec, feature or row where the condition holds: `@IgnoreIf(({ os }) => os.isWindows)`. */
export const IgnoreIf: Directive<Args> = skipping('IgnoreIf', true);

/** Skips the spec, feature or row unless the condition holds: `@Requires(({ env }) => env.DATABASE_URL)`. */
export const Requires: Directive<Args> = skipping('Requires', false);

function skipping(name: string, skipsOn: boolean): Directive<Args> {
  const visit = (node: SpecModel | FeatureModel, ...args: Args): void => {
    new ArgumentCheck(node, name).positional(args, FUNCTION, optional(TEXT));
    if (node.isSkipped || ('spec' in node && node.spec.isSkipped)) return;
    const [predicate, reason = `Ignored by @${name}.`] = args;
    const condition = new StagedCondition(node, name, predicate);
    const verdict = condition.atLoad();
    if (verdict === skipsOn) node.skip(reason);
    if (verdict === undefined) decideInRun(node, condition, skipsOn, reason);
  };
  return defineDirective<Args>({ name, visitSpec: visit, visitFeature: visit });
}

function decideInRun(
  node: SpecModel | FeatureModel,
  condition: StagedCondition,
  skipsOn: boolean,
  reason: string,
): void {
  const stateOf = perRun(() => ({ isSettled: false }));
  const guard: Interceptor = async (invocation) => {
    const state = stateOf(invocation);
    const verdict = state.isSettled ? undefined : await condition.at(invocation);
    if (verdict === skipsOn) invocation.skip(reason);
    // A spec is judged once. A feature is judged again for each row, as shared fields may have changed.
    if (verdict !== undefined && 'features' in node && !invocation.iteration) state.isSettled = true;
    await invocation.proceed();
  };
  if ('features' in node) {
    node.intercept('sharedInitializer', guard);
    node.intercept('spec', guard);
  }
  for (const feature of 'features' in node ? node.features : [node]) {
    feature.intercept('feature', guard);
    feature.intercept('featureMethod', guard);
  }
}
