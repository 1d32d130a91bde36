// Which of a member's declared types applies. Where several may and they differ, none is taken: a guess could be wrong.
import {
  lookUpMember,
  type Accepted,
  type MemberDescription,
  type OverloadDescription,
  type TypeDescription,
} from './declared-types.js';
import type { Access } from './routing.js';
import { CALL, type Double } from './double.js';

type Fit = 'no' | 'maybe' | 'yes';

const UNKNOWN: TypeDescription = { kind: 'unknown' };

/** The declared type of what the read or the call gives. */
export function declaredType(double: Double, { key, kind, args }: Access): TypeDescription | undefined {
  const members = lookUpMember(double, key === CALL ? undefined : key);
  if (members.length === 0) return undefined;
  return agreed(members.flatMap((each) => (kind === 'call' ? returnTypes(each, args) : (each.value ?? UNKNOWN))));
}

/** A member of type `any` may be either, and so may a function that has properties. */
export function declaredNature(double: Double, key: PropertyKey): 'method' | 'property' | undefined {
  const members = lookUpMember(double, key).filter(
    ({ value, overloads }) => !value || (value.kind !== 'unknown' && overloads.length === 0),
  );
  const methods = members.filter(({ value }) => !value).length;
  if (members.length === 0) return undefined;
  return methods === members.length ? 'method' : methods === 0 ? 'property' : undefined;
}

function returnTypes({ overloads }: MemberDescription, args: readonly unknown[]): TypeDescription[] {
  const fits = overloads.map((each) => fitOf(each, args));
  const certain = fits.indexOf('yes');
  const possible = overloads.filter((_, index) => fits[index] !== 'no' && (certain < 0 || index <= certain));
  return (possible.length > 0 ? possible : overloads).map(({ returns }) => returns);
}

function fitOf({ takes }: OverloadDescription, args: readonly unknown[]): Fit {
  if (!takes) return 'yes';
  const { required, parameters, hasRest } = takes;
  if (args.length < required || (!hasRest && args.length > parameters.length)) return 'no';
  const fits = args.map((arg, index) =>
    hasRest && index >= parameters.length - 1 ? 'maybe' : accepts(parameters[index]!, arg),
  );
  return fits.includes('no') ? 'no' : fits.includes('maybe') ? 'maybe' : 'yes';
}

function accepts(accepted: readonly Accepted[], arg: unknown): Fit {
  const sort = arg === null ? 'null' : Array.isArray(arg) ? 'array' : typeof arg;
  if (accepted.some((each) => (typeof each === 'string' ? each === 'any' || each === sort : each.value === arg))) {
    return 'yes';
  }
  return accepted.includes('some') || accepted.includes(`some ${sort}`) ? 'maybe' : 'no';
}

/** What all of them say. One that says `any` contradicts none. */
function agreed(all: readonly TypeDescription[]): TypeDescription {
  if (all.length === 1) return all[0]!;
  const known = all.filter(({ kind }) => kind !== 'unknown');
  const [first] = known;
  if (!first || known.some(({ kind }) => kind !== first.kind)) return UNKNOWN;
  const isOneType = known.every(({ name }) => name === first.name);
  const identity = isOneType ? {} : { name: undefined, declaration: undefined, isGlobal: undefined };
  if (first.kind === 'promise') return { ...first, of: agreed(known.map((each) => (each as typeof first).of)) };
  if (first.kind === 'object') {
    return { ...first, ...identity, refs: known.flatMap((each) => (each as typeof first).refs ?? []) };
  }
  const isSame = (each: TypeDescription): boolean => JSON.stringify(each) === JSON.stringify(first);
  return (first.kind === 'literal' || first.kind === 'tuple') && !known.every(isSame)
    ? UNKNOWN
    : { ...first, ...identity };
}
