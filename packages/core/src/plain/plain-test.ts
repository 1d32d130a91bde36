import { abandonErrand, currentSession, refuseAbandoned, runErrand, type Errand } from '@specbean/mock';
import { startExtensions } from '../config/global-extensions.js';
import { asReported } from '../config/traces.js';
import { Failures, Skip, asError } from '../failures.js';
import { runIteration, withSample } from '../lifecycle/iteration.js';
import { within, type Place } from '../lifecycle/place.js';
import { Scope } from '../lifecycle/scope.js';
import { SharedFields } from '../lifecycle/shared-fields.js';
import { Watchdog } from '../lifecycle/watchdog.js';
import { errorAt } from '../model/spec-error.js';
import { awaited, perform, performApart } from '../steps.js';
import type { TestGroup } from './group.js';
import { featureOf, type StandingIn } from './group-spec.js';

/** Undefined for a pass. */
export type Verdict = { readonly error: unknown } | undefined;

interface Signal<T> {
  readonly promise: Promise<T>;
  give(this: void, value: T): void;
}

let running: PlainTest | undefined;

/**
 * A runner's own test as an iteration. The iteration waits at its feature method while the runner runs the test, and
 * again before its teardown while the runner runs the user's hooks. The time limits are the runner's.
 */
export class PlainTest {
  static readonly #steps: StandingIn = {
    method: () => running!.#awaitBody(),
    around: (invocation) => running!.#awaitHooks(invocation.proceed()),
  };

  readonly #setUp = signal<Verdict>();
  readonly #body = signal<Verdict>();
  readonly #verdict = signal<Verdict>();
  readonly #hooks = signal<void>();
  readonly #errand: Errand = {};
  #lifecycle: Promise<Verdict> | undefined;
  #refusal: Verdict;
  #hasBody = false;
  #isVerified = false;
  #hasEnded = false;

  /** @param groups those that the test is in, outermost first. */
  constructor(
    private readonly groups: readonly TestGroup[],
    private readonly name: string,
  ) {}

  /** Throws why the group cannot be used now, if it cannot. */
  static refuseOutside(group: TestGroup, what: string): void {
    refuseAbandoned(what);
    if (running?.groups.includes(group)) return running.#throwRefusal();
    throw new Error(
      `${what} was called while no test of its ${group.name} was running. Beans are swapped for one test at a time: ` +
        'call it in a test, in an afterEach, or in a beforeEach that is declared after it. ' +
        'Concurrent tests cannot use it.',
    );
  }

  /** Gives the failure of the set-up, which is the test's failure. */
  async begin(isConcurrent = false): Promise<Verdict> {
    if (isConcurrent || running) return (this.#refusal = { error: this.concurrency() });
    running = this as PlainTest;
    this.#lifecycle = verdictOf(this.#run());
    return (this.#refusal = await Promise.race([this.#setUp.promise, this.#lifecycle]));
  }

  /** The hooks before the test have run, and its function is about to. */
  start(): void {
    this.#throwRefusal();
    currentSession()?.enterTest();
  }

  /** Calls the test's function. What that leaves running when the runner gives it up cannot reach a later test. */
  call<T>(body: () => T): T {
    this.#hasBody = true;
    return runErrand(this.#errand, body);
  }

  /** Takes the outcome of the test's function. Gives it back with hints, or else gives that of the interactions. */
  async verify(body: Verdict): Promise<Verdict> {
    if (this.#refusal || this.#hasEnded) return body;
    this.#isVerified = true;
    this.#body.give(body);
    return this.#verdict.promise;
  }

  /** In place of `verify`, for a test that did not pass and whose error the runner has taken: what may be its cause. */
  async hints(): Promise<string> {
    const verdict = await this.verify({ error: new Error('') });
    return asError(verdict?.error).message.trim();
  }

  /**
   * Restores the beans, and gives the failures that are not told yet.
   * @param hasPassed by the runner's account. Then the interactions are verified, if they have not been.
   */
  async end(hasPassed: boolean): Promise<Verdict> {
    const failures = new Failures();
    const untold = hasPassed && !this.#isVerified ? (this.#refusal ?? (await this.verify(undefined))) : undefined;
    if (untold) failures.add(untold.error);
    this.#hasEnded = true;
    this.#body.give({ error: new Skip() });
    this.#hooks.give();
    const teardown = await this.#lifecycle;
    if (running === this) running = undefined;
    if (this.#hasBody && !this.#isVerified) {
      abandonErrand(this.#errand, new Error(`The test '${this.name}' was given up before it had ended.`));
    }
    if (teardown && !this.#refusal) failures.add(teardown.error);
    return verdictOf(Promise.resolve().then(() => failures.throwIfAny()));
  }

  concurrency(): Error {
    const { name, site } = this.#innermost;
    return errorAt(
      site,
      `${name}: '${this.name}' is a concurrent test, and an app's beans can be swapped for only one test at a time. ` +
        'Run the tests of this block one after the other, and spread files over workers instead.',
    );
  }

  get #innermost(): TestGroup {
    return this.groups.at(-1)!;
  }

  #throwRefusal(): void {
    if (this.#refusal) throw this.#refusal.error;
  }

  async #run(): Promise<void> {
    await startExtensions();
    const feature = featureOf(this.groups, this.#innermost, PlainTest.#steps);
    const { spec } = feature;
    const place: Place = {
      spec,
      shared: new SharedFields(spec),
      watchdog: new Watchdog(0),
      withSample: (work) => withSample(place, work),
    };
    const iteration = { name: this.name, index: 0, data: {} };
    const scope = new Scope(place);
    const inner = within(place, { feature, iteration });
    await perform(scope.attempt('spec', () => awaited(performApart(runIteration(inner, [])))));
    await perform(scope.end());
    scope.failures.throwIfAny();
  }

  async #awaitBody(): Promise<void> {
    this.#setUp.give(undefined);
    const failure = await this.#body.promise;
    if (failure) throw failure.error;
  }

  async #awaitHooks(feature: Promise<void>): Promise<void> {
    this.#verdict.give(await verdictOf(feature));
    await this.#hooks.promise;
  }
}

function verdictOf(work: Promise<void>): Promise<Verdict> {
  return work.then(
    () => undefined,
    (error: unknown) => ({ error: asReported(error) }),
  );
}

function signal<T>(): Signal<T> {
  let give!: (value: T) => void;
  return { promise: new Promise<T>((resolve) => (give = resolve)), give };
}
