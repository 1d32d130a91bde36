import type { ArrowFunctionExpression, Class, Function, Node } from 'oxc-parser';
import { bindingOf } from '../scopes.js';
import { ancestorsOf, isFunction, nameOf, unwrap } from '../syntax.js';

export type LocalFunction = Function | ArrowFunctionExpression;

/** The function of this file that the callee is, as far as that shows without types. */
export function localFunctionOf(callee: Node): LocalFunction | undefined {
  const definition = definitionOf(callee);
  const value = definition && valueOf(definition);
  return value && isFunction(value) && value.body ? value : undefined;
}

/** The name of the class that the value is declared with, or made by. */
export function classNameOf(expression: Node): Node | undefined {
  const definition = definitionOf(expression);
  const typed = definition?.type === 'VariableDeclarator' ? definition.id : definition;
  const value = definition && valueOf(definition);
  if (value?.type === 'NewExpression') return value.callee;
  const type = typed && 'typeAnnotation' in typed ? typed.typeAnnotation : undefined;
  const reference = type?.type === 'TSTypeAnnotation' ? type.typeAnnotation : undefined;
  return reference?.type === 'TSTypeReference' ? reference.typeName : undefined;
}

/** The declarator, declaration, parameter or member that the expression names; otherwise the expression itself. */
function definitionOf(expression: Node): Node | undefined {
  const node = unwrap(expression);
  if (node.type === 'MemberExpression') {
    const name = nameOf(node.property, node.computed);
    return membersOf(node.object).find(
      (member) => 'key' in member && nameOf(member.key) === name && !isOverload(member),
    );
  }
  if (node.type !== 'Identifier') return node;
  const binding = bindingOf(node.name, node);
  if (!binding) return undefined;
  const { declaration, identifier } = binding;
  return 'id' in declaration && declaration.id === identifier ? declaration : identifier;
}

function valueOf(definition: Node): Node | undefined {
  if (definition.type === 'VariableDeclarator') return definition.init ? unwrap(definition.init) : undefined;
  if (definition.type === 'MethodDefinition' && definition.kind !== 'method') return undefined;
  if ('key' in definition && 'value' in definition) return definition.value ? unwrap(definition.value) : undefined;
  return definition;
}

function membersOf(expression: Node): Node[] {
  const node = unwrap(expression);
  if (node.type === 'ThisExpression' || node.type === 'Super') {
    const owner = [...ancestorsOf(node)].find(isClass);
    return classMembersOf(node.type === 'Super' ? owner?.superClass : owner);
  }
  const definition = definitionOf(node);
  const value = definition && valueOf(definition);
  if (value?.type === 'ObjectExpression') return value.properties;
  return classMembersOf(value && isClass(value) ? value : classNameOf(node));
}

function classMembersOf(name: Node | null | undefined, seen: Node[] = []): Node[] {
  const type = name?.type === 'Identifier' ? bindingOf(name.name, name)?.declaration : name;
  if (!type || !isClass(type) || seen.includes(type)) return [];
  return [...type.body.body, ...classMembersOf(type.superClass, [...seen, type])];
}

function isClass(node: Node): node is Class {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

function isOverload(member: Node): boolean {
  return member.type === 'MethodDefinition' && !member.value.body;
}
