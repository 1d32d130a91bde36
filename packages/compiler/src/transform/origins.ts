import type { Node } from 'oxc-parser';
import { type Binding, bindingOf } from './scopes.js';
import { nameOf, unwrap } from './syntax.js';

/** A value that comes from another module: the module, and the names that lead from its exports to the value. */
export interface Origin {
  readonly specifier: string;
  readonly path: readonly string[];
  /** The `import` statement, unless the module came by a call. */
  readonly statement?: Node | undefined;
}

/** Follows an expression through aliases, namespaces and destructuring to the import that it comes from. */
export function originOf(expression: Node, seen = new Set<Node>()): Origin | undefined {
  const node = unwrap(expression);
  if (seen.has(node)) return undefined;
  seen.add(node);
  switch (node.type) {
    case 'Identifier': {
      const binding = bindingOf(node.name, node);
      return binding && originOfBinding(binding, seen);
    }
    case 'MemberExpression':
      return member(originOf(node.object, seen), nameOf(node.property, node.computed));
    case 'AwaitExpression':
      return node.argument.type === 'ImportExpression' ? moduleNamed(node.argument.source) : undefined;
    case 'CallExpression':
      return nameOf(node.callee) === 'require' ? moduleNamed(node.arguments[0]) : undefined;
    default:
      return undefined;
  }
}

export function originOfBinding({ declaration, identifier }: Binding, seen = new Set<Node>()): Origin | undefined {
  const { parent } = declaration;
  if (parent?.type === 'ImportDeclaration') {
    const whole = { specifier: parent.source.value, path: [], statement: parent };
    if (declaration.type === 'ImportSpecifier') return member(whole, nameOf(declaration.imported));
    return declaration.type === 'ImportDefaultSpecifier' ? member(whole, 'default') : whole;
  }
  if (declaration.type === 'TSImportEqualsDeclaration') {
    const reference = declaration.moduleReference;
    if (reference.type !== 'TSExternalModuleReference') return undefined;
    return { specifier: reference.expression.value, path: [], statement: declaration };
  }
  if (declaration.type !== 'VariableDeclarator' || !declaration.init) return undefined;
  if (parent?.type !== 'VariableDeclaration' || parent.kind !== 'const') return undefined;
  if (declaration.id === identifier) return originOf(declaration.init, seen);
  const property = identifier.parent;
  if (property?.type !== 'Property' || property.parent !== declaration.id) return undefined;
  return member(originOf(declaration.init, seen), nameOf(property.key, property.computed));
}

function member(origin: Origin | undefined, name: string | undefined): Origin | undefined {
  return origin && name !== undefined ? { ...origin, path: [...origin.path, name] } : undefined;
}

function moduleNamed(source: Node | undefined): Origin | undefined {
  const specifier = source && nameOf(source, true);
  return specifier === undefined ? undefined : { specifier, path: [] };
}
