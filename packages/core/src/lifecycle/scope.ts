import { currentSession, isInteractionError } from '@specbean/mock';
import { Failures, Skip, withNote } from '../failures.js';
import { asTimeout, kindOf } from '../model/failure-kind.js';
import type { InterceptionPoint, IterationModel } from '../model/nodes.js';
import type { FeatureNode, FieldNode, FixtureNode, Method, SpecNode } from '../model/spec.js';
import type { Interceptor, Invocation } from './invocation.js';
import type { SharedFields } from './shared-fields.js';
import type { Pause, Step, Watchdog } from './watchdog.js';

/** What a scope belongs to. */
export interface Place {
  readonly spec: SpecNode;
  readonly shared: SharedFields;
  readonly watchdog: Watchdog;
  readonly withSample: Invocation['withSample'];
  /** Where an outer interceptor has changed the runner's. */
  readonly timeLimit?: number;
  readonly feature?: FeatureNode;
  readonly iteration?: IterationModel;
}

/** What an interceptor hands on to the step inside it. */
export type Call = Readonly<Pick<Invocation, 'arguments' | 'timeLimit'>>;

type Body = (call: Call) => Promise<void>;

/** The run of a spec, a feature or an iteration: it runs steps through their interceptors and gathers the failures. */
export class Scope {
  readonly failures = new Failures();
  readonly wrappers: Interceptor[] = [];
  readonly #deferred: ((untimed: Pause) => unknown)[] = [];
  #ended = false;
  instance: object | undefined;

  constructor(readonly place: Place) {
    if (!place.iteration) this.instance = place.shared.instance;
  }

  /** Runs a step inside the interceptors of its point, and notes its failure. */
  attempt(
    point: InterceptionPoint,
    body: Body,
    args: unknown[] = [],
    chain = this.#interceptorsAt(point),
  ): Promise<void> {
    const call = { arguments: args, timeLimit: this.#timeLimit };
    if (point === 'featureMethod' && chain.length > 0) return this.#attemptFeature(chain, call, body);
    return this.failures.attempt(undefined, () => this.#proceed(point, chain, call, body));
  }

  /** A scope on the same instance, whose failures are its own. */
  inner(timeLimit: number): Scope {
    return Object.assign(new Scope({ ...this.place, timeLimit }), { instance: this.instance });
  }

  /** Setup stops at the first failure. Cleanup runs subclass first, and every method of it. */
  runFixtures(name: FixtureNode['name']): Promise<void> {
    const fixtures = this.place.spec.fixtures.filter((fixture) => fixture.name === name);
    const teardown = isTeardown(name);
    return this.attempt(name, async (call) => {
      const failures = new Failures();
      for (const fixture of teardown ? fixtures.toReversed() : fixtures) {
        const body: Body = (given) => this.call(`${name}()`, fixture.method, { ...given, teardown });
        await failures.attempt(`${name}()`, () => this.#proceed(name, fixture.interceptorsAt(name), call, body));
        if (failures.any && !teardown) break;
      }
      failures.throwIfAny();
    });
  }

  /** Calls the user's code on the instance, under the time limit. */
  call(what: string, method: Method, call: Partial<Call> & { teardown?: boolean } = {}): Promise<void> {
    const step = this.#step(what, call.teardown === true, call.timeLimit);
    const timedOut: Step['timedOut'] = call.teardown ? step.timedOut : (limit) => asTimeout(step.timedOut(limit));
    return this.place.watchdog.run({ ...step, timedOut }, () => method.apply(this.instance, call.arguments ?? []));
  }

  async release(fields: readonly FieldNode[]): Promise<void> {
    const { instance } = this;
    if (!instance) return;
    for (const field of fields.toReversed()) {
      for (const release of field.releases) {
        const what = `the cleanup of ${field.name}`;
        await this.failures.attempt(what, () =>
          this.call(what, () => release(field.read(instance)), { teardown: true }),
        );
      }
    }
  }

  /** Runs what interceptors deferred. */
  async end(): Promise<void> {
    for (let step = this.#deferred.pop(); step; step = this.#deferred.pop()) {
      await this.failures.attempt('teardown', () => this.place.watchdog.run(this.#step('a deferred step', true), step));
    }
    this.#ended = true;
  }

  /** A call too many is told again when the session closes, unless an interceptor has excused the feature for it. */
  async #attemptFeature(chain: readonly Interceptor[], call: Call, body: Body): Promise<void> {
    let last: { readonly error: unknown } | undefined;
    const watched: Body = (given) => {
      last = undefined;
      return body(given).catch((error: unknown) => {
        last = { error };
        throw error;
      });
    };
    const { failures } = this;
    await failures.attempt(undefined, () => this.#proceed('featureMethod', chain, call, watched));
    if (!last || !(failures.any ? failures.onlySkips : isInteractionError(last.error))) return;
    for (const error of takeWrongCalls()) if (kindOf(error) !== 'assertion') failures.add(error);
  }

  async #proceed(point: InterceptionPoint, chain: readonly Interceptor[], call: Call, body: Body): Promise<void> {
    const [interceptor, ...inner] = chain;
    if (!interceptor) return body(call);
    const what = `an interceptor at '${point}'`;
    const failures = new Failures();
    const running = new Set<Promise<void>>();
    const notes: string[] = [];
    let proceeded = false;
    let returned = false;
    const proceed = (given: Call): Promise<void> => {
      if (returned) return Promise.reject(this.#error(`${what} called proceed() after it had ended. Await it.`));
      proceeded = true;
      const run = this.#proceed(point, inner, given, body);
      running.add(run);
      return run.finally(() => running.delete(run));
    };
    const intercept = (pause: Pause): unknown => interceptor(this.#invocation(point, call, proceed, pause, notes));
    await failures.attempt(undefined, () => this.place.watchdog.run(this.#step(what, isTeardown(point)), intercept));
    returned = true;
    if (!failures.any && running.size > 0) failures.add(this.#error(`${what} did not await proceed(). Await it.`));
    if (!failures.any && !proceeded) {
      failures.add(this.#error(`${what} ended without proceeding. Await invocation.proceed(), or call skip().`));
    }
    for (const run of running) await failures.attempt(undefined, () => run);
    if (!proceeded && isTeardown(point))
      await failures.attempt(undefined, () => this.#proceed(point, inner, call, body));
    try {
      failures.throwIfAny();
    } catch (error) {
      throw notes.length === 0 || error instanceof Skip ? error : withNote(error, notes.join('\n\n'));
    }
  }

  #invocation(point: InterceptionPoint, call: Call, proceed: Body, pause: Pause, notes: string[]): Invocation {
    const { failures } = this;
    const { spec, feature, iteration, shared, withSample } = this.place;
    const instance = (): object => {
      if (this.instance) return this.instance;
      throw this.#error(`an interceptor at '${point}' asked for the instance where there is none. Intercept 'setup'.`);
    };
    const invocation: Invocation = {
      point,
      spec,
      feature,
      iteration,
      get instance() {
        return instance();
      },
      sharedInstance: shared.instance,
      ...call,
      get failed() {
        return failures.any && !failures.onlySkips;
      },
      kindOf,
      note: (paragraph) => void notes.push(paragraph),
      proceed: () => pause(() => proceed({ arguments: invocation.arguments, timeLimit: invocation.timeLimit })),
      skip: (reason) => {
        throw new Skip(reason);
      },
      defer: (step) => {
        if (this.#ended) throw this.#error('defer() was called after the end, so the step would never run.');
        this.#deferred.push(step);
      },
      wrap: (interceptor) => {
        if (point !== 'initializer') throw this.#error(`wrap() was called at '${point}'. Call it at 'initializer'.`);
        this.wrappers.push(interceptor);
      },
      untimed: pause,
      withSample,
    };
    return invocation;
  }

  #interceptorsAt(point: InterceptionPoint): readonly Interceptor[] {
    return (this.place.feature ?? this.place.spec).interceptorsAt(point);
  }

  get #timeLimit(): number {
    return this.place.timeLimit ?? this.place.watchdog.limit;
  }

  #step(what: string, teardown: boolean, limit = this.#timeLimit): Step {
    const mend = 'Look for a promise that never settles, or raise the time limit.';
    return { teardown, limit, timedOut: () => this.#error(`${what} timed out after ${limit} ms. ${mend}`) };
  }

  #error(message: string): Error {
    return (this.place.feature ?? this.place.spec).error(message);
  }
}

/** Verification throws the wrong calls one by one, and only then tells of those that are missing. */
function* takeWrongCalls(): Generator<unknown> {
  for (;;) {
    try {
      return currentSession()?.verify();
    } catch (error) {
      if (isInteractionError(error) && error.name === 'TooFewCallsError') return;
      yield error;
      if (!isInteractionError(error)) return;
    }
  }
}

function isTeardown(point: InterceptionPoint): boolean {
  return point === 'cleanup' || point === 'cleanupSpec';
}
