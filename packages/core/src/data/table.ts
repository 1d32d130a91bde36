import { refused } from './combinators.js';
import { DataError, Provider, tooManyRows, type DataRow } from './provider.js';
import { linesOf, type Line, type Part } from './table-lines.js';

const WORDS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
  ['NaN', Number.NaN],
]);
const DIGITS = String.raw`\d+(?:_\d+)*`;
const NUMBER = new RegExp(
  `^(?:(?:${DIGITS}(?:\\.${DIGITS})?|\\.${DIGITS})(?:e[+-]?\\d+)?|0x[\\da-f]+|0b[01]+|0o[0-7]+)$`,
  'i',
);
const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/**
 * A data table: a header of names, then a line for each row, with `|` or `||` between the cells. A bare cell is a
 * number, a quoted string, `true`, `false`, `null` or `undefined`; anything else goes in `${}`. It also takes a string.
 *
 * @example
 * table`
 *   a | b || max
 *   1 | 3 || 3
 * `
 */
// The compiler cannot see into a template, so the rows fit any parameter.
// oxlint-disable-next-line typescript/no-explicit-any
export function table<Row = any>(text: TemplateStringsArray | string, ...values: unknown[]): Provider<Row> {
  try {
    const parsed = parse(linesOf(typeof text === 'string' ? [text] : (text.raw ?? text), values)) as Row[];
    const all = (limit: number): Row[] => {
      if (parsed.length > limit) throw tooManyRows(limit);
      return parsed.map((row) => ({ ...row }));
    };
    return new Provider({ all, stream: all });
  } catch (error) {
    if (error instanceof DataError) return refused(error.message);
    throw error;
  }
}

function parse(lines: Line[]): DataRow[] {
  const [header, ...body] = lines.filter((line, index) => !isRule(line, index === 1));
  if (!header) throw new DataError('its table is empty. Write a header of names, then a line for each row.');
  const names = namesOf(header);
  return body.map((line, index) => {
    const refuse = (column: number, cause: string): DataError =>
      tableError(`row ${index + 1}, column ${column + 1}${names[column] ? ` (${names[column]})` : ''}`, cause, line);
    const values = line.cells.slice(0, names.length).map((cell, column) => {
      const isFiller = names[column] === '_' && cell.length === 1 && cell[0]?.text === '_';
      return isFiller ? undefined : valueOf(cell, (cause) => refuse(column, cause));
    });
    if (line.cells.length !== names.length) {
      throw refuse(values.length, `the row has ${cellCount(line.cells.length)}, but the header has ${names.length}.`);
    }
    return Object.fromEntries(names.flatMap((name, column) => (name === '_' ? [] : [[name, values[column]]])));
  });
}

/** Markdown allows a single dash under the header; elsewhere that could be a forgotten value. */
function isRule({ cells }: Line, isUnderHeader: boolean): boolean {
  const pattern = isUnderHeader ? /^[-=:+]*[-=][-=:+]*$/ : /^[-=:+]*[-=]{2}[-=:+]*$/;
  return (
    cells.length > 0 &&
    cells.every((cell) => cell.length > 0 && cell.every(({ kind, text }) => kind === 'bare' && pattern.test(text)))
  );
}

function namesOf(header: Line): string[] {
  const names = header.cells.map((cell) => cell.map(({ text }) => text).join(' '));
  for (const [column, name] of names.entries()) {
    const refuse = (cause: string): DataError => tableError(`the header, column ${column + 1}`, cause, header);
    if (!NAME.test(name) || WORDS.has(name)) throw refuse(`${name || 'an empty cell'} is no name for a data variable.`);
    if (name !== '_' && names.indexOf(name) !== column) throw refuse(`${name} is repeated. Rename one.`);
  }
  return names;
}

function valueOf(cell: Part[], refuse: (cause: string) => DataError): unknown {
  const [part] = cell;
  if (!part) throw refuse("the cell is empty. Write undefined, null or ''.");
  if (cell.some(({ kind }) => kind === 'open quote'))
    throw refuse('a quote is not closed. Close it; a ${} cannot stand inside quotes.');
  const text = cell.map((each) => each.text).join(' ');
  if (cell.length > 1)
    throw refuse(`${text} is more than one value. Put it in quotes or in one \${}, or add the missing |.`);
  if (part.kind === 'value') return part.value;
  if (part.kind === 'quoted') return part.text;
  if (WORDS.has(text)) return WORDS.get(text);
  const number = numberOf(text, refuse);
  if (number === undefined)
    throw refuse(`${text} is a bare word. Write '${text}' for a string, or \${${text}} for an expression.`);
  return number;
}

function numberOf(text: string, refuse: (cause: string) => DataError): number | bigint | undefined {
  const digits = text.replace(/^[+-]/, '');
  const isNegative = text.startsWith('-');
  if (new RegExp(`^${DIGITS}n$`).test(digits))
    return BigInt(digits.slice(0, -1).replaceAll('_', '')) * (isNegative ? -1n : 1n);
  if (digits !== 'Infinity' && !NUMBER.test(digits)) return undefined;
  if (/^0\d/.test(digits))
    throw refuse(`${text} would lose its leading zero. Remove it, or write '${text}' for a string.`);
  const plain = digits.replaceAll('_', '');
  if (
    /^\d+$/.test(plain) &&
    String(Number(plain)) !== plain &&
    BigInt(plain) !== BigInt(Math.min(Number(plain), Number.MAX_VALUE))
  ) {
    throw refuse(
      `${text} has more digits than a number holds. Write ${text}n for a bigint, or '${text}' for a string.`,
    );
  }
  return isNegative ? -Number(plain) : Number(plain);
}

function cellCount(count: number): string {
  return `${count} ${count === 1 ? 'cell' : 'cells'}`;
}

function tableError(place: string, cause: string, line: Line): DataError {
  return new DataError(`in its table, ${place}: ${cause}\n\n  ${line.text}`);
}
