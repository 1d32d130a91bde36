import { copyOfRow } from '../data/argument.js';
import type { FeatureData } from '../data/feature-data.js';
import { describeRow, type UniqueNames } from '../data/names.js';
import { Failures, Skip, withNote } from '../failures.js';
import { recordOf } from '../log/recording.js';
import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode } from '../model/spec.js';
import { runIteration } from './iteration.js';
import { Scope, type Place } from './scope.js';
import { Span } from './span.js';
import { nextTurn } from './watchdog.js';

export type FeaturePlace = Place & { readonly feature: FeatureNode };

const FAILED_ROWS_SHOWN = 10;

/** Runs all that a feature has as one test. */
export function runWhole(place: FeaturePlace, data: FeatureData | undefined): Promise<void> {
  const only = { name: place.feature.name, index: 0, data: {} };
  return inFeature(place, (inner) =>
    data ? rollUp(inner, new RowReader(inner, data)) : runIteration({ ...inner, iteration: only }, []),
  );
}

/** A feature whose rows are tests of their own. Its interceptors stay open around them, and see none of their failures. */
export class UnrolledRun {
  readonly #span: Span;
  #reader: RowReader | undefined;

  constructor(public place: FeaturePlace) {
    this.#span = new Span((hold) =>
      inFeature(place, async (inner) => {
        this.place = inner;
        await hold();
        await this.#reader?.close();
      }),
    );
  }

  /** Gives undefined after the last row. */
  nextRow(data: FeatureData, names: UniqueNames): Promise<IterationModel | undefined> {
    return this.#span.run(() => (this.#reader ??= new RowReader(this.place, data, names)).next());
  }

  runRow(iteration: IterationModel): Promise<void> {
    return this.#span.run(() => runRow(this.place, iteration));
  }

  close(): Promise<void> {
    return this.#span.close();
  }
}

/** Reads rows under the time limit. */
class RowReader {
  readonly #rows: AsyncGenerator<IterationModel>;
  readonly #scope: Scope;

  constructor(place: FeaturePlace, data: FeatureData, names?: UniqueNames) {
    this.#rows = data.read(place.shared.instance, names);
    this.#scope = new Scope(place);
  }

  async next(): Promise<IterationModel | undefined> {
    let row: IterationModel | undefined;
    await this.#scope.call(
      'reading its data',
      async () => (row = (await this.#rows.next()).value as IterationModel | undefined),
    );
    return row;
  }

  close(): Promise<void> {
    return this.#scope.call('closing its data', () => this.#rows.return(undefined), { teardown: true });
  }
}

async function inFeature(place: FeaturePlace, body: (inner: FeaturePlace) => Promise<void>): Promise<void> {
  const scope = new Scope(place);
  await scope.attempt('feature', ({ timeLimit }) => body({ ...place, timeLimit }));
  await scope.end();
  scope.failures.throwIfAny();
}

async function runRow(place: FeaturePlace, iteration: IterationModel): Promise<void> {
  try {
    await runIteration({ ...place, iteration }, [copyOfRow(iteration.data)]);
  } catch (error) {
    throw error instanceof Skip ? error : withNote(error, `Row #${iteration.index}: ${describeRow(iteration.data)}`);
  }
}

async function rollUp(place: FeaturePlace, reader: RowReader): Promise<void> {
  const failures = new Failures();
  const counts = { passed: 0, failed: 0 };
  let skip: Skip | undefined;
  await failures.attempt('reading the data', async () => {
    for (let row = await reader.next(); row; row = await reader.next()) {
      const run = runRow.bind(undefined, place, row);
      try {
        await (recordOf(place.feature)?.rolledUpRow(row, run) ?? run());
        counts.passed++;
      } catch (error) {
        if (error instanceof Skip) skip = error;
        else if (++counts.failed <= FAILED_ROWS_SHOWN) failures.addApart(error, `row #${row.index}`);
      }
      // Timers, and the release of weak references, wait for the event loop.
      await nextTurn();
    }
  });
  await failures.attempt('closing the data', () => reader.close());
  if (counts.failed > FAILED_ROWS_SHOWN) {
    failures.add(
      place.feature.error(`${counts.failed - FAILED_ROWS_SHOWN} more rows failed, ${counts.failed} in all.`),
    );
  }
  if (skip && counts.passed === 0) failures.add(skip);
  failures.throwIfAny();
}
