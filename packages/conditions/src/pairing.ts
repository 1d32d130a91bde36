import type { Comparer, Difference } from './matcher.js';

type Unordered = Set<unknown> | Map<unknown, unknown>;

/** Compares two sets, or two maps, in any order. */
export function compareUnordered(actual: Unordered, expected: Unordered, comparer: Comparer): Difference | undefined {
  const isSame = actual.size === expected.size && holdsAll(actual, expected, comparer);
  return isSame ? undefined : { path: [], actual, expected };
}

/** Whether each entry of `expected` has one of its own in `actual`. */
export function holdsAll(actual: Unordered, expected: Unordered, comparer: Comparer): boolean {
  // Entries under the very same key pair up at once, which keeps large collections linear.
  const paired = new Set<unknown>();
  const valueIn = (entries: Unordered, key: unknown): unknown => ('get' in entries ? entries.get(key) : key);
  for (const [key, value] of expected.entries()) {
    if (!actual.has(key) || !comparer.fits(valueIn(actual, key), value)) continue;
    comparer.compare(valueIn(actual, key), value);
    paired.add(key);
  }
  const unpaired = (entries: Unordered): unknown[] =>
    [...entries.entries()].filter(([key]) => !paired.has(key)).map((entry) => ('get' in entries ? entry : entry[0]));
  return pairUp(unpaired(actual), unpaired(expected), comparer);
}

/**
 * Whether each expected item can be given an actual one of its own. A loose matcher may take the item that a strict
 * one needs, so earlier choices are revised.
 */
export function pairUp(actual: readonly unknown[], expected: readonly unknown[], comparer: Comparer): boolean {
  const owners = new Map<number, number>();
  const place = (wanted: number, tried: Set<number>): boolean => {
    const fits = (index: number): boolean => comparer.fits(actual[index], expected[wanted]);
    let found = actual.findIndex((_, index) => !owners.has(index) && fits(index));
    for (const [index, owner] of owners) {
      if (found >= 0) break;
      if (!tried.has(index) && fits(index) && place(owner, tried.add(index))) found = index;
    }
    if (found >= 0) owners.set(found, wanted);
    return found >= 0;
  };
  if (!expected.every((_, wanted) => place(wanted, new Set()))) return false;
  // Once more in earnest, for the captors.
  for (const [index, wanted] of owners) comparer.compare(actual[index], expected[wanted]);
  return true;
}
