import { FeatureData } from '../data/feature-data.js';
import { UniqueNames } from '../data/names.js';
import type { IterationModel } from '../model/nodes.js';
import { FeatureNode, type SpecNode } from '../model/spec.js';

/** What a runner declares as one test. */
export type Test = { readonly name: string; readonly feature: FeatureNode } & (
  | { readonly kind: 'feature'; readonly data: FeatureData | undefined }
  | { readonly kind: 'row'; readonly iteration: IterationModel; readonly isLast: boolean }
  /** Its rows show only as they are read. A runner that cannot add tests then runs it as one. */
  | { readonly kind: 'lazy rows'; readonly data: FeatureData; readonly names: UniqueNames }
  | { readonly kind: 'bad data'; readonly error: unknown }
);

export function testsOf(spec: SpecNode): Test[] {
  if (spec.features.length === 0) {
    // The spec's fault needs a test to be told on.
    const feature = new FeatureNode(spec, 'has features', []);
    return [{ kind: 'feature', name: feature.name, feature, data: undefined }];
  }
  const features = (spec.excluded ? [] : spec.features)
    .filter(({ excluded }) => !excluded)
    .map((feature) => ({ feature, data: FeatureData.of(feature) }));
  const names = new UniqueNames(features.flatMap(({ feature, data }) => (!data || data.rollUp ? [feature.name] : [])));
  return features.flatMap(({ feature, data }): Test[] => {
    const { name } = feature;
    if (!data || data.rollUp || spec.skipped || feature.skipped) return [{ kind: 'feature', name, feature, data }];
    try {
      const iterations = data.known(names);
      if (!iterations) return [{ kind: 'lazy rows', name, feature, data, names }];
      return iterations.map((iteration, index) => ({
        kind: 'row',
        name: iteration.name,
        feature,
        iteration,
        isLast: index === iterations.length - 1,
      }));
    } catch (error) {
      return [{ kind: 'bad data', name, feature, error }];
    }
  });
}
