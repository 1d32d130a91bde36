import { isBuiltin } from 'node:module';
import type { Class, Node } from 'oxc-parser';
import type { Source } from '../source-error.js';
import { bindingOf } from '../transform/scopes.js';
import { parseLinked, unwrap, walk } from '../transform/syntax.js';

/** Globals that are known to be no const enum, and to hold none. */
const PLAIN_GLOBALS = new Set(
  `Array ArrayBuffer BigInt Boolean Buffer Date Error Function Intl JSON Map Math Number Object Promise Proxy Reflect
  RegExp Set String Symbol URL Uint8Array arguments console exports globalThis module performance process require`.split(
    /\s+/,
  ),
);

/**
 * Whether tsc emits the same for the file whatever other files say, so that no program need be built for it. In doubt
 * it does not. Other files decide the metadata of a type, whether `A.b` is a const enum's member, and whether a name
 * that is passed on is a value.
 */
export function standsAlone(source: Source, hasMetadata: boolean): boolean {
  if (!/\.[cm]?ts$/.test(source.file)) return false;
  const { program, errors } = parseLinked(source);
  return errors.length === 0 && !holds(program, (node) => looksAbroad(node, hasMetadata));
}

function looksAbroad(node: Node, hasMetadata: boolean): boolean {
  switch (node.type) {
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSExportAssignment':
      return true;
    case 'TSImportEqualsDeclaration':
      return node.moduleReference.type !== 'TSExternalModuleReference' || node.parent?.type !== 'Program';
    case 'ExportNamedDeclaration':
      return node.exportKind !== 'type' && node.specifiers.some(({ exportKind }) => exportKind !== 'type');
    case 'ExportDefaultDeclaration':
      return unwrap(node.declaration).type === 'Identifier';
    case 'MemberExpression':
      return mayBeNoValue(node.object);
    case 'UnaryExpression':
      return node.operator === 'typeof' && mayBeNoValue(node.argument);
    case 'ClassDeclaration':
    case 'ClassExpression':
      return hasMetadata && serializedBy(node).some((type) => holds(type, (part) => part.type === 'TSTypeReference'));
    default:
      return false;
  }
}

function mayBeNoValue(expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type !== 'Identifier') return false;
  const declaration = bindingOf(node.name, node)?.declaration;
  if (!declaration) return !PLAIN_GLOBALS.has(node.name);
  const { parent } = declaration;
  if (parent?.type === 'ImportDeclaration')
    return !/^specbean(\/|$)/.test(parent.source.value) && !isBuiltin(parent.source.value);
  return (
    declaration.type.startsWith('TS') || [declaration, parent].some((each) => each && 'declare' in each && each.declare)
  );
}

/** The parts of the class whose types decorator metadata may tell. */
function serializedBy(type: Class): Node[] {
  const isDecorated = (node: Node): boolean => 'decorators' in node && Boolean(node.decorators?.length);
  const members = type.body.body;
  // The types of an accessor come from both of its halves.
  const hasAccessor = members.some((each) => isDecorated(each) && 'kind' in each && /^[gs]et$/.test(each.kind));
  return members.flatMap((member): Node[] => {
    if (member.type !== 'MethodDefinition' && member.type !== 'TSAbstractMethodDefinition') {
      return isDecorated(member) && 'typeAnnotation' in member && member.typeAnnotation ? [member.typeAnnotation] : [];
    }
    const { params, returnType } = member.value;
    const isTold = { constructor: isDecorated(type), get: hasAccessor, set: hasAccessor, method: false }[member.kind];
    return isTold || [member, ...params].some(isDecorated) ? [...params, ...(returnType ? [returnType] : [])] : [];
  });
}

function holds(root: Node, test: (node: Node) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => !(isFound ||= test(node)));
  return isFound;
}
