import type { AnyClass } from '../model/nodes.js';
import type { FeatureNode, SpecNode } from '../model/spec.js';
import type { Criteria } from './config.js';
import type { Settings } from './resolution.js';

/** Excludes the features that are not asked for. A spec with a fault stays, as the fault may be in its tags. */
export function select(spec: SpecNode, { include, exclude }: Settings): void {
  const [isIncluded, isExcluded] = [matcher(spec, include), matcher(spec, exclude)];
  if (spec.problems.length > 0) return;
  const includesAll = include.tags.length + include.baseClasses.length === 0;
  const isWanted = (feature: FeatureNode): boolean => (includesAll || isIncluded(feature)) && !isExcluded(feature);
  // A step needs the steps before it.
  const lastStep = spec.isOrdered ? spec.features.findLastIndex(isWanted) : -1;
  for (const [index, feature] of spec.features.entries()) {
    if (index < lastStep ? isExcluded(feature) : !isWanted(feature)) feature.exclude();
  }
}

function matcher(spec: SpecNode, { tags, baseClasses }: Required<Criteria>): (feature: FeatureNode) => boolean {
  const isWhole = baseClasses.some((base) => inherits(spec, base)) || tags.some((tag) => spec.about.tags.has(tag));
  return (feature) => isWhole || tags.some((tag) => feature.about.tags.has(tag));
}

function inherits(spec: SpecNode, base: AnyClass | string): boolean {
  const name = typeof base === 'string' ? base : base.name;
  let hasNamesake = false;
  for (let type = spec.type; type.prototype; type = Object.getPrototypeOf(type) as AnyClass) {
    if (typeof base === 'string' ? type.name === name : type.prototype === base.prototype) return true;
    hasNamesake ||= name !== '' && type.name === name;
  }
  if (hasNamesake) {
    spec.problems.push(
      spec.error(
        `it extends ${name}, but not the class of that name in the configuration's baseClasses. If that one is ` +
          `loaded twice, as source and compiled, write '${name}' there; if they are two, rename one.`,
      ),
    );
  }
  return false;
}
