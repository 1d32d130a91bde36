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

/** Fills the placeholders of a pattern. `##` is a `#`. */
export function nameOfRow(pattern: string, featureName: string, row: DataRow, index: number): string {
  const builtIn: Record<string, () => unknown> = {
    featureName: () => (pattern === featureName ? featureName : nameOfRow(featureName, featureName, row, index)),
    iterationIndex: () => index,
    dataVariables: () => describeRow(row, plain),
    dataVariablesWithIndex: () => `${describeRow(row, plain)}, #${index}`,
  };
  return pattern.replace(PLACEHOLDER, (placeholder: string, variable?: string, path: string = '') => {
    if (variable === undefined) return '#';
    if (Object.hasOwn(row, variable) || (variable in row && !(variable in Object.prototype))) {
      return plain(follow(row[variable], path, placeholder, index));
    }
    if (Object.hasOwn(builtIn, variable)) return String(follow(builtIn[variable]?.(), path, placeholder, index));
    const known = [...Object.keys(row), ...Object.keys(builtIn)].map((name) => `#${name}`).join(', ');
    throw new DataError(`#${variable} in its name is no data variable. Use any of ${known}, or write ## for a #.`);
  });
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

function follow(start: unknown, path: string, placeholder: string, index: number): unknown {
  const refuse = (cause: string, options?: ErrorOptions): DataError =>
    new DataError(`${placeholder} in its name cannot be filled for row #${index}: ${cause}`, options);
  let value = start;
  for (const step of path.split('.').slice(1)) {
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
  if (typeof value === 'function' && value.name) return value.name;
  const text =
    typeof value === 'string'
      ? value.replace(/\p{Cc}/gu, (char) => JSON.stringify(char).slice(1, -1))
      : printValue(value);
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}
