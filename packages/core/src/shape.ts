import { printValue } from '@specbean/conditions';
import { distance } from 'fastest-levenshtein';

/** Says what is wrong with a value from a file, a sentence for each fault. The path is `report.log`, or empty. */
export type Shape = (value: unknown, path: string) => string[];

function is(expected: string, holds: (value: unknown) => boolean): Shape {
  return (value, path) => (holds(value) ? [] : [`${path || 'it'} must be ${expected}, but is ${printValue(value)}.`]);
}

function oneOf(...choices: string[]): Shape {
  return is(choices.map((choice) => `'${choice}'`).join(' or '), (value) => choices.includes(value as string));
}

function optional(inner: Shape): Shape {
  return (value, path) => (value === undefined ? [] : inner(value, path));
}

function listOf(item: Shape): Shape {
  return (value, path) =>
    Array.isArray(value)
      ? Array.from(value).flatMap((each, index) => item(each, `${path}[${index}]`))
      : is('an array', Array.isArray)(value, path);
}

/** Lets other keys pass, which a later release may have added. */
function having(shapes: Record<string, Shape>): Shape {
  return (value, path) =>
    isRecord(value)
      ? Object.entries(shapes).flatMap(([key, inner]) => inner(value[key], pathTo(key, path)))
      : is('an object', isRecord)(value, path);
}

/**
 * Each key may be left out, and no other may be there.
 * @param inner paths of keys further in, which a stray key may have been meant as.
 */
function options(shapes: Record<string, Shape>, inner: readonly string[] = []): Shape {
  const known = Object.keys(shapes);
  const values = having(Object.fromEntries(Object.entries(shapes).map(([key, each]) => [key, optional(each)])));
  return (value, path) => {
    const unknown = isRecord(value) ? Object.keys(value).filter((key) => !known.includes(key)) : [];
    const faults = unknown.map((key) => {
      const isNear = (other: string): boolean =>
        distance(other.replace(/.*\./, '').toLowerCase(), key.toLowerCase()) <= 2;
      const near = [...known, ...inner].find(isNear);
      const mend = near ? `Did you mean ${pathTo(near, path)}?` : `Use any of: ${known.join(', ')}.`;
      return `there is no key ${pathTo(key, path)}. ${mend}`;
    });
    return [...faults, ...values(value, path)];
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function pathTo(key: string, path: string): string {
  return path ? `${path}.${key}` : key;
}

/** The parts that shapes are made of. */
export const shape = {
  is,
  oneOf,
  optional,
  listOf,
  having,
  options,
  string: is('a string', (value) => typeof value === 'string'),
  number: is('a number', (value) => typeof value === 'number'),
  boolean: is('true or false', (value) => typeof value === 'boolean'),
};
