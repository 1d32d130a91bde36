import { printValue } from '@specbean/conditions';
import type { FeatureModel, IterationModel } from '../model/nodes.js';
import { loggedAbout } from './about.js';
import type { LoggedFeature, LoggedRow, Status } from './format.js';
import { Tally, sumOf } from './tally.js';

/** Of a rolled-up feature the log lists so many rows of each status, so that memory stays flat. */
const MAX_ROLLED_UP_ROWS = 1000;

type Row = Pick<LoggedRow, 'name' | 'index' | 'data'> & { readonly tally: Tally };

/** What came of one feature and its rows. */
export class FeatureRecord {
  readonly #own = new Tally();
  readonly #rows = new Map<number, Row>();
  #rolledUp: Record<Status, number> | undefined;
  /** The feature or row that is running. */
  running: Tally | undefined;

  constructor(private readonly feature: FeatureModel) {}

  /** Notes a test that is the whole feature. */
  whole(work: () => Promise<void>): Promise<void> {
    this.#rolledUp = undefined;
    return (this.running = this.#own).measure(work);
  }

  /** Notes the reading of a row if it fails, or succeeds on a retry. */
  async reading(read: Promise<void>): Promise<void> {
    const hasFailed = await read.then(
      () => false,
      () => true,
    );
    if (hasFailed || this.#own.outcome?.error) await this.whole(() => read);
  }

  row(iteration: IterationModel, work: () => Promise<void>): Promise<void> {
    return (this.running = this.#tallyOf(iteration)).measure(work);
  }

  /** Takes the runner's word that a row has failed, or else the feature. */
  overrule(row: IterationModel | undefined, error: unknown): void {
    if (row) (this.#rows.get(row.index)?.tally ?? this.#tallyOf(row)).overrule(error);
    else if (this.toLog().status !== 'failed') this.#own.overrule(error);
  }

  async rolledUpRow(iteration: IterationModel, work: () => Promise<void>): Promise<void> {
    // An interceptor may go through the rows again.
    if (iteration.index === 0) this.#rolledUp = undefined;
    try {
      await this.row(iteration, work);
    } finally {
      const status = this.#rows.get(iteration.index)?.tally.outcome?.status ?? 'failed';
      const counts = (this.#rolledUp ??= { passed: 0, failed: 0, skipped: 0 });
      if (++counts[status] > MAX_ROLLED_UP_ROWS) this.#rows.delete(iteration.index);
    }
  }

  toLog(): LoggedFeature {
    const own = this.#own.outcome;
    const rows = [...this.#rows.values()].flatMap(({ tally: { outcome }, ...row }) =>
      outcome ? [{ ...row, ...outcome }] : [],
    );
    const counts = this.#rolledUp;
    const omitted = (status: Status): number => Math.max(0, (counts?.[status] ?? 0) - MAX_ROLLED_UP_ROWS);
    const omittedRows = { passed: omitted('passed'), failed: omitted('failed'), skipped: omitted('skipped') };
    return {
      ...loggedAbout(this.feature),
      blocks: this.feature.blocks.map(({ kind, descriptions }) => ({ kind, descriptions })),
      ...(own && counts ? own : { ...own, ...sumOf(own ? [own, ...rows] : rows) }),
      rolledUp: counts && true,
      rows: rows.length > 0 ? rows.toSorted((a, b) => a.index - b.index) : undefined,
      omittedRows: Object.values(omittedRows).some(Boolean) ? omittedRows : undefined,
    };
  }

  #tallyOf({ name, index, data }: IterationModel): Tally {
    const printed = Object.fromEntries(Object.entries(data).map(([variable, value]) => [variable, printValue(value)]));
    const tally = this.#rows.get(index)?.tally ?? new Tally();
    this.#rows.set(index, { name, index, data: printed, tally });
    return tally;
  }
}
