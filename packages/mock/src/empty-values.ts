import { createRequire } from 'node:module';
import { join } from 'node:path';
import { printValue, type AnyClass } from '@specbean/conditions';
import { classMember, metadataOf } from './class-members.js';
import { classOf, isDescribed, type TypeDescription } from './declared-types.js';
import type { Access } from './routing.js';
import type { Double } from './double.js';
import { declaredType } from './type-choice.js';
import { unobserved } from './unobserved.js';

/** What an empty value may need of the stub that gives it. */
export interface Giver {
  readonly self: unknown;
  /** Another stub; `slot` tells apart several within one value. */
  stub(description: TypeDescription, type: AnyClass | undefined, slot: string): unknown;
}

type Observable = new (subscribe: (subscriber: { complete(): void }) => void) => unknown;

const userDefaults: { readonly type: AnyClass | string; readonly make: () => unknown }[] = [];

/**
 * Makes stubs answer with `make()` wherever this type is declared. Give a class, or the name of an interface, alias
 * or enum. It holds for the whole run, or until the returned function is called.
 */
export function defaultValue<T>(type: AnyClass<T> | string, make: () => T): () => void {
  if ((typeof type !== 'function' && typeof type !== 'string') || typeof make !== 'function') {
    throw new TypeError(
      `defaultValue() needs a class or a type's name, and a function that makes the value, ` +
        `but got ${printValue(type)} and ${printValue(make)}.`,
    );
  }
  const entry = { type, make };
  userDefaults.push(entry);
  return () => {
    if (userDefaults.includes(entry)) userDefaults.splice(userDefaults.indexOf(entry), 1);
  };
}

/** The empty value of the member's type: as the compiler has it, else as decorator metadata does, else a dummy. */
export function emptyAnswer(double: Double, access: Access, giver: Giver): unknown {
  const { key, kind } = access;
  const isCall = kind === 'call';
  const metadata = metadataOf(double.type, isCall ? 'design:returntype' : 'design:type', key);
  const type = typeof metadata?.value === 'function' ? (metadata.value as AnyClass) : undefined;
  const declared = declaredType(double, access);
  if (declared && declared.kind !== 'unknown') {
    return emptyValue(declared, type?.name === declared.name ? type : undefined, giver, '');
  }
  if (isCall && classMember(double.type, key)?.isAsync) {
    return emptyValue({ kind: 'promise', of: { kind: 'unknown' } }, undefined, giver, '');
  }
  return emptyValue(metadata ? describeClass(type, double.type) : { kind: 'unknown' }, type, giver, '');
}

const BUILT_IN = new Map<string, TypeDescription>([
  ...(
    ['String', 'Number', 'Boolean', 'BigInt', 'Symbol', 'Array', 'Map', 'Set', 'Date', 'RegExp', 'Buffer'] as const
  ).map((name) => [name, { kind: name.toLowerCase(), name } as TypeDescription] as const),
  ['Promise', { kind: 'promise', of: { kind: 'unknown' } }],
  ['Observable', { kind: 'observable', name: 'Observable' }],
  ['Object', { kind: 'unknown' }],
  ['Function', { kind: 'unknown' }],
]);

function describeClass(type: AnyClass | undefined, owner: AnyClass | undefined): TypeDescription {
  if (!type) return { kind: 'undefined' };
  const isSelf = type === owner || owner?.prototype instanceof type;
  return BUILT_IN.get(type.name) ?? { kind: isSelf ? 'self' : 'object', name: type.name };
}

const PRIMITIVES = {
  string: () => '',
  number: () => 0,
  boolean: () => false,
  bigint: () => 0n,
  symbol: () => Symbol(),
};

const SIMPLE = {
  ...PRIMITIVES,
  null: () => null,
  undefined: () => undefined,
  array: () => [],
  map: () => new Map(),
  set: () => new Set(),
  record: () => ({}),
  date: () => new Date(0),
  regexp: () => new RegExp(''),
  buffer: () => Buffer.alloc(0),
  *iterator() {},
  async *asyncIterator() {},
} satisfies Record<string, () => unknown>;

function emptyValue(description: TypeDescription, type: AnyClass | undefined, giver: Giver, slot: string): unknown {
  const custom = userDefaults.findLast((entry) => isDefaultFor(entry.type, description, type));
  if (custom) return custom.make();
  switch (description.kind) {
    case 'literal':
      return description.isBigInt ? BigInt(description.value) : description.value;
    case 'promise':
      return Promise.resolve(emptyValue(description.of, undefined, giver, slot));
    case 'tuple':
      return description.of.map((item, index) => emptyValue(item, undefined, giver, `${slot}[${index}]`));
    case 'observable':
      return new ((type as Observable | undefined) ?? loadObservable(description.from))((each) => each.complete());
    case 'self':
      return giver.self;
    case 'object':
      return giver.stub(description, type ?? classOf(description), slot);
    case 'unknown':
      return giver.stub(description, undefined, slot);
    default:
      return SIMPLE[description.kind]();
  }
}

function isDefaultFor(wanted: AnyClass | string, description: TypeDescription, type: AnyClass | undefined): boolean {
  if (typeof wanted === 'string')
    return wanted === description.name || (wanted === description.kind && wanted in PRIMITIVES);
  if (type) return wanted === type;
  if (description.isGlobal) return wanted === classOf(description);
  if (description.declaration) return isDescribed(wanted, description);
  const isGlobal = Reflect.get(globalThis, wanted.name) === wanted;
  return (
    isGlobal && (description.name ? wanted.name === description.name : wanted.name.toLowerCase() === description.kind)
  );
}

function loadObservable(from = join(process.cwd(), 'package.json')): Observable {
  return unobserved(() => (createRequire(from)('rxjs') as { Observable: Observable }).Observable);
}
