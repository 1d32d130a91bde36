import type { Interceptor } from '../lifecycle/invocation.js';
import { FeatureNode, FieldNode, SpecNode } from '../model/spec.js';
import type { GroupField, TestGroup } from './group.js';

/** What the spec's one feature does in place of a method of the user's. */
export interface StandingIn {
  readonly method: () => Promise<void>;
  readonly around: Interceptor;
}

const byInnermost = new WeakMap<TestGroup, FeatureNode>();

/**
 * The feature of which the tests of these groups are iterations.
 * @param groups outermost first.
 */
export function featureOf(groups: readonly TestGroup[], innermost: TestGroup, steps: StandingIn): FeatureNode {
  let feature = byInnermost.get(innermost);
  if (!feature) byInnermost.set(innermost, (feature = build(groups, innermost, steps)));
  return feature;
}

function build(groups: readonly TestGroup[], { name, site }: TestGroup, { method, around }: StandingIn): FeatureNode {
  const initializers = new Map<FieldNode, () => unknown>();
  class Tests {
    constructor() {
      for (const [field, initialize] of initializers) field.write(this, initialize());
    }

    test(): Promise<void> {
      return method();
    }
  }
  const spec = Object.assign(new SpecNode(Object.defineProperty(Tests, 'name', { value: name })), { site });
  const feature = Object.assign(new FeatureNode(spec, 'test', []), { title: name });
  spec.features.push(feature);
  for (const group of groups.toReversed()) {
    const addField = ({ name: wanted, title, initialize }: GroupField): FieldNode => {
      const field = new FieldNode(spec, freeName(spec, wanted), () => undefined);
      spec.fields.push(Object.assign(field, { title, site: group.site }));
      if (initialize) initializers.set(field, initialize);
      return field;
    };
    group.visit(spec, addField);
  }
  feature.intercept('featureMethod', around);
  return feature;
}

/** Two classes may have one name. */
function freeName(spec: SpecNode, wanted: string): string {
  let name = wanted;
  for (let count = 2; spec.fields.some((field) => field.name === name); count++) name = `${wanted} (${count})`;
  return name;
}
