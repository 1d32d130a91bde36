import { isAbandoned } from '@specbean/mock';
import { startExtensions } from '../config/global-extensions.js';
import { filtersTraces } from '../config/traces.js';
import { Failures, Skip } from '../failures.js';
import { recordOf, teardownOf } from '../log/recording.js';
import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode } from '../model/spec.js';
import type { RegisteredSpec } from '../runner.js';
import { withUsersFrames } from '../stack-traces.js';
import { UnrolledRun, runWhole } from './feature-run.js';
import { withSample } from './iteration.js';
import { Scope, type Place } from './scope.js';
import { SharedFields } from './shared-fields.js';
import { Span } from './span.js';
import type { Test } from './tests.js';
import { Watchdog, nextTurn } from './watchdog.js';

/** One run of a spec. It begins with the first test that the runner asks for, and notes each outcome for the log. */
export class SpecRun {
  readonly #check: () => void;
  #place: Place;
  /** Failures of features that ended without a test to report them on. */
  readonly #unreported = new Failures();
  #span: Span | undefined;
  #unrolled: UnrolledRun | undefined;
  #escaped = new Failures();

  /** @param timeLimit for each method and interceptor, in milliseconds; 0 is none. */
  constructor({ model: spec, check }: RegisteredSpec, timeLimit: number) {
    this.#check = check;
    this.#place = {
      spec,
      shared: new SharedFields(spec),
      watchdog: new Watchdog(timeLimit),
      withSample: (work) => withSample(this.#place, work),
    };
  }

  /** Rejects with the test's failures, or with a `Skip`. All its teardown has ended by then. */
  run(test: Test): Promise<void> {
    const record = recordOf(test.feature);
    const run = (): Promise<void> => this.#runTest(test);
    if (!record) return run();
    return test.kind === 'row' ? record.row(test.iteration, run) : record.whole(run);
  }

  /** Reads a row ahead of its test. After the last row, or a failure, the feature has ended. */
  async nextRow(test: Test & { kind: 'lazy rows' }): Promise<Test | undefined> {
    const { feature, data, names } = test;
    let iteration: IterationModel | undefined;
    const record = recordOf(feature);
    const reading = this.#inSpec(feature, async () => {
      const failures = new Failures();
      await failures.attempt(undefined, async () => (iteration = await this.#unroll(feature).nextRow(data, names)));
      if (!iteration) await failures.attempt(undefined, () => this.#endUnrolled());
      failures.throwIfAny();
    });
    await (record?.reading(reading) ?? reading);
    return iteration && { kind: 'row', name: iteration.name, feature, iteration, isLast: false };
  }

  /** Runs the spec's teardown, and rejects with its failures. */
  close(): Promise<void> {
    const close = (): Promise<void> =>
      this.#report(async () => {
        await this.#unreported.attempt(undefined, () => this.#endUnrolled());
        await this.#unreported.attempt(undefined, () => this.#span?.close());
        this.#unreported.throwIfAny();
      });
    return teardownOf(this.#place.spec)?.measure(close) ?? close();
  }

  /** Takes an error that no step caught, such as one thrown in a timer. */
  interrupt(error: unknown): void {
    // What a step left running has failed that step already.
    if (isAbandoned()) return;
    this.#escaped.add(error);
    this.#place.watchdog.interrupt(error);
  }

  #runTest(test: Test): Promise<void> {
    return this.#inSpec(test.feature, async () => {
      if (test.kind === 'bad data') throw test.error;
      if (test.kind !== 'row') return runWhole({ ...this.#place, feature: test.feature }, test.data);
      const failures = new Failures();
      await failures.attempt(undefined, () => this.#unroll(test.feature).runRow(test.iteration));
      if (test.isLast) await failures.attempt(undefined, () => this.#endUnrolled());
      failures.throwIfAny();
    });
  }

  #inSpec(feature: FeatureNode, work: () => Promise<void>): Promise<void> {
    return this.#report(async () => {
      this.#check();
      const skipped = feature.spec.skipped ?? feature.skipped;
      if (skipped) throw new Skip(skipped.reason);
      await startExtensions();
      // A filter left out the last row of the feature before.
      if (this.#unrolled?.place.feature !== feature)
        await this.#unreported.attempt(undefined, () => this.#endUnrolled());
      await (this.#span ??= new Span((hold) => this.#runSpec(hold))).run(work);
    });
  }

  async #report(work: () => Promise<void>): Promise<void> {
    const escaped = (this.#escaped = new Failures());
    const failures = new Failures();
    await failures.attempt(undefined, work);
    // Node tells of a rejection that nothing handles only on its way back to the event loop.
    await nextTurn();
    await failures.attempt(undefined, () => escaped.throwIfAny());
    try {
      failures.throwIfAny();
    } catch (error) {
      throw filtersTraces() ? withUsersFrames(error) : error;
    }
  }

  #unroll(feature: FeatureNode): UnrolledRun {
    return (this.#unrolled ??= new UnrolledRun({ ...this.#place, feature }));
  }

  async #endUnrolled(): Promise<void> {
    const unrolled = this.#unrolled;
    this.#unrolled = undefined;
    await unrolled?.close();
  }

  async #runSpec(hold: () => Promise<void>): Promise<void> {
    const { shared } = this.#place;
    const scope = new Scope(this.#place);
    let entered = false;
    await scope.attempt('sharedInitializer', ({ timeLimit }) =>
      scope.call('the @Shared initialisers', () => shared.initialize(), { timeLimit }),
    );
    if (!scope.failures.any) {
      await scope.attempt('spec', async ({ timeLimit }) => {
        const inner = new Scope((this.#place = { ...this.#place, timeLimit }));
        entered = true;
        await inner.runFixtures('setupSpec');
        if (!inner.failures.any) await hold();
        await inner.runFixtures('cleanupSpec');
        await inner.release(shared.fields);
        await inner.end();
        inner.failures.throwIfAny();
      });
    }
    if (!entered && !scope.failures.onlySkips) await scope.runFixtures('cleanupSpec');
    if (!entered) await scope.release(shared.fields);
    await scope.end();
    scope.failures.throwIfAny();
  }
}
