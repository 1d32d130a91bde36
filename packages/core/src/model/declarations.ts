import type { AnyClass, BlockModel, FeatureModel, FieldModel, FixtureModel, SpecModel } from './nodes.js';
import type { Site } from './spec-error.js';

/** What a directive does where it stands. Each visitor gets the model node, then the decorator's arguments. */
export interface DirectiveDefinition<Args extends unknown[] = []> {
  /** The decorator's name, for messages. */
  readonly name?: string;
  visitSpec?(spec: SpecModel, ...args: Args): void;
  visitFeature?(feature: FeatureModel, ...args: Args): void;
  visitFixture?(fixture: FixtureModel, ...args: Args): void;
  visitField?(field: FieldModel, ...args: Args): void;
}

/** One decorator, as written on one class or member. */
export interface Declaration {
  readonly directive: DirectiveDefinition<unknown[]>;
  readonly args: readonly unknown[];
  readonly site: Site;
  readonly target: 'class' | 'method' | 'field' | 'static member' | 'accessor' | 'private member' | 'symbol member';
  readonly member: string;
}

/** All that decorators and the transform said about one class, without what it inherits. */
export interface ClassDeclarations {
  readonly decorators: Declaration[];
  readonly features: Map<string, readonly BlockModel[]>;
  readonly fieldClasses: Map<string, () => unknown>;
  /** Called after each legacy decorator that is applied from now on. */
  onDecorator?: () => void;
}

// Standard member decorators are not told their class; they reach it through the metadata object alone, which
// compilers only make where this symbol exists.
const METADATA: symbol = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

const byOwner = new WeakMap<object, ClassDeclarations>();

/** The owner is a class's prototype, or its decorator metadata object. */
export function declarationsAt(owner: object): ClassDeclarations {
  let declarations = byOwner.get(owner);
  if (!declarations)
    byOwner.set(owner, (declarations = { decorators: [], features: new Map(), fieldClasses: new Map() }));
  return declarations;
}

/** A class's own decorators, in the order in which they were applied. */
export function appliedTo(type: AnyClass): readonly Declaration[] {
  const metadata = Reflect.getOwnPropertyDescriptor(type, METADATA)?.value as object | undefined;
  const legacy = declarationsAt(type.prototype as object).decorators;
  return metadata ? [...legacy, ...declarationsAt(metadata).decorators] : legacy;
}

/** A class's own decorators in source order, although those of one member are applied from the bottom up. */
export function decoratorsOf(type: AnyClass): Declaration[] {
  const byMember = new Map<string, Declaration[]>();
  for (const declaration of appliedTo(type)) {
    const key = `${declaration.target} ${declaration.member}`;
    byMember.set(key, [declaration, ...(byMember.get(key) ?? [])]);
  }
  return [...byMember.values()].flat();
}

/** Called by transformed code for a method with block labels. */
export function declareFeature(type: AnyClass<object>, name: string, blocks: readonly BlockModel[]): void {
  declarationsAt(type.prototype).features.set(name, blocks);
}

/** Called by transformed code where the compiler emits no decorator metadata. */
export function declareFieldClass(type: AnyClass<object>, name: string, find: () => unknown): void {
  declarationsAt(type.prototype).fieldClasses.set(name, find);
}
