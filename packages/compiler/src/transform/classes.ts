import type { Class, MethodDefinition, Node } from 'oxc-parser';
import { rewriteFields } from './fields.js';
import { isBlockLabel, isJumpTarget } from './labels.js';
import type { SpecFile } from './spec-file.js';

/** Checks a class and rewrites its members. One that has nothing of a spec is left as it is. */
export function rewriteClass(file: SpecFile, type: Class): void {
  const spec = file.decorator(type, 'Spec');
  const name = type.id?.name ?? 'This class';
  if (spec && spec !== type.decorators[0]) {
    throw file.error(spec, `${name}: @Spec must be the topmost decorator. Move it above the others.`);
  }
  const methods = type.body.body.filter((member): member is MethodDefinition => member.type === 'MethodDefinition');
  const feature = methods.find((method) => hasBlocks(method) || file.decorator(method, 'Feature', 'Where'));
  if (feature && !spec && !type.abstract) {
    throw file.error(
      type.id ?? type,
      `${name} has features but no @Spec, so they would never run. Add @Spec, or make it abstract if it is a base class.`,
    );
  }
  // Under legacy decorators, static code of a decorated class may not say `this`.
  const declarations = rewriteFields(file, type, type.id?.name ?? 'this');
  if (declarations.length > 0) file.editor.open(type.body.end - 1, `; static { ${declarations.join(' ')} } `);
}

function hasBlocks({ value }: MethodDefinition): boolean {
  return value.body?.body.some((node: Node) => isBlockLabel(node) && !isJumpTarget(node)) ?? false;
}
