import { types } from 'node:util';

/** One row of data: a value for each data variable. */
export type DataRow = Readonly<Record<string, unknown>>;

/** Anything that can be read an item at a time. */
export type Sequence<T> = Iterable<T> | AsyncIterable<T> | PromiseLike<Iterable<T> | AsyncIterable<T>>;

/** The data is at fault. Whoever reads it adds which feature it was for. */
export class DataError extends Error {
  override name = 'DataError';
}

/** Two ways to read the same rows. Both refuse a source with more than `limit` items. */
export interface Reader<Row> {
  /** Only for data that is in memory already, so that its rows can be named before the run. */
  readonly all: ((limit: number) => Row[]) | undefined;
  readonly stream: (limit: number) => AsyncIterable<Row> | Iterable<Row>;
}

/** The rows of a table are `any`, and stay so. */
type Derived<Row, More> = unknown extends Row ? Row : Omit<Row, keyof More> & More;

const readers = new WeakMap<object, Reader<unknown>>();

/** Rows for `@Where`. It is a value: export it and use it again. */
export class Provider<Row> implements Iterable<Row> {
  /** @internal */
  constructor(reader: Reader<Row>) {
    readers.set(this, reader);
  }

  /** Adds data variables that are computed from each row. */
  derive<More extends object>(compute: (row: Row) => More): Provider<Derived<Row, More>> {
    return this.#flatMap((row) => {
      const more: unknown = compute(row);
      if (!isRow(more) || 'then' in more) {
        throw new DataError('derive() must return an object at once. An arrow needs brackets: (row) => ({ … }).');
      }
      return [{ ...row, ...more } as Derived<Row, More>];
    });
  }

  /** Keeps the rows for which the predicate holds. */
  filter(predicate: (row: Row) => unknown): Provider<Row> {
    return this.#flatMap((row) => {
      const verdict = predicate(row);
      if (types.isPromise(verdict))
        throw new DataError('filter() got a promise, which is always truthy. Remove async.');
      return verdict ? [row] : [];
    });
  }

  /** Gives the rows of data that is in memory. */
  [Symbol.iterator](): Iterator<Row> {
    const { all } = readerOf<Row>(this) ?? {};
    if (!all) throw new DataError('This provider is read lazily, by @Where alone.');
    return all(Infinity)[Symbol.iterator]();
  }

  #flatMap<Out>(step: (row: Row) => Out[]): Provider<Out> {
    const { all, stream } = readerOf<Row>(this) as Reader<Row>;
    return new Provider({
      all: all && ((limit) => all(limit).flatMap((row) => step(row))),
      async *stream(limit) {
        for await (const row of stream(limit)) yield* step(row);
      },
    });
  }
}

export function readerOf<Row>(value: unknown): Reader<Row> | undefined {
  return readers.get(value as object) as Reader<Row> | undefined;
}

export function isRow(value: unknown): value is DataRow {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function tooManyRows(limit: number): DataError {
  return new DataError(
    `its data has more than ${limit.toLocaleString('en')} rows. If it does end, raise the limit: @Where(data, { maxRows }).`,
  );
}
