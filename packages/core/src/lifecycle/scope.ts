import { Failures, Skip } from '../failures.js';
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
  readonly feature?: FeatureNode;
  readonly iteration?: IterationModel;
}

type Body = (args: unknown[]) => Promise<void>;

/** The run of a spec, a feature or an iteration: it runs steps through their interceptors and gathers the failures. */
export class Scope {
  readonly failures = new Failures();
  readonly #deferred: ((untimed: Pause) => unknown)[] = [];
  #ended = false;
  instance: object | undefined;

  constructor(readonly place: Place) {
    if (!place.iteration) this.instance = place.shared.instance;
  }

  /** Runs a step inside the interceptors of its point, and notes its failure. */
  attempt(point: InterceptionPoint, body: Body, args: unknown[] = []): Promise<void> {
    const interceptors = (this.place.feature ?? this.place.spec).interceptorsAt(point);
    return this.failures.attempt(undefined, () => this.#proceed(point, interceptors, args, body));
  }

  /** Setup stops at the first failure. Cleanup runs subclass first, and every method of it. */
  runFixtures(name: FixtureNode['name']): Promise<void> {
    const fixtures = this.place.spec.fixtures.filter((fixture) => fixture.name === name);
    return this.attempt(name, async (args) => {
      const failures = new Failures();
      for (const fixture of isTeardown(name) ? fixtures.toReversed() : fixtures) {
        const call: Body = (given) => this.call(`${name}()`, fixture.method, given, isTeardown(name));
        await failures.attempt(`${name}()`, () => this.#proceed(name, fixture.interceptorsAt(name), args, call));
        if (failures.any && !isTeardown(name)) break;
      }
      failures.throwIfAny();
    });
  }

  /** Calls the user's code on the instance, under the time limit. */
  call(what: string, method: Method, args: unknown[] = [], teardown = false): Promise<void> {
    return this.place.watchdog.run(this.#step(what, teardown), () => method.apply(this.instance, args));
  }

  async release(fields: readonly FieldNode[]): Promise<void> {
    const { instance } = this;
    if (!instance) return;
    for (const field of fields.toReversed()) {
      for (const release of field.releases) {
        const what = `the cleanup of ${field.name}`;
        await this.failures.attempt(what, () => this.call(what, () => release(field.read(instance)), [], true));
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

  async #proceed(point: InterceptionPoint, chain: readonly Interceptor[], args: unknown[], body: Body): Promise<void> {
    const [interceptor, ...inner] = chain;
    if (!interceptor) return body(args);
    const what = `an interceptor at '${point}'`;
    const failures = new Failures();
    const running = new Set<Promise<void>>();
    let proceeded = false;
    let returned = false;
    const proceed = (given: unknown[]): Promise<void> => {
      if (returned) return Promise.reject(this.#error(`${what} called proceed() after it had ended. Await it.`));
      proceeded = true;
      const run = this.#proceed(point, inner, given, body);
      running.add(run);
      return run.finally(() => running.delete(run));
    };
    await failures.attempt(undefined, () =>
      this.place.watchdog.run(this.#step(what, isTeardown(point)), (pause) =>
        interceptor(this.#invocation(point, args, proceed, pause)),
      ),
    );
    returned = true;
    if (!failures.any && running.size > 0) failures.add(this.#error(`${what} did not await proceed(). Await it.`));
    if (!failures.any && !proceeded) {
      failures.add(this.#error(`${what} ended without proceeding. Await invocation.proceed(), or call skip().`));
    }
    for (const run of running) await failures.attempt(undefined, () => run);
    if (!proceeded && isTeardown(point))
      await failures.attempt(undefined, () => this.#proceed(point, inner, args, body));
    failures.throwIfAny();
  }

  #invocation(
    point: InterceptionPoint,
    args: unknown[],
    proceed: (args: unknown[]) => Promise<void>,
    pause: Pause,
  ): Invocation {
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
      arguments: args,
      proceed: () => pause(() => proceed(invocation.arguments)),
      skip: (reason) => {
        throw new Skip(reason);
      },
      defer: (step) => {
        if (this.#ended) throw this.#error('defer() was called after the end, so the step would never run.');
        this.#deferred.push(step);
      },
      untimed: pause,
      withSample,
    };
    return invocation;
  }

  #step(what: string, teardown: boolean): Step {
    const mend = 'Look for a promise that never settles, or raise the time limit.';
    return { teardown, timedOut: (limit) => this.#error(`${what} timed out after ${limit} ms. ${mend}`) };
  }

  #error(message: string): Error {
    return (this.place.feature ?? this.place.spec).error(message);
  }
}

function isTeardown(point: InterceptionPoint): boolean {
  return point === 'cleanup' || point === 'cleanupSpec';
}
