import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode, SpecNode } from '../model/spec.js';
import type { Invocation } from './invocation.js';
import type { SharedFields } from './shared-fields.js';
import type { Watchdog } from './watchdog.js';

/** What a scope belongs to. */
export interface Place {
  readonly spec: SpecNode;
  readonly shared: SharedFields;
  readonly watchdog: Watchdog;
  readonly withSample: Invocation['withSample'];
  /** Where an outer interceptor has changed the runner's. */
  readonly timeLimit?: number | undefined;
  readonly feature?: FeatureNode | undefined;
  readonly iteration?: IterationModel | undefined;
}

export type FeaturePlace = Place & { readonly feature: FeatureNode };
export type IterationPlace = FeaturePlace & { readonly iteration: IterationModel };

/** `{ ...outer, ...inner }`, for which V8 would make a new hidden class each time. */
export function within<Outer extends Place, Inner extends Pick<Place, 'timeLimit' | 'feature' | 'iteration'>>(
  outer: Outer,
  inner: Inner,
): Outer & Inner {
  const { spec, shared, watchdog, withSample } = outer;
  const { timeLimit = outer.timeLimit, feature = outer.feature, iteration = outer.iteration } = inner;
  return { spec, shared, watchdog, withSample, timeLimit, feature, iteration } as Outer & Inner;
}
