import { join } from 'node:path';
import type { Node } from 'typescript/ast';
import type { Checker, Symbol as TypeSymbol, Type, UnionType } from 'typescript/sync';
import { packageOf } from './definitions.js';
import type { ClassDeclaration, Description, SimpleKind } from './descriptions.js';
import { ast, ts } from './typescript.js';

const GLOBALS: [RegExp, SimpleKind][] = [
  [/^(Iterable|ArrayLike)$/, 'array'],
  [/^(Readonly)?Map$/, 'map'],
  [/^(Readonly)?Set$/, 'set'],
  [/^Date$/, 'date'],
  [/^RegExp$/, 'regexp'],
  [/^(Buffer|Uint8Array)$/, 'buffer'],
  [/^(Generator|IteratorObject|(Iterable|Array|Map|Set)?Iterator)$/, 'iterator'],
  [/^Async(Generator|Iterable|IteratorObject|(Iterable)?Iterator)$/, 'asyncIterator'],
];
/** A type may hold itself, as `type Chain = [string, Chain]` does. */
const MAX_DEPTH = 8;

/** Reduces the types of one member to what it takes to make their empty values. */
export class Describer {
  readonly objects: Type[] = [];
  readonly #checker: Checker;
  readonly #owner: Type;
  readonly #refOf: (nth: number) => string;

  constructor(checker: Checker, owner: Type, refOf: (nth: number) => string) {
    this.#checker = checker;
    this.#owner = owner;
    this.#refOf = refOf;
  }

  /** Also of a branded one, such as `string & { brand: 'UserId' }`. */
  static primitiveOf(type: Type): SimpleKind | undefined {
    const { TypeFlags } = ts();
    if (type.isIntersectionType())
      return type
        .getTypes()
        .map((each) => Describer.primitiveOf(each))
        .find(Boolean);
    const kinds = [
      [TypeFlags.StringLike, 'string'],
      [TypeFlags.NumberLike, 'number'],
      [TypeFlags.BooleanLike, 'boolean'],
      [TypeFlags.BigIntLike, 'bigint'],
      [TypeFlags.ESSymbolLike, 'symbol'],
      [TypeFlags.Null, 'null'],
      [TypeFlags.VoidLike | TypeFlags.Never, 'undefined'],
    ] as const;
    return kinds.find(([flags]) => type.flags & flags)?.[1];
  }

  /** @param written the declaration in which the type is spelled out. */
  describe(type: Type, written: Node | undefined, depth = 0): Description {
    if (depth > MAX_DEPTH || type.isErrorType()) return { kind: 'unknown' };
    const description = this.#unnamed(type, written, depth + 1);
    const symbol = type.getSymbol();
    const ownName = symbol?.name.startsWith('__') || type.isTypeParameter() ? undefined : symbol?.name;
    const isEnumMember = symbol && symbol.flags & ts().SymbolFlags.EnumMember;
    const name = type.getAliasSymbol()?.name ?? (isEnumMember ? symbol.getParent()?.name : ownName);
    const declaration = symbol && declarationOf(symbol);
    return { ...description, ...(name && { name }), ...(declaration && { declaration }) };
  }

  #unnamed(type: Type, written: Node | undefined, depth: number): Description {
    const checker = this.#checker;
    const { TypeFlags } = ts();
    const inner = (each: Type): Description => this.describe(each, written, depth);
    if (type.flags & TypeFlags.AnyOrUnknown) return { kind: 'unknown' };
    if (type.isUnionType()) {
      const first: Description = type.flags & TypeFlags.Boolean ? { kind: 'boolean' } : inner(firstOf(type, written));
      return first.kind === 'undefined' ? { ...first, kind: first.kind, isOptional: true } : first;
    }
    if (type.isLiteralType()) {
      const { value } = type;
      return typeof value === 'bigint'
        ? { kind: 'literal', value: `${value}`, isBigInt: true }
        : { kind: 'literal', value };
    }
    if (type.isTemplateLiteralType()) {
      const holes = type
        .getTypes()
        .map((each) => (each.flags & (TypeFlags.NumberLike | TypeFlags.BigIntLike) ? 0 : ''));
      return { kind: 'literal', value: String.raw({ raw: type.texts }, ...holes) };
    }
    const primitive = Describer.primitiveOf(type);
    if (primitive) return { kind: primitive };
    if (type.isTypeParameter() && type.isThisType) return { kind: 'self' };
    if (type.flags & TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      return constraint && constraint.id !== type.id ? inner(constraint) : { kind: 'unknown' };
    }
    if (type.isTupleType()) {
      const { elementFlags } = type.getTarget();
      const items = checker
        .getTypeArguments(type)
        .filter((_, index) => elementFlags[index]! & ts().ElementFlags.Required);
      return { kind: 'tuple', of: items.map(inner) };
    }
    const awaited = type.getProperty('then') && checker.getAwaitedType(type);
    if (awaited && awaited.id !== type.id) return { kind: 'promise', of: inner(awaited) };
    return this.#builtIn(type) ?? this.#object(type);
  }

  #builtIn(type: Type): Description | undefined {
    if (this.#checker.isArrayType(type)) return { kind: 'array' };
    if (type.isIntersectionType())
      return type
        .getTypes()
        .map((each) => this.#builtIn(each))
        .find(Boolean);
    const symbol = type.getSymbol();
    if (!symbol) return undefined;
    const from = symbol.name === 'Observable' ? symbol.declarations[0]?.resolve()?.getSourceFile().fileName : undefined;
    if (from && packageOf(from) === 'rxjs') return { kind: 'observable', from: join(from) };
    const kind = GLOBALS.find(([pattern]) => pattern.test(symbol.name))?.[1];
    return kind && this.#isGlobal(symbol) ? { kind } : undefined;
  }

  #isGlobal(symbol: TypeSymbol | undefined): boolean {
    return symbol !== undefined && this.#checker.resolveName(symbol.name, ts().SymbolFlags.Type)?.id === symbol.id;
  }

  #object(type: Type): Description {
    if (this.#isOwner(type)) return { kind: 'self' };
    const isCallable = type.getCallSignatures().length + type.getConstructSignatures().length > 0;
    if (!isCallable && type.getSymbol()?.name === 'Function') return { kind: 'unknown' };
    const isClass = (type.getSymbol()?.flags ?? 0) & ts().SymbolFlags.Class;
    if (!isCallable && !isClass && this.#checker.getPropertiesOfType(type).length === 0) return { kind: 'record' };
    const isGlobal = !type.getAliasSymbol() && !isClass && this.#isGlobal(type.getSymbol());
    return { kind: 'object', refs: [this.#refOf(this.objects.push(type) - 1)], isCallable, isGlobal };
  }

  /** The owner's own type or one that it extends. One that merely has the same members is another thing. */
  #isOwner(type: Type): boolean {
    const checker = this.#checker;
    if (type.id === this.#owner.id) return true;
    const wanted = type.getSymbol();
    const leadsThere = (symbol: TypeSymbol | undefined): boolean => {
      if (!symbol || !(symbol.flags & (ts().SymbolFlags.Class | ts().SymbolFlags.Interface))) return false;
      if (symbol.id === wanted?.id) return true;
      return (checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes() ?? []).some((each) =>
        leadsThere(each.getSymbol()),
      );
    };
    return leadsThere(this.#owner.getSymbol()) && checker.isTypeAssignableTo(this.#owner, type);
  }
}

/** Nothing, if the union allows it; else the member that is written first, since the checker sorts them. */
function firstOf(union: UnionType, written: Node | undefined): Type {
  const { TypeFlags } = ts();
  const members = union.getTypes();
  const empty =
    members.find(({ flags }) => flags & TypeFlags.VoidLike) ?? members.find(({ flags }) => flags & TypeFlags.Null);
  if (empty) return empty;
  const spelling = union.getAliasSymbol()?.declarations[0]?.resolve() ?? written;
  const text = ((spelling && 'type' in spelling && (spelling.type as Node | undefined)) || spelling)?.getText() ?? '';
  const rankOf = (member: Type): number => {
    if (member.flags & TypeFlags.EnumLike) return member.getSymbol()?.valueDeclaration?.resolve()?.pos ?? 0;
    const spellings = spellingsOf(member).map((each) => text.indexOf(each));
    return Math.min(text.length, ...spellings.filter((index) => index >= 0));
  };
  return members.reduce((first, each) => (rankOf(each) < rankOf(first) ? each : first));
}

function spellingsOf(type: Type): string[] {
  if (type.isStringLiteralType()) return [`'${type.value}'`, `"${type.value}"`];
  if (type.isLiteralType()) return [String(type.value), ...(type.value === false ? ['boolean'] : [])];
  const name = type.isIntrinsicType() ? type.intrinsicName : (type.getAliasSymbol() ?? type.getSymbol())?.name;
  return name ? [name] : [];
}

function declarationOf(symbol: TypeSymbol): ClassDeclaration | undefined {
  const node = symbol.flags & ts().SymbolFlags.Class ? symbol.valueDeclaration?.resolve() : undefined;
  if (!node || !ast().isClassDeclaration(node) || !node.name) return undefined;
  const source = node.getSourceFile();
  const lineAt = (offset: number): number => source.getLineAndCharacterOfPosition(offset).line + 1;
  const lines = [lineAt(node.getStart()), lineAt(node.end)] as const;
  return { file: join(source.fileName), name: node.name.text, lines, isTopLevel: node.parent === source };
}
