import { WHERE } from '../data/directives.js';
import { checkMethods } from './checks.js';
import { declarationsAt, decoratorsOf, type Declaration, type DirectiveDefinition } from './declarations.js';
import { unwrapClass } from './directive.js';
import { FEATURE, SHARED } from './markers.js';
import { FIXTURE_NAMES, type AnyClass, type BlockModel, type ModelNode } from './nodes.js';
import { FeatureNode, FieldNode, FixtureNode, SpecNode, type Method } from './spec.js';
import { errorAt, type Site } from './spec-error.js';

type Visitor = Exclude<keyof DirectiveDefinition, 'name'>;

interface Visit {
  readonly visitor: Visitor;
  readonly node: ModelNode & { readonly title: string };
  readonly declaration: Declaration;
}

const PLACES: Record<Visitor, string> = {
  visitSpec: 'a spec class',
  visitField: 'a field',
  visitFixture: 'a fixture method',
  visitFeature: 'a feature',
};

// What compilers record for a type that is no class of the user's.
const NO_CLASS = new Set<unknown>([Object, Function, Array, Promise, String, Number, Boolean, Symbol, BigInt]);

/** Reads a spec class into a model and lets its directives visit it. What is wrong goes into `problems`. */
export function buildSpec(type: AnyClass, site: Site): SpecNode {
  const spec = new SpecNode(type);
  spec.site = site;
  const classes = hierarchyOf(type);
  const visits: Visit[] = [
    ...classes.flatMap((each) => visitsOf('visitSpec', spec, decoratorsOn(each, 'class', ''))),
    ...addFields(spec, classes),
    ...addFixtures(spec, classes),
    ...addFeatures(spec, classes),
  ];
  checkMethods(spec, classes);
  const isMarker = ({ declaration }: Visit): boolean => [SHARED, WHERE].some((each) => each === declaration.directive);
  for (const each of [...visits.filter(isMarker), ...visits.filter((other) => !isMarker(other))]) visit(spec, each);
  spec.endVisits();
  return spec;
}

/** Base class first. */
function hierarchyOf(type: AnyClass): AnyClass[] {
  const parent = Object.getPrototypeOf(type) as AnyClass;
  return parent.prototype ? [...hierarchyOf(unwrapClass(parent)), type] : [type];
}

function decoratorsOn(type: AnyClass, target: Declaration['target'], member: string): Declaration[] {
  return decoratorsOf(type).filter((each) => each.target === target && each.member === member);
}

function visitsOf(visitor: Visitor, node: Visit['node'], declarations: Declaration[]): Visit[] {
  return declarations.map((declaration) => ({ visitor, node, declaration }));
}

/** A field that a subclass decorates anew loses the decorators that it had. */
function addFields(spec: SpecNode, classes: AnyClass[]): Visit[] {
  const owners = new Map<string, AnyClass>();
  for (const type of classes) {
    for (const { target, member } of decoratorsOf(type)) if (target === 'field') owners.set(member, type);
  }
  return [...owners].flatMap(([name, owner]) => {
    const declarations = decoratorsOn(owner, 'field', name);
    const field = new FieldNode(spec, name, () => declaredClassOf(owner, name));
    field.site = declarations[0]?.site;
    spec.fields.push(field);
    return visitsOf('visitField', field, declarations);
  });
}

function declaredClassOf(owner: AnyClass, field: string): AnyClass | undefined {
  const prototype = owner.prototype as object;
  const reflect = Reflect as { getOwnMetadata?(key: string, target: object, member: string): unknown };
  const type =
    declarationsAt(prototype).fieldClasses.get(field)?.() ?? reflect.getOwnMetadata?.('design:type', prototype, field);
  return typeof type === 'function' && !NO_CLASS.has(type) ? type : undefined;
}

function addFixtures(spec: SpecNode, classes: AnyClass[]): Visit[] {
  return classes.flatMap((type) =>
    FIXTURE_NAMES.flatMap((name) => {
      const method: unknown = Reflect.getOwnPropertyDescriptor(type.prototype as object, name)?.value;
      if (typeof method !== 'function') return [];
      const declarations = decoratorsOn(type, 'method', name);
      const fixture = new FixtureNode(spec, name, method as Method, type);
      fixture.site = declarations[0]?.site ?? spec.site;
      spec.fixtures.push(fixture);
      return visitsOf('visitFixture', fixture, declarations);
    }),
  );
}

/** An overriding method stays a feature, and keeps the decorators that it had unless it has its own. */
function addFeatures(spec: SpecNode, classes: AnyClass[]): Visit[] {
  const found = new Map<string, { blocks: readonly BlockModel[]; declarations: Declaration[] }>();
  for (const type of classes) {
    const prototype = type.prototype as object;
    for (const name of Object.getOwnPropertyNames(prototype)) {
      if ((FIXTURE_NAMES as readonly string[]).includes(name)) continue;
      const blocks = declarationsAt(prototype).features.get(name);
      const own = decoratorsOn(type, 'method', name);
      const inherited = found.get(name);
      if (blocks || inherited || own.some(({ directive }) => directive === FEATURE || directive === WHERE)) {
        found.set(name, { blocks: blocks ?? [], declarations: own.length > 0 ? own : (inherited?.declarations ?? []) });
      }
    }
  }
  return [...found].flatMap(([name, { blocks, declarations }]) => {
    const feature = new FeatureNode(spec, name, blocks);
    feature.site = declarations[0]?.site ?? spec.site;
    spec.features.push(feature);
    return visitsOf('visitFeature', feature, declarations);
  });
}

function visit(spec: SpecNode, { visitor, node, declaration }: Visit): void {
  const { directive, args, site } = declaration;
  try {
    if (directive[visitor]) return directive[visitor](node as never, ...args);
    const places = Object.entries(PLACES).flatMap(([other, place]) => (other in directive ? place : []));
    const name = directive.name ? `@${directive.name}` : 'this decorator';
    throw errorAt(site, `${node.title}: ${name} cannot stand on ${PLACES[visitor]}. Put it on ${places.join(' or ')}.`);
  } catch (error) {
    spec.problems.push(error);
  }
}
