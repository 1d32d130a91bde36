import { classMember } from './class-members.js';
import type { Double } from './double.js';
import type { Interaction } from './interaction.js';
import { captureCaller, linesFrom, positionsOf, type Site } from './site.js';
import { declaredNature } from './type-choice.js';
import { unobserved } from './unobserved.js';

/**
 * What reading a member of a mock should give: a method, a property's value, or nothing at all. An unknown member is
 * taken for a method.
 */
export type Nature = 'method' | 'property' | 'unknown' | 'absent';

// Names that other code reads to find out what kind of thing it holds, and calls if they are there.
const PROBES = new Set<PropertyKey>([
  'asymmetricMatch',
  'jasmineToString',
  '$$typeof',
  '_isMockFunction',
  'isSinonProxy',
  '__esModule',
  'nodeType',
  'tagName',
  'hasAttribute',
  'lift',
  '@@observable',
  'toBSON',
  'forwardRef',
  'prototype',
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
]);

/** The probes that a user's own type may well declare, and that are rare enough to look up. */
const PLAUSIBLE = new Set<PropertyKey>([Symbol.dispose, Symbol.asyncDispose, 'nodeType', 'tagName', 'hasAttribute']);

export function natureOf(double: Double, key: string | symbol): Nature {
  const member = classMember(double.type, key);
  const { memory } = double;
  const declared = memory?.declared.get(key);
  if (declared === 'method') return declared;
  if (!declared && memory?.written?.has(key)) return 'property';
  if (member) return member.nature;
  if (declared === 'property') return declared;
  if (declared) {
    const nature = declaredNature(double, key) ?? natureAtUse(key);
    memory?.declared.set(key, nature);
    return nature;
  }
  const wildcard = wildcardOn(double, key);
  if (wildcard)
    return wildcard.kind === 'call'
      ? 'method'
      : (declaredNature(double, key) ?? (wildcard.nature ??= natureAtUse(key)));
  if (isProbe(key)) return (PLAUSIBLE.has(key) && declaredNature(double, key)) || 'absent';
  return (double.realFunction ? undefined : declaredNature(double, key)) ?? 'unknown';
}

/** Whether an interaction names this member of the double. */
export function isDeclared(double: Double, key: PropertyKey): boolean {
  return double.memory?.declared.has(key) || wildcardOn(double, key) !== undefined;
}

function wildcardOn(double: Double, key: PropertyKey): Interaction | undefined {
  return double.liveSession?.find((each) => !each.target && each.key === key && each.takesMock(double));
}

function isProbe(key: string | symbol): boolean {
  if (typeof key === 'string') return PROBES.has(key) || key.startsWith('@@');
  return Symbol.keyFor(key) !== undefined || /^(Symbol|nodejs)\./.test(key.description ?? '');
}

/**
 * `on(m).port.returns(80)` and `on(m).send.returns('ok')` look the same at run time. Where neither a class nor the
 * compiler tells them apart, the source of the code that reads the member does: it calls a method.
 */
function natureAtUse(key: string | symbol): 'method' | 'property' {
  const name = typeof key === 'string' ? key : (key.description ?? '');
  return unobserved(() => (isCalledAt(captureCaller(6), name) ? 'method' : 'property'));
}

const CALL_FOLLOWS = String.raw`!?\s*(?:(?:\?\.)?(?:<[^()]*>)?[(\x60]|\??\.(?:call|apply|bind)\()`;

function isCalledAt(site: Site, name: string): boolean {
  const word = String.raw`(?<![\w$])${name.replace(/[^\w]/g, '\\$&')}(?![\w$])`;
  for (const position of positionsOf(site)) {
    const lines = linesFrom(position);
    const [line = ''] = lines;
    if (new RegExp(word).test(line)) {
      const isHeld = !new RegExp(String.raw`(?:\.|\[['"]?)${word}`).test(line);
      const isTested = new RegExp(String.raw`\b(?:typeof |if \(!?)[\w$.?#]*\.${word}`).test(line);
      const scope = lines.slice(0, isHeld ? undefined : isTested ? 4 : 1).join('\n');
      return new RegExp(String.raw`${word}['"]?\]?${CALL_FOLLOWS}`).test(scope);
    }
    const isComputed = /[\w$)]\[[\w$.]+\]/.test(line);
    if (isComputed) return new RegExp(String.raw`\]${CALL_FOLLOWS}`).test(line);
  }
  return true;
}
