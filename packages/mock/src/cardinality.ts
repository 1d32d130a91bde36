import { _, isObject, printValue } from '@specbean/conditions';

/** How many calls are allowed, both ends included. */
export interface CallRange {
  readonly min: number;
  readonly max: number;
}

/** How many calls `calls` expects: a number, `[min, max]`, `atLeast(n)`, `atMost(n)` or `_`. */
export type Cardinality = number | readonly [min: number, max: number] | CallRange;

export const ANY_NUMBER: CallRange = { min: 0, max: Infinity };

const EXACTLY = Array.from({ length: 10 }, (_none, count) => exactly(count));

/** For `calls`: this many calls or more. */
export function atLeast(count: number): CallRange {
  return { min: checked(count, `atLeast(${printValue(count)})`), max: Infinity };
}

/** For `calls`: this many calls or fewer, or none. */
export function atMost(count: number): CallRange {
  return { min: 0, max: checked(count, `atMost(${printValue(count)})`) };
}

export function rangeOf(cardinality: unknown): CallRange {
  if (isCount(cardinality)) return EXACTLY[cardinality] ?? exactly(cardinality);
  if (cardinality === _) return ANY_NUMBER;
  const [low, high] = endsOf(cardinality);
  const min = low === _ ? 0 : low;
  const max = high === _ ? Infinity : high;
  if (!isCount(min) || !(isCount(max) || max === Infinity)) {
    throw new TypeError(
      `calls() cannot expect ${printValue(cardinality)} calls. ` +
        'Give a whole number of 0 or more, [min, max], atLeast(n), atMost(n) or _ as its first argument.',
    );
  }
  if (min > max) {
    throw new RangeError(`No number of calls lies in [${min}, ${max}]. Put the smaller first: [${max}, ${min}].`);
  }
  return { min, max };
}

/** Whether some number of calls lies outside it. */
export function isLimited({ min, max }: CallRange): boolean {
  return min > 0 || max < Infinity;
}

export function printRange({ min, max }: CallRange): string {
  if (min === max) return String(min);
  if (max === Infinity) return min === 0 ? '_' : `atLeast(${min})`;
  return min === 0 ? `atMost(${max})` : `[${min}, ${max}]`;
}

function exactly(count: number): CallRange {
  return { min: count, max: count };
}

function endsOf(cardinality: unknown): unknown[] {
  if (Array.isArray(cardinality)) return cardinality.length === 2 ? cardinality : [];
  return isObject(cardinality) && 'min' in cardinality && 'max' in cardinality
    ? [cardinality.min, cardinality.max]
    : [];
}

function checked(count: number, written: string): number {
  if (!isCount(count)) throw new RangeError(`${written} is no number of calls. Give a whole number of 0 or more.`);
  return count;
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}
