import { classMember } from './class-members.js';
import { lookUpMember } from './declared-types.js';
import type { Double } from './double.js';
import { captureSite, linesFrom, positionsOf } from './site.js';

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

/** `trap` is the function through which the app's read came in. */
export function natureOf(double: Double, key: string | symbol, trap: Function): Nature {
  const member = classMember(double.type, key);
  if (member) return member.nature;
  const memory = double.memory;
  const declared = memory?.declared.get(key);
  if (typeof declared === 'string') return declared;
  if (declared) {
    const site = declared.memberSite ?? declared.site;
    const nature = lookUpMember(double, key, undefined, site)?.kind ?? natureAtUse(key, trap);
    if (nature) memory?.declared.set(key, nature);
    return nature ?? 'method';
  }
  if (memory?.written?.has(key)) return 'property';
  if (isProbe(key)) return 'absent';
  if (double.liveSession?.declares((each) => !each.target && each.key === key && !each.kind)) {
    return natureAtUse(key, trap) ?? 'method';
  }
  const asksType = double.kind === 'stub' || double.defaultResponse === 'empty';
  return (asksType ? lookUpMember(double, key)?.kind : undefined) ?? 'unknown';
}

function isProbe(key: string | symbol): boolean {
  if (typeof key === 'string') return PROBES.has(key) || key.startsWith('@@');
  return Symbol.keyFor(key) !== undefined || /^(Symbol|nodejs)\./.test(key.description ?? '');
}

/**
 * `on(m).port.returns(80)` and `on(m).send.returns('ok')` look the same at run time. Where neither a class nor the
 * compiler tells them apart, the source of the code that reads the member does: it calls a method. Frames that do
 * not mention the member, such as a stand-in's, are passed over.
 */
function natureAtUse(key: string | symbol, trap: Function): 'method' | 'property' | undefined {
  const name = typeof key === 'string' ? key : (key.description ?? '');
  const word = String.raw`(?<![\w$])${name.replace(/[^\w]/g, '\\$&')}(?![\w$])`;
  const called = String.raw`${word}['"]?\]?!?\s*(?:(?:\?\.)?(?:<[^()]*>)?[(\x60]|\??\.(?:call|apply|bind)\()`;
  for (const position of positionsOf(captureSite(trap, 8))) {
    const lines = linesFrom(position);
    const [line = ''] = lines;
    if (!new RegExp(word).test(line)) continue;
    const isHeld = !new RegExp(String.raw`(?:\.|\[['"]?)${word}`).test(line);
    const isTested = new RegExp(String.raw`\b(?:typeof |if \(!?)[\w$.?#]*\.${word}`).test(line);
    const scope = isHeld ? lines.join('\n') : lines.slice(0, isTested ? 4 : 1).join('\n');
    return new RegExp(called).test(scope) ? 'method' : 'property';
  }
  return undefined;
}
