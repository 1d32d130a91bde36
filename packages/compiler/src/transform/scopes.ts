import type { Node } from 'oxc-parser';
import { ancestorsOf, isFunction, ownNodesOf } from './syntax.js';

/** Where a name is declared. */
export interface Binding {
  /** A variable declarator, an import specifier, a parameter's function, or the declaration itself. */
  readonly declaration: Node;
  readonly identifier: Node & { name: string };
}

const bindingsByScope = new WeakMap<Node, Map<string, Binding>>();

/** The declaration that the name refers to at this node; undefined for a global. */
export function bindingOf(name: string, at: Node): Binding | undefined {
  for (const scope of ancestorsOf(at)) {
    let bindings = bindingsByScope.get(scope);
    if (!bindings) {
      bindings = new Map(bindingsOfScope(scope).map((binding) => [binding.identifier.name, binding]));
      bindingsByScope.set(scope, bindings);
    }
    if (bindings.has(name)) return bindings.get(name);
  }
  return undefined;
}

/** Whether the identifier reads or writes a variable, and is no property name, label or part of a type. */
export function isReference(node: Node): node is Node & { type: 'Identifier'; name: string } {
  const { parent } = node;
  if (node.type !== 'Identifier' || !parent) return false;
  if (parent.type === 'MemberExpression') return parent.object === node || parent.computed;
  if ('key' in parent && parent.key === node) return 'computed' in parent && parent.computed;
  if ('label' in parent) return false;
  return !parent.type.startsWith('TS') || ('expression' in parent && parent.expression === node);
}

/** The names that a statement declares in the block that holds it. */
export function declaredBy(statement: Node): Binding[] {
  switch (statement.type) {
    case 'VariableDeclaration':
      return statement.declarations.flatMap((declarator) => bind(declarator, declarator.id));
    case 'ImportDeclaration':
      return statement.specifiers.flatMap((specifier) => bind(specifier, specifier.local));
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return statement.declaration ? declaredBy(statement.declaration) : [];
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
      return bind(statement, statement.id);
    default:
      return [];
  }
}

export function isTypeDeclaration({ type }: Node): boolean {
  return type === 'TSInterfaceDeclaration' || type === 'TSTypeAliasDeclaration';
}

function bindingsOfScope(scope: Node): Binding[] {
  if (isFunction(scope)) {
    const own = scope.type === 'FunctionExpression' ? bind(scope, scope.id) : [];
    return [...own, ...scope.params.flatMap((param) => bind(scope, param)), ...(scope.body ? varsIn(scope.body) : [])];
  }
  switch (scope.type) {
    case 'Program':
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return valuesLast(scope.body.flatMap(declaredBy));
    case 'SwitchStatement':
      return scope.cases.flatMap(({ consequent }) => consequent.flatMap(declaredBy));
    case 'ForStatement':
      return scope.init ? declaredBy(scope.init) : [];
    case 'ForInStatement':
    case 'ForOfStatement':
      return declaredBy(scope.left);
    case 'CatchClause':
      return bind(scope, scope.param);
    case 'ClassExpression':
      return bind(scope, scope.id);
    default:
      return [];
  }
}

/** A type may share its name with a value, and then the value is what counts. */
function valuesLast(bindings: Binding[]): Binding[] {
  return bindings.toSorted((a, b) => +isTypeDeclaration(b.declaration) - +isTypeDeclaration(a.declaration));
}

function varsIn(body: Node): Binding[] {
  return ownNodesOf(body).flatMap((node) =>
    node.type === 'VariableDeclaration' && node.kind === 'var' ? declaredBy(node) : [],
  );
}

function bind(declaration: Node, pattern: Node | null): Binding[] {
  return namesIn(pattern).map((identifier) => ({ declaration, identifier }));
}

/** The variables that a pattern declares or assigns. */
export function namesIn(pattern: Node | null): Binding['identifier'][] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        namesIn(property.type === 'Property' ? property.value : property),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'TSParameterProperty':
      return namesIn(pattern.parameter);
    default:
      return [];
  }
}
