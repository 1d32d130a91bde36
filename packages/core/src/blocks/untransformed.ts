import { Script } from 'node:vm';
import { transformAdvice } from '../transform-advice.js';

const LABEL = /(?<![\w$.])(given|setup|when|then|expect|cleanup)\s*:/g;

/** Gives the problem if the method still has block labels, whose conditions would then run unchecked. */
export function refuseUntransformed(method: unknown): string | undefined {
  if (typeof method !== 'function') return undefined;
  const source = Function.prototype.toString.call(method);
  const label = [...source.matchAll(LABEL)].find(({ 0: text, 1: name = '', index }) =>
    isUnusedLabel(source, name, index + text.length),
  );
  return (
    label &&
    `has the block label ${label[1]}:, but ran without the spec transform, so nothing would check its conditions. ` +
      `${transformAdvice({ startsSentence: true })}.`
  );
}

/**
 * The runtime has no parser, so it asks the engine's: only after a label is a `break` to that name valid and one to
 * another name invalid. In a string or a comment both are valid, and after the key of an object neither is.
 */
function isUnusedLabel(source: string, name: string, end: number): boolean {
  if (new RegExp(`\\b(break|continue) ${name}\\b`).test(source)) return false;
  const breakingTo = (target: string): string => `${source.slice(0, end)} { break ${target}; } ${source.slice(end)}`;
  return parses(breakingTo(name)) && !parses(breakingTo('__nowhere'));
}

function parses(method: string): boolean {
  const detached = method.replaceAll('#', '_').replaceAll('import.meta', 'meta');
  return [`(class extends Object { ${detached} })`, `(${detached})`].some((code) => {
    try {
      return Boolean(new Script(code));
    } catch {
      return false;
    }
  });
}
