import type { Checker, Signature, Symbol as TypeSymbol, Type } from 'typescript/sync';
import { Describer } from './describer.js';
import type { Accepted, Member, MemberKey, Overload, Route } from './descriptions.js';
import { ast, ts } from './typescript.js';

interface Described {
  readonly member: Member;
  /** The types of the objects in it, for which further stubs are made. */
  readonly objects: readonly Type[];
}

/** Describes one member of the type to which the route leads, if it has that member. */
export function describeMember(checker: Checker, type: Type, route: Route, key: MemberKey): Described | undefined {
  const owner = checker.getApparentType(type);
  const property = key === null ? undefined : propertyOf(checker, owner, key);
  const declared = property ? checker.getTypeOfSymbol(property) : key === null ? owner : indexed(owner, key);
  if (!declared) return undefined;
  const describer = new Describer(checker, owner, (nth) => JSON.stringify({ by: 'member', of: route, key, nth }));
  const present = checker.getNonNullableType(declared);
  const signatures = present.getCallSignatures();
  const overloads = signatures.map((each): Overload => {
    const returns = describer.describe(each.getReturnType(), each.declaration?.resolve());
    return signatures.length === 1 ? { returns } : { returns, takes: parametersOf(checker, each) };
  });
  const isMethod = key === null || (signatures.length > 0 && checker.getPropertiesOfType(present).length === 0);
  const value = isMethod ? undefined : describer.describe(declared, property?.declarations[0]?.resolve());
  return { member: { value, overloads }, objects: describer.objects };
}

/** Not by the checker's own search, which also finds what every object and function has. */
export function propertyOf(checker: Checker, type: Type, key: NonNullable<MemberKey>): TypeSymbol | undefined {
  const properties = checker.getPropertiesOfType(type);
  if (typeof key === 'string') return properties.find(({ name }) => name === key);
  const [found, ...others] = properties.filter((each) => isKeyedBy(checker, each, key.symbol));
  return others.length === 0 ? found : undefined;
}

/** The checker knows a symbol by its variable, and the running program by its description. */
function isKeyedBy(checker: Checker, property: TypeSymbol, description: string): boolean {
  const name = property.name.startsWith('__@') && ast().getNameOfDeclaration(property.declarations[0]?.resolve());
  if (!name || !ast().isComputedPropertyName(name)) return false;
  if (name.expression.getText() === description.replace(/^nodejs\./, 'Symbol.')) return true;
  const variable = checker.getTypeAtLocation(name.expression).getSymbol()?.valueDeclaration?.resolve();
  return /Symbol(?:\.for)?\((['"`])(.*)\1\)/.exec(variable?.getText() ?? '')?.[2] === description;
}

function indexed(owner: Type, key: MemberKey): Type | undefined {
  return typeof key === 'string' ? owner.getStringIndexType() : undefined;
}

function parametersOf(checker: Checker, signature: Signature): Overload['takes'] {
  const symbols = signature.getParameters();
  const hasRest = signature.hasRestParameter;
  const isRequired = (symbol: TypeSymbol): boolean => {
    const node = symbol.valueDeclaration?.resolve();
    return !node || !ast().isParameterDeclaration(node) || !checker.isOptionalParameter(node);
  };
  const parameters = symbols.map((_, index) =>
    hasRest && index === symbols.length - 1 ? ['any'] : acceptedBy(checker, checker.getParameterType(signature, index)),
  );
  return { required: (hasRest ? symbols.slice(0, -1) : symbols).findLastIndex(isRequired) + 1, parameters, hasRest };
}

function acceptedBy(checker: Checker, type: Type): Accepted[] {
  const { TypeFlags } = ts();
  if (type.isUnionType()) return type.getTypes().flatMap((each) => acceptedBy(checker, each));
  if (type.isLiteralType()) return [typeof type.value === 'bigint' ? 'bigint' : { value: type.value }];
  if (type.flags & TypeFlags.AnyOrUnknown) return ['any'];
  if (type.flags & TypeFlags.Never) return [];
  if (type.flags & TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type);
    if (constraint && constraint.id !== type.id) return acceptedBy(checker, constraint);
    if (!(type.flags & TypeFlags.StringLike)) return [type.isTypeParameter() && !constraint ? 'any' : 'some'];
  }
  const primitive = Describer.primitiveOf(type);
  if (primitive)
    return [type.flags & TypeFlags.Intersection || type.isTemplateLiteralType() ? `some ${primitive}` : primitive];
  if (checker.isArrayType(type) || checker.isTupleType(type)) return ['array'];
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return ['some function'];
  // Whatever has the right members will do: a string is an Iterable, and an array an object.
  const sorts = ['some object', 'some function'];
  if (checker.isTypeAssignableTo(checker.getStringType(), type)) sorts.push('string');
  if (checker.isTypeAssignableTo(checker.getNumberType(), type)) sorts.push('number');
  return [...sorts, 'some array'];
}
