import type { ClassDeclaration, ClassExpression, Node, SourceFile } from 'typescript/ast';
import type { Checker, Symbol as TypeSymbol, Type } from 'typescript/sync';
import type { Definition, Place, Route } from './descriptions.js';
import { propertyOf } from './members.js';
import { ast, ts } from './typescript.js';

type Start = Exclude<Route, { by: 'member' }>;
type Class = ClassDeclaration | ClassExpression;

/** The type at which a route starts, if the source says for certain. */
export function startOf(route: Start, checker: Checker, source: SourceFile): Type | undefined {
  if (route.by === 'class') return instanceOf(route.of, checker, source);
  const found = route.by === 'call' ? madeAt(route.at, checker, source) : injected(route, checker, source);
  const type = found && !found.isErrorType() ? checker.getNonNullableType(found) : undefined;
  if (route.className === undefined) return type;
  return type?.getSymbol()?.name === route.className && !type.isTypeParameter() ? type : undefined;
}

function madeAt(place: Place, checker: Checker, source: SourceFile): Type | undefined {
  const offset = offsetOf(place, source);
  const call = nodesAt(offset, source)
    .filter((node) => ast().isCallExpression(node))
    .find((each) => offset < each.arguments.pos);
  const factory = call && checker.getTypeAtLocation(call.expression).getSymbol()?.name;
  if (!call || (factory !== 'DoubleFactory' && factory !== 'SpyFactory')) return undefined;
  const made = checker.getTypeAtLocation(call);
  if (call.typeArguments) return made;
  // In `repo: Repo<User> = Stub(Repo)` the call alone gives a Repo<any>, and in `Stub() as Repo` it may give unknown.
  const context = checker.getContextualType(call)?.getNonNullableType();
  const isSame = made.getSymbol() !== undefined && made.getSymbol()?.id === context?.getSymbol()?.id;
  return context && (isSame || made.flags & ts().TypeFlags.Unknown) ? context : made;
}

function injected(route: Start & { by: 'injection' }, checker: Checker, source: SourceFile): Type | undefined {
  const { into, at, isList } = route;
  let type: Type | undefined;
  if (typeof at === 'number') {
    const [signature, ...overloads] = into.isClass
      ? (constructorOf(into, checker, source)?.getConstructSignatures() ?? [])
      : (functionOf(into, checker, source)?.getCallSignatures() ?? []);
    type = signature && overloads.length === 0 ? checker.getParameterType(signature, at) : undefined;
  } else {
    const instance = instanceOf(into, checker, source);
    const property = instance && at !== null ? propertyOf(checker, instance, at) : undefined;
    type = property && checker.getTypeOfSymbol(property);
  }
  return isList ? type?.getNonNullableType().getNumberIndexType() : type;
}

function instanceOf(definition: Definition, checker: Checker, source: SourceFile): Type | undefined {
  const symbol = classSymbolOf(definition, checker, source);
  return symbol && checker.getDeclaredTypeOfSymbol(symbol);
}

function constructorOf(definition: Definition, checker: Checker, source: SourceFile): Type | undefined {
  const symbol = classSymbolOf(definition, checker, source);
  return symbol && checker.getTypeOfSymbol(symbol);
}

function functionOf(definition: Definition, checker: Checker, source: SourceFile): Type | undefined {
  if (source.isDeclarationFile) return undefined;
  const node = nodesAt(offsetOf(definition, source), source).find((each) => ast().isFunctionLikeDeclaration(each));
  return node && checker.getTypeAtLocation(node);
}

function classSymbolOf(definition: Definition, checker: Checker, source: SourceFile): TypeSymbol | undefined {
  const { name } = definition;
  const around = source.isDeclarationFile ? undefined : nodesAt(offsetOf(definition, source), source).find(isClass);
  if (around && (around.name?.text ?? name) === name) return checker.getSymbolOfDeclaration(around);
  const [named, ...namesakes] = classesIn(source).filter((each) => each.name?.text === name);
  if (named) return namesakes.length === 0 ? checker.getSymbolOfDeclaration(named) : undefined;
  const module = source.isDeclarationFile ? checker.getSymbolOfSourceFile(source.fileName) : undefined;
  const exported = module && checker.getMemberInModuleExports(module, name);
  const symbol = exported && exported.flags & ts().SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  return symbol && symbol.flags & ts().SymbolFlags.Class ? symbol : undefined;
}

function isClass(node: Node): node is Class {
  return ast().isClassDeclaration(node) || ast().isClassExpression(node);
}

function classesIn(node: Node, found: Class[] = []): Class[] {
  if (isClass(node)) found.push(node);
  node.forEachChild((child) => void classesIn(child, found));
  return found;
}

function offsetOf({ line, column }: Place, source: SourceFile): number {
  return (source.getLineStarts()[line - 1] ?? Infinity) + column - 1;
}

/** Innermost first. */
function nodesAt(offset: number, node: Node): Node[] {
  const child = node.forEachChild((each) => (each.pos <= offset && offset < each.end ? each : undefined));
  return child ? [...nodesAt(offset, child), node] : [node];
}
