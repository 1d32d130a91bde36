import { types } from 'node:util';
import { distance } from 'fastest-levenshtein';
import { refuseUntransformed } from '../blocks/index.js';
import { declarationsAt, decoratorsOf } from './declarations.js';
import { FIXTURE_NAMES, type AnyClass, type FixtureName } from './nodes.js';
import type { SpecNode } from './spec.js';
import { captureSite, errorAt } from './spec-error.js';

const OTHER_RUNNERS_HOOKS = new Map<string, FixtureName>([
  ['beforeeach', 'setup'],
  ['aftereach', 'cleanup'],
  ['teardown', 'cleanup'],
  ['beforeall', 'setupSpec'],
  ['afterall', 'cleanupSpec'],
  ['teardownspec', 'cleanupSpec'],
]);

/** Finds the methods and decorators that would silently never run. */
export function checkMethods(spec: SpecNode, classes: AnyClass[]): void {
  const source = classes.map((type) => Function.prototype.toString.call(type)).join('\n');
  for (const type of classes) {
    checkDecorators(spec, type);
    const causes = [...methodProblems(spec, type, source), ...staticProblems(type)];
    spec.problems.push(...causes.map((cause) => spec.error(cause)));
  }
  if (spec.type.length > 0) {
    spec.problems.push(spec.error('nothing fills the parameters of its constructor. Use fields with @Autowired.'));
  }
  if (spec.features.length === 0 && spec.problems.length === 0) {
    spec.problems.push(spec.error('it has no features. Give a method block labels, or decorate it with @Feature.'));
  }
}

/** Called by transformed code for a concrete subclass without `@Spec`. */
export function refuseInheritedFeatures(type: AnyClass): void {
  for (
    let base = Object.getPrototypeOf(type) as AnyClass;
    base.prototype;
    base = Object.getPrototypeOf(base) as AnyClass
  ) {
    const isMarked = decoratorsOf(base).some(
      ({ target, directive }) => target === 'method' && /^(Feature|Where)$/.test(directive.name ?? ''),
    );
    if (!isMarked && declarationsAt(base.prototype as object).features.size === 0) continue;
    throw errorAt(
      captureSite(refuseInheritedFeatures),
      `${type.name} inherits features from ${base.name} but has no @Spec, so they would never run for it. ` +
        'Add @Spec, or make it abstract if it is a base class.',
    );
  }
}

/** Fixtures written as fields only show on an instance. */
export function checkField(spec: SpecNode, name: string, value: unknown): void {
  if (typeof value !== 'function' || !isFixture(name)) return;
  throw spec.error(`${name} is a field, so it would never run. Write it as a method: ${name}() { … }.`);
}

function checkDecorators(spec: SpecNode, type: AnyClass): void {
  const known = [...spec.features, ...spec.fixtures].map(({ name }) => name);
  for (const { target, member, site, directive } of decoratorsOf(type)) {
    if (target === 'class' || target === 'field' || (target === 'method' && known.includes(member))) continue;
    const name = directive.name ? `@${directive.name}` : 'the decorator';
    const cause =
      target === 'method'
        ? `${name} stands on a method that is no feature. Give the method block labels, or add @Feature.`
        : `${name} cannot stand on this ${target}. Make it a plain field or method of the instance.`;
    spec.problems.push(errorAt(site, `${spec.name}.${member}: ${cause}`));
  }
}

function* methodProblems(spec: SpecNode, type: AnyClass, source: string): Generator<string> {
  const prototype = type.prototype as object;
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (typeof value !== 'function' || name === 'constructor') continue;
    const text = Function.prototype.toString.call(value);
    const isFeature = spec.features.some((feature) => feature.name === name);
    const untransformed = declarationsAt(prototype).features.has(name) ? undefined : refuseUntransformed(value);
    const meant = isFeature ? undefined : fixtureMeantBy(name, source);
    if (untransformed) yield `'${name}' ${untransformed}`;
    if (meant) yield `${name}() would never run. Rename it to ${meant}().`;
    if ((isFeature || isFixture(name)) && types.isGeneratorFunction(value)) {
      yield `'${name}' is a generator, so its body would never run. Remove the *.`;
    }
    if (isFixture(name) && new RegExp(`^\\s*(await )?super\\.${name}\\(`, 'm').test(text)) {
      yield `${name}() calls super.${name}(), which would run it twice. Remove the call: inherited fixtures run by themselves.`;
    }
  }
}

function* staticProblems(type: AnyClass): Generator<string> {
  for (const name of FIXTURE_NAMES) {
    if (Object.hasOwn(type, name)) yield `${name}() is static, so it would never run. Remove the keyword static.`;
  }
}

function isFixture(name: string): boolean {
  return (FIXTURE_NAMES as readonly string[]).includes(name);
}

function fixtureMeantBy(name: string, source: string): FixtureName | undefined {
  if (isFixture(name)) return undefined;
  const plain = name.toLowerCase().replaceAll('_', '');
  const respelled = FIXTURE_NAMES.find((fixture) => fixture.toLowerCase() === plain);
  // A looser likeness may be a method of the spec's own, which it then calls.
  if (respelled || source.includes(`.${name}`)) return respelled;
  return OTHER_RUNNERS_HOOKS.get(plain) ?? FIXTURE_NAMES.find((fixture) => isTypo(plain, fixture.toLowerCase()));
}

/** One letter added, dropped or changed, or two neighbours swapped. */
function isTypo(typed: string, word: string): boolean {
  return distance(typed, word) === 1 || (distance(typed, word) === 2 && sorted(typed) === sorted(word));
}

function sorted(word: string): string {
  return word.split('').toSorted().join('');
}
