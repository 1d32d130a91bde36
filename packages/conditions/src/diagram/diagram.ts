import { printValue } from '../printing.js';
import { widthOf } from './libraries.js';

/** A condition as it was written. */
export interface ConditionSource {
  readonly text: string;
  /** How many blanks stand before the line on which it starts. Its further lines lose as many. */
  readonly indent: number;
}

/** A sub-value, and the offset in the condition's text under which it belongs. */
export interface ShownValue {
  readonly offset: number;
  readonly value: unknown;
}

interface Label {
  readonly column: number;
  readonly text: string;
}

const MAX_VALUE_LENGTH = 120;

/** The condition's lines, each with its values under it. */
export function drawDiagram({ text, indent }: ConditionSource, values: readonly ShownValue[]): string {
  const rows: string[] = [];
  for (const { 0: line, index } of text.matchAll(/^.*$/gm)) {
    if (text[index - 1] === '\r' && text[index] === '\n') continue;
    const start = index + (index === 0 ? 0 : Math.min(indent, line.search(/[^ \t]|$/)));
    const end = index + line.length;
    const shown = (until: number): string => text.slice(start, until).replaceAll('\t', '  ');
    const labels = values
      .filter(({ offset }) => offset >= start && offset < end)
      .map(({ offset, value }) => ({ column: widthOf(shown(offset)), text: printValue(value, MAX_VALUE_LENGTH) }));
    rows.push(shown(end).trimEnd(), ...layOut(labels));
  }
  return rows.join('\n');
}

/** From right to left, each value takes the first row where it ends before its neighbour; bars lead down to it. */
function layOut(labels: Label[]): string[] {
  if (labels.length === 0) return [];
  const bars: Label[] = [];
  const rows: Label[][] = [];
  for (const label of labels.toSorted((one, other) => other.column - one.column)) {
    const end = label.column + widthOf(label.text);
    const free = rows.findIndex((row) => end < (row[0]?.column ?? Infinity));
    const level = free < 0 ? rows.push([]) - 1 : free;
    for (const row of [bars, ...rows.slice(0, level)]) {
      if (row[0]?.column !== label.column) row.unshift({ column: label.column, text: '|' });
    }
    rows[level]?.unshift(label);
  }
  return [bars, ...rows].map((row) =>
    row.reduce((line, { column, text }) => line + ' '.repeat(Math.max(0, column - widthOf(line))) + text, ''),
  );
}
