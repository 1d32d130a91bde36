import { isObject } from '../identity.js';
import { printLines } from '../printing.js';
import { diffLibrary, widthOf } from './libraries.js';

const CONTEXT_CHARACTERS = 30;
const MAX_CHARACTERS = 200;
const CONTEXT_LINES = 3;
const MAX_LINES = 60;
const MAX_LINE_LENGTH = 200;
const MAX_COMPARED_LINES = 1000;

/** A character diff of two strings, or a line diff of two texts or structures; undefined if neither would help. */
export function diffValues(actual: unknown, expected: unknown): string | undefined {
  if (typeof actual === 'string' && typeof expected === 'string') {
    if (actual === expected) return undefined;
    const areTexts = [actual, expected].every((text) => text.trimEnd().includes('\n'));
    return areTexts ? diffTexts(actual, expected) : diffStrings(actual, expected);
  }
  if (!isObject(actual) || !isObject(expected)) return undefined;
  const [got, wanted] = [printLines(actual, MAX_COMPARED_LINES), printLines(expected, MAX_COMPARED_LINES)];
  return got !== wanted && got.includes('\n') && wanted.includes('\n') ? diffTexts(got, wanted) : undefined;
}

/** The two strings one above the other, with brackets around what differs and dashes where one has less. */
function diffStrings(actual: string, expected: string): string {
  const start = Math.max(0, commonLength(actual, expected) - CONTEXT_CHARACTERS);
  const excerpt = (text: string): string =>
    text.slice(start, start + MAX_CHARACTERS).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
  const changes = diffLibrary().diffChars(excerpt(actual), excerpt(expected));
  const runs: { same?: string; got: string; wanted: string }[] = [];
  for (const { value, added, removed } of changes) {
    const last = runs.at(-1);
    const text = visible(value);
    if (!added && !removed) runs.push({ same: text, got: '', wanted: '' });
    else if (last && last.same === undefined) last[added ? 'wanted' : 'got'] += text;
    else runs.push({ got: removed ? text : '', wanted: added ? text : '' });
  }
  const row = (side: 'got' | 'wanted', whole: string): string => {
    const body = runs.map((run) => run.same ?? `(${pad(run[side], Math.max(widthOf(run.got), widthOf(run.wanted)))})`);
    return `${start > 0 ? '…' : ''}${body.join('')}${whole.length > start + MAX_CHARACTERS ? '…' : ''}`;
  };
  return `actual:   ${row('got', actual)}\nexpected: ${row('wanted', expected)}`;
}

function diffTexts(actual: string, expected: string): string {
  const [got, wanted] = [actual.split('\n'), expected.split('\n')];
  const start = Math.max(0, commonLength(got, wanted) - CONTEXT_LINES - 1);
  const excerpt = (lines: string[]): string[] => lines.slice(start, start + MAX_COMPARED_LINES);
  const lines = diffLibrary()
    .diffArrays(excerpt(got), excerpt(wanted))
    .flatMap(({ value, added, removed }) => value.map((line) => ({ sign: added ? '+' : removed ? '-' : ' ', line })));
  const isNearChange = (index: number): boolean =>
    lines.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(({ sign }) => sign !== ' ');
  const rows = lines.flatMap(({ sign, line }, index) => {
    if (isNearChange(index))
      return `${sign} ${visible(line.slice(0, MAX_LINE_LENGTH))}${line.length > MAX_LINE_LENGTH ? '…' : ''}`;
    return index === 0 || isNearChange(index - 1) ? '  …' : [];
  });
  const rest = rows.length > MAX_LINES ? [`… ${rows.length - MAX_LINES} more lines`] : [];
  return ['- actual, + expected', ...rows.slice(0, MAX_LINES), ...rest].join('\n');
}

function commonLength(one: ArrayLike<string>, other: ArrayLike<string>): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

function pad(text: string, width: number): string {
  return text + '-'.repeat(width - widthOf(text));
}

/** Spells out what cannot be seen, or looks like a plain blank. */
function visible(text: string): string {
  return text.replace(/(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}]/gu, (character) => {
    const named = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }[character];
    return named ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}
