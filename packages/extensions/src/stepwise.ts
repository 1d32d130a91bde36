import { defineDirective, type Directive, type FeatureModel, type Invocation, type SpecModel } from '@specbean/core';
import { ArgumentCheck } from './arguments.js';
import { perRun } from './per-run.js';

/** The failed parts of a step, by row. A runner's retry takes the place of its earlier result. */
type Failed = Set<number | 'feature'>;

/**
 * On a spec: its features are steps, and those after a failure are skipped. On a feature with data: the same for its
 * rows.
 */
export const Stepwise: Directive = defineDirective<[]>({
  name: 'Stepwise',
  visitSpec(spec, ...args) {
    new ArgumentCheck(spec, 'Stepwise').positional(args);
    spec.keepOrder();
    stepThroughFeatures(spec);
  },
  visitFeature(feature, ...args) {
    new ArgumentCheck(feature, 'Stepwise').positional(args);
    if (!feature.hasData) throw feature.error('@Stepwise on a feature needs rows. Add @Where, or move it to the spec.');
    stepThroughRows(feature);
  },
});

function stepThroughFeatures(spec: SpecModel): void {
  const stepsOf = perRun(() => new Map<FeatureModel | undefined, Failed>());
  spec.intercept('feature', (invocation) => {
    const { feature } = invocation;
    const steps = stepsOf(invocation);
    const earlier = spec.features.slice(0, spec.features.indexOf(feature as FeatureModel));
    const failed = earlier.find((step) => steps.get(step)?.size);
    if (failed) invocation.skip(`The earlier step '${failed.name}' failed.`);
    if (!steps.has(feature)) steps.set(feature, new Set());
    watch(invocation, steps.get(feature), 'feature');
    const missed = earlier.find((step) => !step.isSkipped && !steps.has(step));
    if (missed) throw notRun(invocation, `the earlier step '${missed.name}'`, 'spec');
    return invocation.proceed();
  });
  spec.intercept('iteration', (invocation) => {
    watch(invocation, stepsOf(invocation).get(invocation.feature), invocation.iteration?.index ?? 0);
    return invocation.proceed();
  });
}

function stepThroughRows(feature: FeatureModel): void {
  const rowsOf = perRun(() => ({ next: 0, failed: new Set<number>() }));
  feature.intercept('iteration', (invocation) => {
    const rows = rowsOf(invocation);
    const index = invocation.iteration?.index ?? 0;
    const failed = [...rows.failed].find((row) => row < index);
    if (failed !== undefined) invocation.skip(`The earlier row #${failed} failed.`);
    watch(invocation, rows.failed, index);
    if (index > rows.next) throw notRun(invocation, `the earlier row #${rows.next}`, 'feature');
    rows.next = index + 1;
    return invocation.proceed();
  });
}

/** Deferred, so that it sees the last word of every other directive, and the teardown. */
function watch<Part>(invocation: Invocation, failed: Set<Part> | undefined, part: Part): void {
  invocation.defer(() => (invocation.failed ? failed?.add(part) : failed?.delete(part)));
}

function notRun({ feature, spec }: Invocation, step: string, whole: string): Error {
  return (feature ?? spec).error(
    `@Stepwise needs ${step}, which did not run. If a filter left it out, pick the whole ${whole}.`,
  );
}
