import type { Class, Decorator, Node, PropertyDefinition } from 'oxc-parser';
import { bindingOf, isTypeDeclaration } from './scopes.js';
import { RUNTIME, type SpecFile } from './spec-file.js';
import { nameOf, nextToken, unwrap } from './syntax.js';

/** Rewrites the `@Shared` and bean fields of a class, and gives the runtime calls that declare the latter's classes. */
export function rewriteFields(file: SpecFile, type: Class, self: string): string[] {
  const declarations: string[] = [];
  for (const field of type.body.body) {
    if (field.type !== 'PropertyDefinition' || field.static || field.key.type === 'PrivateIdentifier') continue;
    const name = field.computed ? file.textOf(field.key) : JSON.stringify(nameOf(field.key));
    const shared = file.decorator(field, 'Shared');
    if (shared) rewriteShared(file, field, shared, name);
    const bean = file.decorator(field, 'SpecBean', 'SpecSpy', 'Autowired');
    if (bean && !shared && !field.value) {
      file.editor.open(field.end, `; #${file.newVariable('bean')} = ${RUNTIME}.watchField(this, ${name}); `);
    }
    const finder = bean && !hasToken(bean) && classFinder(file, field);
    if (finder) declarations.push(`${RUNTIME}.declareFieldClass(${self}, ${name}, ${finder});`);
  }
  return declarations;
}

function rewriteShared(file: SpecFile, field: PropertyDefinition, decorator: Decorator, name: string): void {
  const { editor } = file;
  const binding = `#${file.newVariable('shared')} = ${RUNTIME}.bindShared(this, ${name});`;
  // Put before whatever follows, since the end of the field may be that of its initialiser, which moves.
  editor.open(field.end, `; ${binding} `);
  if (!field.value) return;
  if (argumentsOf(decorator).length > 0) {
    throw file.error(
      field.value,
      'This @Shared field has two initialisers. Remove this one, or the argument of @Shared.',
    );
  }
  const equals = nextToken(file.source.text, (field.typeAnnotation ?? field.key).end, String.raw`\]?!`);
  editor.replace({ start: equals, end: equals + 1 }, '');
  const expression = unwrap(decorator.expression);
  const isCall = expression.type === 'CallExpression';
  editor.wrap(field.value, `${isCall ? '' : '('}function () { return (`, `); }${isCall ? '' : ')'}`);
  editor.move(field.value, isCall ? expression.end - 1 : expression.end);
}

function argumentsOf(decorator: Decorator): Node[] {
  const expression = unwrap(decorator.expression);
  return expression.type === 'CallExpression' ? expression.arguments : [];
}

function hasToken(decorator: Decorator): boolean {
  const [first] = argumentsOf(decorator);
  return first !== undefined && first.type !== 'ObjectExpression' && nameOf(first) !== 'undefined';
}

/** A function that gives the field's declared class, or undefined if the type turns out to be none. */
function classFinder(file: SpecFile, field: PropertyDefinition): string | undefined {
  const reference = field.typeAnnotation && withoutNullish(field.typeAnnotation.typeAnnotation);
  if (reference?.type !== 'TSTypeReference') return undefined;
  const name = file.textOf(reference.typeName);
  const [root = ''] = name.split(/\s*\./);
  const declaration = bindingOf(root, field)?.declaration;
  if (declaration && isTypeDeclaration(declaration)) return undefined;
  if (declaration && isTypeImport(declaration)) {
    if (field.value) return undefined;
    throw file.error(
      reference,
      `${name} is imported as a type, so it does not exist at run time and cannot say which bean is meant. ` +
        'If it is a class, remove the word type from its import; otherwise give the decorator the token.',
    );
  }
  // The compiler drops the import of an interface, whose name must then not be taken for a global's.
  const global = declaration ? `globalThis.${root}` : 'undefined';
  const value = `typeof ${root} === 'undefined' || ${root} === ${global} ? undefined : ${name.replaceAll('.', '?.')}`;
  return `() => [${value}].find((found) => typeof found === 'function')`;
}

function withoutNullish(type: Node): Node | undefined {
  if (type.type !== 'TSUnionType') return type;
  const rest = type.types.filter((member) => member.type !== 'TSNullKeyword' && member.type !== 'TSUndefinedKeyword');
  return rest.length === 1 ? rest[0] : undefined;
}

function isTypeImport(declaration: Node): boolean {
  return [declaration, declaration.parent].some((node) => node && 'importKind' in node && node.importKind === 'type');
}
