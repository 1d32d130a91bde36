import { asError } from '../failures.js';
import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode } from '../model/spec.js';
import { settings } from '../settings.js';
import { product, rowsOf } from './combinators.js';
import { dataOf } from './directives.js';
import { UniqueNames, hasPlaceholder, rowNamer } from './names.js';
import { DataError, type DataRow, type Reader } from './provider.js';

/** The data of one feature, as named iterations. */
export class FeatureData {
  readonly rollUp: boolean;
  readonly #sources: unknown[];
  readonly #limit: number;
  readonly #pattern: string;

  static of(feature: FeatureNode): FeatureData | undefined {
    return (dataOf(feature).where ?? dataOf(feature.spec).where) && new FeatureData(feature);
  }

  private constructor(private readonly feature: FeatureNode) {
    const [own, spec] = [dataOf(feature), dataOf(feature.spec)];
    this.rollUp = (own.unroll ?? spec.unroll)?.rollUp === true;
    this.#sources = [spec.where, own.where].flatMap((where) => (where ? [where.source] : []));
    this.#limit = own.where?.maxRows ?? spec.where?.maxRows ?? settings().maxRows;
    this.#pattern =
      own.unroll?.pattern ??
      (hasPlaceholder(feature.name) ? feature.name : (spec.unroll?.pattern ?? settings().unrollPattern));
  }

  /** Undefined unless the rows are in memory before the run. */
  known(names: UniqueNames): IterationModel[] | undefined {
    if (this.#sources.some((source) => typeof source === 'function')) return undefined;
    try {
      const rows = this.#reader(undefined).all?.(this.#limit);
      if (rows?.length === 0) throw this.#noRows();
      return rows?.map(this.#iterations(names));
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Without `names`, the iterations are not named, and nothing is kept of them. */
  async *read(shared: object, names?: UniqueNames): AsyncGenerator<IterationModel> {
    const iterationOf = this.#iterations(names);
    let index = 0;
    try {
      for await (const row of this.#reader(shared).stream(this.#limit)) yield iterationOf(row, index++);
      if (index === 0) throw this.#noRows();
    } catch (error) {
      throw this.#explain(error, index);
    }
  }

  #reader(shared: object | undefined): Reader<DataRow> {
    const evaluate = (source: unknown): unknown =>
      typeof source === 'function' ? source.call(shared, shared) : source;
    return this.#sources.map((source) => rowsOf(evaluate(source), 'its data')).reduce(product);
  }

  #iterations(names: UniqueNames | undefined): (row: DataRow, index: number) => IterationModel {
    const { name } = this.feature;
    const nameOf = rowNamer(this.#pattern, name);
    let variables: string[] | undefined;
    return (data, index) => {
      checkVariables((variables ??= Object.keys(data)), data, index);
      return { index, data, name: names ? names.take(nameOf(data, index), index) : name };
    };
  }

  #noRows(): DataError {
    const isOneShot = this.#sources.some((source) => typeof (source as Partial<Iterator<unknown>>).next === 'function');
    const mend = isOneShot ? 'An iterator can be read only once: write @Where(() => …).' : 'Give it at least one.';
    return new DataError(`its data has no rows, so nothing would be tested. ${mend}`);
  }

  #explain(error: unknown, rowsRead = 0): Error {
    if (error instanceof DataError) return this.feature.error(error.message, error.cause ? { cause: error.cause } : {});
    const when = rowsRead > 0 ? ` after ${rowsRead} ${rowsRead === 1 ? 'row' : 'rows'}` : '';
    return this.feature.error(`its data failed${when}: ${asError(error).message}`, { cause: error });
  }
}

function checkVariables(variables: string[], row: DataRow, index: number): void {
  const keys = Object.keys(row);
  const lacking = variables.find((name) => !Object.hasOwn(row, name));
  if (lacking === undefined && keys.length === variables.length) return;
  const difference =
    lacking === undefined
      ? `has ${keys.find((key) => !variables.includes(key))}, which row 1 lacks`
      : `lacks ${lacking}`;
  throw new DataError(
    `its rows are ragged: row ${index + 1} ${difference}. Give every row each variable, if only as undefined.`,
  );
}
