import { defineDirective, type Directive, type FeatureModel, type SpecModel } from '@specbean/core';
import { ArgumentCheck, TEXT, optional } from './arguments.js';

type Args = [reason?: string];

/** Reports the feature, or every feature of the spec, as skipped. */
export const Ignore: Directive<Args> = defineDirective<Args>({
  name: 'Ignore',
  visitSpec: ignore,
  visitFeature: ignore,
});

function ignore(node: SpecModel | FeatureModel, ...args: Args): void {
  new ArgumentCheck(node, 'Ignore').positional(args, optional(TEXT));
  node.skip(args[0] ?? 'Ignored by @Ignore.');
}
