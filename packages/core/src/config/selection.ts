import type { AnyClass } from '../model/nodes.js';
import type { FeatureNode, SpecNode } from '../model/spec.js';
import { settings } from '../settings.js';
import type { Criteria } from './config.js';
import { settingError } from './file.js';
import { tagsIn, type Settings } from './resolution.js';

/** Excludes the features that are not asked for. A spec with a fault stays, as the fault may be in its tags. */
export function select(spec: SpecNode, { include, exclude }: Settings): void {
  const [isIncluded, isExcluded] = [matcher(spec, include), matcher(spec, exclude)];
  if (spec.problems.length > 0) return;
  const includesAll = include.tags.length + include.baseClasses.length === 0;
  const isWanted = (feature: FeatureNode): boolean => (includesAll || isIncluded(feature)) && !isExcluded(feature);
  for (const feature of spec.features) if (!isWanted(feature)) feature.exclude();
}

/**
 * Why a run in which no feature ran must fail, if it must: a misspelled tag would else pass for a green run.
 * @param ranOtherTests a filter of the file may well leave only plain tests; tags that were asked for may not.
 */
export function emptySelectionError(ranOtherTests: boolean): Error | undefined {
  if (ranOtherTests && tagsIn('SPECBEAN_INCLUDE_TAGS').length === 0) return undefined;
  const { include, exclude } = settings();
  const filters = [describe('includes only', include), describe('excludes', exclude)].flat();
  if (filters.length === 0) return undefined;
  return settingError(
    `No feature ran. This run ${filters.join(', and ')}. Correct that in specbean's configuration, ` +
      'SPECBEAN_INCLUDE_TAGS or SPECBEAN_EXCLUDE_TAGS, or run other files.',
  );
}

function describe(verb: string, { tags, baseClasses }: Required<Criteria>): string[] {
  const parts = [
    ...tags.map((tag) => `the tag '${tag}'`),
    ...baseClasses.map((base) => `what extends ${nameOf(base)}`),
  ];
  return parts.length > 0 ? [`${verb} ${parts.join(' and ')}`] : [];
}

function nameOf(base: AnyClass | string): string {
  return typeof base === 'string' ? base : base.name;
}

function matcher(spec: SpecNode, { tags, baseClasses }: Required<Criteria>): (feature: FeatureNode) => boolean {
  const isWhole = baseClasses.some((base) => inherits(spec, base)) || tags.some((tag) => spec.about.tags.has(tag));
  return (feature) => isWhole || tags.some((tag) => feature.about.tags.has(tag));
}

function inherits(spec: SpecNode, base: AnyClass | string): boolean {
  const name = nameOf(base);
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
