import { defineDirective, type Directive, type FeatureModel } from '@specbean/core';
import { ArgumentCheck } from './arguments.js';

const focused = new WeakSet<FeatureModel>();

/** Skips the features of this spec that do not have it. */
export const IgnoreRest: Directive = defineDirective<[]>({
  name: 'IgnoreRest',
  visitFeature(feature, ...args) {
    new ArgumentCheck(feature, 'IgnoreRest').positional(args);
    focusOn(feature, 'Another feature has @IgnoreRest.');
  },
});

export function focusOn(feature: FeatureModel, reason: string): void {
  focused.add(feature);
  feature.spec.afterVisits(() => {
    for (const other of feature.spec.features) if (!focused.has(other)) other.skip(reason);
  });
}
