import { copyOfRow } from '../data/argument.js';
import type { FeatureData } from '../data/feature-data.js';
import { describeRow, type UniqueNames } from '../data/names.js';
import { Failures, Skip, withNote } from '../failures.js';
import { recordOf } from '../log/recording.js';
import type { IterationModel } from '../model/nodes.js';
import { awaited, performApart, type Steps } from '../steps.js';
import { runIteration } from './iteration.js';
import { within, type FeaturePlace } from './place.js';
import { Scope } from './scope.js';
import { Span } from './span.js';
import { nextTurn } from './turns.js';

const FAILED_ROWS_SHOWN = 10;

/** Runs all that a feature has as one test. */
export function runWhole(place: FeaturePlace, data: FeatureData | undefined): Steps {
  if (data) return inFeature(place, (inner) => rollUp(inner, new RowReader(inner, data)));
  const iteration = { name: place.feature.name, index: 0, data: {} };
  const runOnly = (inner: FeaturePlace): Steps => runIteration(within(inner, { iteration }), []);
  if (!place.feature.isIntercepted('feature')) return runOnly(place);
  return inFeature(place, (inner) => awaited(performApart(runOnly(inner))));
}

/** A feature whose rows are tests of their own. Its interceptors stay open around them, and see none of their failures. */
export class UnrolledRun {
  readonly span: Span;
  #reader: RowReader | undefined;

  constructor(public place: FeaturePlace) {
    this.span = new Span((hold) => inFeature(place, (inner) => this.#holdOpen(inner, hold)));
  }

  /** Gives undefined after the last row. */
  nextRow(data: FeatureData, names: UniqueNames): Steps<IterationModel | undefined> {
    return this.span.run(() => (this.#reader ??= new RowReader(this.place, data, names)).next());
  }

  runRow(iteration: IterationModel): Steps {
    return this.span.run(() => runRow(this.place, iteration));
  }

  close(): Promise<void> {
    return this.span.close();
  }

  *#holdOpen(inner: FeaturePlace, hold: () => Promise<void>): Steps {
    this.place = inner;
    yield hold();
    if (this.#reader) yield* this.#reader.close();
  }
}

/** Reads rows under the time limit. */
class RowReader {
  readonly #rows: AsyncGenerator<IterationModel>;
  readonly #scope: Scope;
  #isReading = false;

  constructor(place: FeaturePlace, data: FeatureData, names?: UniqueNames) {
    this.#rows = data.read(place.shared.instance, names);
    this.#scope = new Scope(place);
  }

  *next(): Steps<IterationModel | undefined> {
    let row: IterationModel | undefined;
    yield* this.#scope.call('reading its data', async () => {
      this.#isReading = true;
      try {
        row = (await this.#rows.next()).value as IterationModel | undefined;
      } finally {
        this.#isReading = false;
      }
    });
    return row;
  }

  close(): Steps {
    // A generator closes only after the read that was given up, which may never end, and has failed the feature.
    const close = (): unknown =>
      this.#isReading ? void this.#rows.return(undefined).catch(() => {}) : this.#rows.return(undefined);
    return this.#scope.callTeardown('closing its data', close);
  }
}

function* inFeature(place: FeaturePlace, body: (inner: FeaturePlace) => Steps): Steps {
  const scope = new Scope(place);
  yield* scope.attempt('feature', ({ timeLimit }) => body(within(place, { timeLimit })));
  yield* scope.end();
  scope.failures.throwIfAny();
}

function* runRow(place: FeaturePlace, iteration: IterationModel): Steps {
  try {
    yield* runIteration(within(place, { iteration }), [copyOfRow(iteration.data)]);
  } catch (error) {
    throw error instanceof Skip ? error : withNote(error, `Row #${iteration.index}: ${describeRow(iteration.data)}`);
  }
}

function* rollUp(place: FeaturePlace, reader: RowReader): Steps {
  const failures = new Failures();
  const counts = { passed: 0, failed: 0 };
  let skip: Skip | undefined;
  try {
    for (let row = yield* reader.next(); row; row = yield* reader.next()) {
      const steps = runRow(place, row);
      const run = (): Promise<void> => performApart(steps);
      try {
        yield recordOf(place.feature)?.rolledUpRow(row, run) ?? run();
        counts.passed++;
      } catch (error) {
        if (error instanceof Skip) skip = error;
        else if (++counts.failed <= FAILED_ROWS_SHOWN) failures.addApart(error, `row #${row.index}`);
      }
      // Timers, and the release of weak references, wait for the event loop.
      yield nextTurn();
    }
  } catch (error) {
    failures.add(error, 'reading the data');
  }
  yield* failures.gather('closing the data', reader.close());
  if (counts.failed > FAILED_ROWS_SHOWN) {
    failures.add(
      place.feature.error(`${counts.failed - FAILED_ROWS_SHOWN} more rows failed, ${counts.failed} in all.`),
    );
  }
  if (skip && counts.passed === 0) failures.add(skip);
  failures.throwIfAny();
}
