import { Failures } from '../failures.js';
import type { FeatureNode, SpecNode } from '../model/spec.js';
import { runIteration, withSample } from './iteration.js';
import { Scope, type Place } from './scope.js';
import { SharedFields } from './shared-fields.js';
import { Span } from './span.js';
import { Watchdog } from './watchdog.js';

/** One run of a spec. It begins with the first feature that the runner asks for. */
export class SpecRun {
  readonly #place: Place;
  #span: Span | undefined;
  #escaped = new Failures();

  /** @param timeLimit for each method and interceptor, in milliseconds; 0 is none. */
  constructor(spec: SpecNode, timeLimit: number) {
    this.#place = {
      spec,
      shared: new SharedFields(spec),
      watchdog: new Watchdog(timeLimit),
      withSample: (work) => withSample(this.#place, work),
    };
  }

  /** Rejects with the feature's failures, or with a `Skip`. All its teardown has ended by then. */
  runFeature(feature: FeatureNode): Promise<void> {
    return this.#report(() => (this.#span ??= new Span((hold) => this.#runSpec(hold))).run(() => this.#run(feature)));
  }

  /** Runs the spec's teardown, and rejects with its failures. */
  close(): Promise<void> {
    return this.#report(async () => this.#span?.close());
  }

  /** Takes an error that no step caught, such as one thrown in a timer. */
  interrupt(error: unknown): void {
    this.#escaped.add(error);
    this.#place.watchdog.interrupt(error);
  }

  async #report(work: () => Promise<void>): Promise<void> {
    const failures = (this.#escaped = new Failures());
    await failures.attempt(undefined, work);
    failures.throwIfAny();
  }

  async #run(feature: FeatureNode): Promise<void> {
    const scope = new Scope({ ...this.#place, feature });
    const iteration = { name: feature.name, index: 0 };
    await scope.attempt('feature', () => runIteration({ ...this.#place, feature, iteration }, []));
    await scope.end();
    scope.failures.throwIfAny();
  }

  async #runSpec(hold: () => Promise<void>): Promise<void> {
    const { shared } = this.#place;
    const scope = new Scope(this.#place);
    let entered = false;
    await scope.attempt('sharedInitializer', () => scope.call('the @Shared initialisers', () => shared.initialize()));
    if (!scope.failures.any) {
      await scope.attempt('spec', async () => {
        const inner = new Scope(this.#place);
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
