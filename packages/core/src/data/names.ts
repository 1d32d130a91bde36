import { printValue } from '@specbean/conditions';
import { asError } from '../failures.js';
import { DataError, type DataRow } from './provider.js';

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const PLACEHOLDER = new RegExp(String.raw`##|#(${NAME})((?:\.${NAME}(?:\(\))?)*)`, 'gu');
const MAX_LENGTH = 100;

export const DEFAULT_PATTERN = '#featureName [#dataVariablesWithIndex]';

export function hasPlaceholder(text: string): boolean {
  return [...text.matchAll(PLACEHOLDER)].some(([, variable]) => variable);
}

interface Placeholder {
  readonly text: string;
  readonly variable: string;
  /** Such as `name` and `initials()`. */
  readonly steps: readonly string[];
}

/** Gives the name of a row, with the placeholders of the pattern filled. `##` is a `#`. */
export function rowNamer(pattern: string, featureName: string): (row: DataRow, index: number) => string {
  const parts = partsOf(pattern);
  const nameOfFeature = pattern === featureName ? () => featureName : rowNamer(featureName, featureName);
  const builtIn: Record<string, (row: DataRow, index: number) => unknown> = {
    featureName: nameOfFeature,
    iterationIndex: (_row, index) => index,
    dataVariables: (row) => describeRow(row, plain),
    dataVariablesWithIndex: (row, index) => `${describeRow(row, plain)}, #${index}`,
  };
  const fill = (placeholder: Placeholder, row: DataRow, index: number): string => {
    const { variable } = placeholder;
    if (Object.hasOwn(row, variable) || (variable in row && !(variable in Object.prototype))) {
      return plain(placeholder.steps.length > 0 ? follow(row[variable], placeholder, index) : row[variable]);
    }
    if (Object.hasOwn(builtIn, variable)) return String(follow(builtIn[variable]?.(row, index), placeholder, index));
    const known = [...Object.keys(row), ...Object.keys(builtIn)].map((name) => `#${name}`).join(', ');
    throw new DataError(`#${variable} in its name is no data variable. Use any of ${known}, or write ## for a #.`);
  };
  return (row, index) => {
    let name = '';
    for (const part of parts) name += typeof part === 'string' ? part : fill(part, row, index);
    return name;
  };
}

function partsOf(pattern: string): (string | Placeholder)[] {
  const parts: (string | Placeholder)[] = [];
  let end = 0;
  for (const { 0: text, 1: variable, 2: path = '', index } of pattern.matchAll(PLACEHOLDER)) {
    parts.push(pattern.slice(end, index), variable ? { text, variable, steps: path.split('.').slice(1) } : '#');
    end = index + text.length;
  }
  return [...parts, pattern.slice(end)];
}

export function describeRow(row: DataRow, print: (value: unknown) => string = printValue): string {
  return Object.entries(row)
    .map(([name, value]) => `${name}: ${print(value)}`)
    .join(', ');
}

/** Runners tell tests apart by name. */
export class UniqueNames {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  take(wanted: string, index: number): string {
    let name = wanted;
    while (this.#taken.has(name)) name = `${name} [#${index}]`;
    this.#taken.add(name);
    return name;
  }
}

function follow(start: unknown, { text, steps }: Placeholder, index: number): unknown {
  const refuse = (cause: string, options?: ErrorOptions): DataError =>
    new DataError(`${text} in its name cannot be filled for row #${index}: ${cause}`, options);
  let value = start;
  for (const step of steps) {
    const key = step.replace('()', '');
    const owner = Object(value) as Record<string, unknown>;
    if (value == null || !(key in owner)) throw refuse(`${printValue(value)} has no ${key}.`);
    try {
      value = key === step ? owner[key] : Reflect.apply(owner[key] as () => unknown, value, []);
    } catch (cause) {
      throw refuse(asError(cause).message, { cause });
    }
  }
  return value;
}

/** Strings stand without quotes, and on one line. */
function plain(value: unknown): string {
  if (typeof value === 'number' && value !== 0) return String(value);
  if (typeof value === 'function' && value.name) return value.name;
  const text =
    typeof value === 'string'
      ? value.replace(/\p{Cc}/gu, (char) => JSON.stringify(char).slice(1, -1))
      : printValue(value);
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}
