import type { Class, LabeledStatement, MethodDefinition, Node } from 'oxc-parser';
import { rewriteFeature } from './blocks/feature.js';
import { isBlockLabel, isJumpTarget, unknownLabelProblem } from './blocks/labels.js';
import { rewriteBody } from './conditions/bodies.js';
import { refuseLateLimit } from './conditions/slips.js';
import { rewriteFields } from './fields.js';
import { bindingOf } from './scopes.js';
import { RUNTIME, type SpecFile } from './spec-file.js';
import { nameOf, ownNodesOf, walk } from './syntax.js';

const FIXTURES = ['setupSpec', 'setup', 'cleanup', 'cleanupSpec'];

/** Checks a class and rewrites its members, and says whether it is a spec or the base of one. */
export function rewriteClass(file: SpecFile, type: Class): boolean {
  const spec = file.decorator(type, 'Spec');
  const name = type.id?.name ?? 'This class';
  if (spec && spec !== type.decorators[0]) {
    throw file.error(spec, `${name}: @Spec must be the topmost decorator. Move it above the others.`);
  }
  const methods = type.body.body.filter((member): member is MethodDefinition => member.type === 'MethodDefinition');
  const labelled = methods.filter((method) =>
    labelsOf(method).some((label) => isBlockLabel(label) && (spec || !isJumpTarget(label))),
  );
  const features = methods.filter((method) => labelled.includes(method) || file.decorator(method, 'Feature', 'Where'));
  if (features.length > 0 && !spec && !type.abstract) {
    throw file.error(
      type.id ?? type,
      `${name} has features but no @Spec, so they would never run. Add @Spec, or make it abstract if it is a base class.`,
    );
  }
  const isSpec = spec !== undefined || features.length > 0;
  if (isSpec) refuseStrayLabels(file, type, labelled.flatMap(labelsOf));
  refuseRepeatedNames(file, methods, features);
  // In a subclass, such a method may override a feature, and then is one.
  if (isSpec && !type.superClass)
    for (const method of methods) if (!features.includes(method)) refuseLostFeature(file, method);

  for (const method of features) {
    if (!labelled.includes(method)) refuseLateLimit(file, method.value.body?.body ?? [], () => false);
  }

  // Under legacy decorators, static code of a decorated class may not say `this`.
  const self = type.id?.name ?? 'this';
  const declarations = [
    ...rewriteFields(file, type, self),
    ...labelled.map((method) => declareFeature(file, method, self)),
    ...(!spec && mayInheritFeatures(file, type) ? [`${RUNTIME}.refuseInheritedFeatures(${self});`] : []),
  ];
  if (declarations.length > 0) file.editor.open(type.body.end - 1, `; static { ${declarations.join(' ')} } `);
  for (const method of methods) {
    const verify = file.decorator(method, 'Verify');
    if (!verify) continue;
    if (features.includes(method)) throw file.error(verify, '@Verify marks a helper method, not a feature. Remove it.');
    file.editor.replace(verify, '');
    rewriteBody(file, method.value);
  }
  return isSpec;
}

/** Whether the base class has features shows only when it is loaded. A mixin's base is a parameter. */
function mayInheritFeatures(file: SpecFile, { type, abstract, declare, id, superClass }: Class): boolean {
  if (type !== 'ClassDeclaration' || abstract || declare || !id || superClass?.type !== 'Identifier') return false;
  const base = bindingOf(superClass.name, superClass)?.declaration.type ?? '';
  const importsSpecbean = file.program.body.some(
    (node) => node.type === 'ImportDeclaration' && node.importKind !== 'type' && node.source.value === 'specbean',
  );
  return importsSpecbean && /^(ClassDeclaration|Import\w*Specifier)$/.test(base);
}

/** The labels at the top level of the method, of which one statement may have several. */
function labelsOf({ value }: MethodDefinition): LabeledStatement[] {
  const on = (node: Node): LabeledStatement[] => (node.type === 'LabeledStatement' ? [node, ...on(node.body)] : []);
  return value.body?.body.flatMap(on) ?? [];
}

function declareFeature(file: SpecFile, method: MethodDefinition, self: string): string {
  const { key, computed, value } = method;
  const name = nameOf(key, computed);
  const obstacle = obstacleTo(method, name);
  if (obstacle || !value.body) {
    throw file.error(
      key,
      `${obstacle} cannot be a feature, so its blocks would never run. Move them to a plain method.`,
    );
  }
  if (
    name === undefined &&
    ownNodesOf(key).some(({ type }) => /^(Call|New|Update|Assignment|Await)Expression$/.test(type))
  ) {
    throw file.error(
      key,
      'The name of a feature is read twice, so it cannot have effects. Put it in a constant first.',
    );
  }
  const blocks = JSON.stringify(rewriteFeature(file, value.body));
  return `${RUNTIME}.declareFeature(${self}, ${name === undefined ? `\`\${${file.textOf(key)}}\`` : JSON.stringify(name)}, ${blocks});`;
}

function obstacleTo(method: MethodDefinition, name = ''): string | undefined {
  if (method.kind !== 'method') return method.kind === 'constructor' ? 'A constructor' : 'An accessor';
  if (method.static) return 'A static method';
  if (method.key.type === 'PrivateIdentifier') return 'A #private method';
  if (method.value.generator) return 'A generator';
  return FIXTURES.includes(name) ? `The fixture ${name}()` : undefined;
}

/** A label that starts no block and that no jump uses is a slip, which would leave conditions unchecked. */
function refuseStrayLabels(file: SpecFile, type: Class, topLevel: Node[]): void {
  walk(type.body, (node) => {
    if (node.type === 'ClassBody') return node === type.body;
    if (node.type !== 'LabeledStatement' || isJumpTarget(node)) return true;
    const { name } = node.label;
    if (!isBlockLabel(node as Node)) throw file.error(node, unknownLabelProblem(name));
    if (topLevel.includes(node)) return true;
    throw file.error(node, `${name}: only starts a block at the top level of a method. Move it there.`);
  });
}

/** A method that is named by a sentence, and that nothing mentions, was meant to be a feature. */
function refuseLostFeature(file: SpecFile, { key, computed, decorators, value }: MethodDefinition): void {
  const name = nameOf(key, computed);
  if (!name?.includes(' ') || decorators.length > 0 || !value.body) return;
  if (file.source.text.includes(`[${file.textOf(key)}]`)) return;
  throw file.error(key, 'This method has no block label, so it would never run. Give it one, or add @Feature.');
}

function refuseRepeatedNames(file: SpecFile, methods: MethodDefinition[], features: MethodDefinition[]): void {
  for (const feature of features) {
    const name = nameOf(feature.key, feature.computed);
    const isNamesake = (other: MethodDefinition): boolean =>
      other.start > feature.start && !other.static && nameOf(other.key, other.computed) === name;
    const later = name === undefined ? undefined : methods.find(isNamesake);
    if (later)
      throw file.error(later.key, `This replaces the earlier feature '${name}', which would never run. Rename one.`);
  }
}
