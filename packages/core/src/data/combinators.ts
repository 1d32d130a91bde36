import { printValue } from '@specbean/conditions';
import { Failures } from '../failures.js';
import { DataError, Provider, isRow, tooManyRows, type DataRow, type Reader, type Sequence } from './provider.js';
import { itemsOf, type Item } from './sequences.js';

type ItemOf<S> = S extends Sequence<infer T> ? T : never;
type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};
type Named<Names extends readonly string[], Values extends readonly unknown[]> = {
  [I in keyof Names & `${number}` as Exclude<Names[I], '_'> & string]: I extends keyof Values
    ? Values[I]
    : Values[number];
};
type Merged<Sources extends readonly unknown[]> = Sources extends readonly [infer First, ...infer Rest]
  ? ItemOf<First> & Merged<Rest>
  : unknown;

/** Zips iterables of equal length: `pipes({ a: [1, 2], b: [3, 4] })` has two rows. */
export function pipes<const Columns extends Record<string, Sequence<unknown>>>(
  columns: Columns,
): Provider<{ -readonly [Name in keyof Columns]: ItemOf<Columns[Name]> }> {
  const names = isRow(columns) ? Object.keys(columns) : [];
  if (names.length === 0) return refused('pipes() needs an iterable for each data variable: pipes({ a: [1, 2] }).');
  const readers = names.map((name) => itemsOf(columns[name], `the pipe ${name}`));
  const zip = (items: (Item | undefined)[], index: number): DataRow | undefined => {
    const ended = names.filter((_, column) => !items[column]);
    if (ended.length === names.length) return undefined;
    if (ended.length === 0) return Object.fromEntries(names.map((name, column) => [name, items[column]?.[0]]));
    const longer = names.find((name) => !ended.includes(name));
    throw new DataError(
      `its pipes are of unequal length: ${ended.join(', ')} ended after ${index}, but ${longer} has more.`,
    );
  };
  const all = (limit: number): DataRow[] => {
    const lists = readers.map((reader) => reader.all?.(limit) ?? []);
    const length = Math.max(...lists.map((list) => list.length));
    return Array.from(
      { length },
      (_, index) =>
        zip(
          lists.map((list) => list[index]),
          index,
        ) as DataRow,
    );
  };
  return provider({
    all: readers.every((reader) => reader.all) ? all : undefined,
    stream: (limit) => zipped(readers, limit, zip),
  });
}

/** Names the columns of arrays. A column named `'_'` is left out. */
export function rows<const Names extends readonly string[], const Values extends readonly unknown[]>(
  names: Names,
  arrays: Sequence<Values>,
): Provider<Flat<Named<Names, Values>>> {
  if (!Array.isArray(names) || names.length === 0 || names.some((name) => typeof name !== 'string')) {
    return refused("rows() takes the names first, then the arrays: rows(['a', 'b'], [[1, 2]]).");
  }
  const repeated = names.find((name, index) => name !== '_' && names.indexOf(name) !== index);
  if (repeated !== undefined)
    return refused(`rows() has the column ${repeated} twice. Rename one, or skip it with '_'.`);
  return provider(
    mapped(itemsOf(arrays, 'the second argument of rows()'), (values, index) => {
      if (!Array.isArray(values) || values.length !== names.length) {
        throw new DataError(
          `row ${index + 1} is ${printValue(values)}, but rows() needs an array of ${names.length}: ${names.join(', ')}.`,
        );
      }
      return Object.fromEntries(
        names.flatMap((name: string, column) => (name === '_' ? [] : [[name, values[column]]])),
      );
    }),
  );
}

/** The cross product: each row of the first with each row of the second, and so on. */
export function combine<const Sources extends readonly [Sequence<object>, Sequence<object>, ...Sequence<object>[]]>(
  ...sources: Sources
): Provider<Flat<Merged<Sources>>> {
  if (sources.length < 2) return refused('combine() needs two providers or more.');
  return provider(sources.map((source, index) => rowsOf(source, `argument ${index + 1} of combine()`)).reduce(product));
}

/** Reads a source whose items must be rows. */
export function rowsOf(source: unknown, what: string): Reader<DataRow> {
  return mapped(itemsOf(source, what), (item, index) => {
    if (isRow(item) && !('then' in item)) return item;
    const mend = Array.isArray(item)
      ? "Name its columns: rows(['a', 'b'], arrays)."
      : 'Name the values: pipes({ a: values }).';
    throw new DataError(`row ${index + 1} of ${what} is ${printValue(item)}, not an object. ${mend}`);
  });
}

/** The second is read once and kept, since it may not be readable twice. */
export function product(outer: Reader<DataRow>, inner: Reader<DataRow>): Reader<DataRow> {
  const [allOuter, allInner] = [outer.all, inner.all];
  return {
    all:
      allOuter &&
      allInner &&
      ((limit) => {
        const [lefts, rights] = [allOuter(limit), allInner(limit)];
        if (lefts.length * rights.length > limit) throw tooManyRows(limit);
        return lefts.flatMap((left) => rights.map((right) => merge(left, right)));
      }),
    async *stream(limit) {
      let rights: DataRow[] | undefined;
      let count = 0;
      for await (const left of outer.stream(limit)) {
        rights ??= await collect(inner.stream(limit));
        for (const right of rights) {
          if (++count > limit) throw tooManyRows(limit);
          yield merge(left, right);
        }
      }
    },
  };
}

/** Bad data fails the feature that uses it, and not the loading of its file. */
export function refused<Row>(cause: string): Provider<Row> {
  const refuse = (): never => {
    throw new DataError(cause);
  };
  return new Provider({ all: refuse, stream: refuse });
}

function provider<Row>(reader: Reader<DataRow>): Provider<Row> {
  return new Provider(reader as Reader<Row>);
}

function mapped({ all, stream }: Reader<Item>, toRow: (item: unknown, index: number) => DataRow): Reader<DataRow> {
  return {
    all: all && ((limit) => all(limit).map((item, index) => toRow(item[0], index))),
    async *stream(limit) {
      let index = 0;
      for await (const [item] of stream(limit)) yield toRow(item, index++);
    },
  };
}

async function* zipped(
  readers: Reader<Item>[],
  limit: number,
  zip: (items: (Item | undefined)[], index: number) => DataRow | undefined,
): AsyncGenerator<DataRow> {
  const iterators = readers.map((reader) => (reader.stream(limit) as AsyncIterable<Item>)[Symbol.asyncIterator]());
  const failures = new Failures();
  try {
    for (let index = 0; ; index++) {
      const items: (Item | undefined)[] = [];
      for (const iterator of iterators) items.push((await iterator.next()).value as Item | undefined);
      const row = zip(items, index);
      if (!row) break;
      yield row;
    }
  } catch (error) {
    failures.add(error);
  } finally {
    for (const iterator of iterators) await failures.attempt('closing the data', () => iterator.return?.());
    failures.throwIfAny();
  }
}

function merge(left: DataRow, right: DataRow): DataRow {
  const shared = Object.keys(right).find((name) => Object.hasOwn(left, name));
  if (shared) throw new DataError(`the data that it combines has the variable ${shared} twice. Rename one.`);
  return { ...left, ...right };
}

async function collect<T>(items: AsyncIterable<T> | Iterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
