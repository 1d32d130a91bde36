import { isAbandoned } from '@specbean/mock';
import { startExtensions } from '../config/global-extensions.js';
import { asReported } from '../config/traces.js';
import { Failures, Skip } from '../failures.js';
import { recordOf, teardownOf } from '../log/recording.js';
import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode } from '../model/spec.js';
import type { RegisteredSpec } from '../runner.js';
import { awaited, perform, type Steps } from '../steps.js';
import { UnrolledRun, runWhole } from './feature-run.js';
import { withSample } from './iteration.js';
import { within, type Place } from './place.js';
import { Scope } from './scope.js';
import { SharedFields } from './shared-fields.js';
import { Span } from './span.js';
import type { Test } from './tests.js';
import { nextTurn } from './turns.js';
import { Watchdog } from './watchdog.js';

/** One run of a spec. It begins with the first test that the runner asks for, and notes each outcome for the log. */
export class SpecRun {
  readonly #check: () => void;
  #place: Place;
  /** Failures of features that ended without a test to report them on. */
  readonly #unreported = new Failures();
  #span: Span | undefined;
  #unrolled: UnrolledRun | undefined;
  #escaped = new Failures();
  #hasStarted = false;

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

  /**
   * Call it before a test that has an async context of its own, as jest's have. Else it runs in that of the first test.
   * What the spec's interceptors and `setupSpec` have entered holds either way.
   */
  followContext(): void {
    this.#span?.follow(this.#unrolled?.span);
  }

  /** Rejects with the test's failures, or with a `Skip`. All its teardown has ended by then. */
  run(test: Test): Promise<void> {
    const record = recordOf(test.feature);
    const run = (): Promise<void> =>
      this.#report(() => this.#inSpec(test.feature, () => this.#runTest(test)), this.#spanOf(test));
    if (!record) return run();
    return test.kind === 'row' ? record.row(test.iteration, run) : record.whole(run);
  }

  /** Reads a row ahead of its test. After the last row, or a failure, the feature has ended. */
  async nextRow(test: Test & { kind: 'lazy rows' }): Promise<Test | undefined> {
    const { feature } = test;
    let iteration: IterationModel | undefined;
    const record = recordOf(feature);
    const reading = this.#report(() => this.#inSpec(feature, () => this.#readRow(test, (row) => (iteration = row))));
    await (record?.reading(reading) ?? reading);
    return iteration && { kind: 'row', name: iteration.name, feature, iteration, isLast: false };
  }

  /** Runs the spec's teardown, and rejects with its failures. */
  close(): Promise<void> {
    const close = (): Promise<void> => this.#report(() => this.#close());
    return teardownOf(this.#place.spec)?.measure(close) ?? close();
  }

  /** Takes an error that no step caught, such as one thrown in a timer. */
  interrupt(error: unknown): void {
    // What a step left running has failed that step already.
    if (isAbandoned()) return;
    this.#escaped.add(error);
    this.#place.watchdog.interrupt(error);
  }

  #runTest(test: Test): Steps {
    if (test.kind === 'bad data') throw test.error;
    if (test.kind !== 'row') return runWhole(within(this.#place, { feature: test.feature }), test.data);
    const row = this.#unroll(test.feature).runRow(test.iteration);
    return test.isLast ? this.#runLastRow(row) : row;
  }

  *#runLastRow(row: Steps): Steps {
    const failures = new Failures();
    yield* failures.gather(undefined, row);
    yield* failures.gather(undefined, this.#endUnrolled());
    failures.throwIfAny();
  }

  *#readRow({ feature, data, names }: Test & { kind: 'lazy rows' }, take: (row: IterationModel) => void): Steps {
    const failures = new Failures();
    try {
      const row = yield* this.#unroll(feature).nextRow(data, names);
      if (row) return take(row);
    } catch (error) {
      failures.add(error);
    }
    yield* failures.gather(undefined, this.#endUnrolled());
    failures.throwIfAny();
  }

  *#close(): Steps {
    yield* this.#unreported.gather(undefined, this.#endUnrolled());
    if (this.#span) yield* this.#unreported.gather(undefined, awaited(this.#span.close()));
    this.#unreported.throwIfAny();
  }

  #inSpec(feature: FeatureNode, work: () => Steps): Steps {
    this.#check();
    const skipped = feature.spec.skipped ?? feature.skipped;
    if (skipped) throw new Skip(skipped.reason);
    const isReady = this.#hasStarted && (!this.#unrolled || this.#unrolled.place.feature === feature);
    return isReady ? this.#inSpan(work) : this.#getReadyFor(feature, work);
  }

  *#getReadyFor(feature: FeatureNode, work: () => Steps): Steps {
    if (!this.#hasStarted) yield startExtensions();
    this.#hasStarted = true;
    // A filter left out the last row of the feature before.
    if (this.#unrolled && this.#unrolled.place.feature !== feature)
      yield* this.#unreported.gather(undefined, this.#endUnrolled());
    yield* this.#inSpan(work);
  }

  /** The span of a feature lies inside that of its spec. */
  #inSpan(work: () => Steps): Steps {
    return this.#unrolled ? work() : (this.#span ??= new Span((hold) => this.#runSpec(hold))).run(work);
  }

  #spanOf({ feature }: Test): Span | undefined {
    return this.#unrolled?.place.feature === feature ? this.#unrolled.span : this.#span;
  }

  #report(work: () => Steps, span?: Span): Promise<void> {
    const steps = withEscapedErrors(work, (this.#escaped = new Failures()));
    return span ? span.performNear(steps) : perform(steps);
  }

  #unroll(feature: FeatureNode): UnrolledRun {
    return (this.#unrolled ??= new UnrolledRun(within(this.#place, { feature })));
  }

  *#endUnrolled(): Steps {
    const unrolled = this.#unrolled;
    this.#unrolled = undefined;
    if (unrolled) yield unrolled.close();
  }

  *#runSpec(hold: () => Promise<void>): Steps {
    const { shared } = this.#place;
    const scope = new Scope(this.#place);
    let entered = false;
    yield* scope.attempt('sharedInitializer', ({ timeLimit }) =>
      scope.call('the @Shared initialisers', () => shared.initialize(), [], timeLimit),
    );
    if (!scope.failures.any) {
      yield* scope.attempt('spec', ({ timeLimit }) => {
        entered = true;
        return betweenSpecFixtures(new Scope((this.#place = within(this.#place, { timeLimit }))), hold);
      });
    }
    if (!entered && !scope.failures.onlySkips) yield* scope.runFixtures('cleanupSpec');
    if (!entered) yield* scope.release('shared');
    yield* scope.end();
    scope.failures.throwIfAny();
  }
}

function* betweenSpecFixtures(scope: Scope, hold: () => Promise<void>): Steps {
  yield* scope.runFixtures('setupSpec');
  if (!scope.failures.any) yield hold();
  yield* scope.runFixtures('cleanupSpec');
  yield* scope.release('shared');
  yield* scope.end();
  scope.failures.throwIfAny();
}

function* withEscapedErrors(work: () => Steps, escaped: Failures): Steps {
  const failures = new Failures();
  try {
    yield* work();
  } catch (error) {
    failures.add(error);
  }
  // Node tells of a rejection that nothing handles only on its way back to the event loop.
  yield nextTurn();
  failures.addAll(escaped);
  try {
    failures.throwIfAny();
  } catch (error) {
    throw asReported(error);
  }
}
