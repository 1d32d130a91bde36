import { currentSession, isInteractionError } from '@specbean/mock';
import { Failures, Skip, withNote } from '../failures.js';
import { asTimeout, kindOf } from '../model/failure-kind.js';
import type { InterceptionPoint } from '../model/nodes.js';
import type { FieldNode, FixtureNode, Method } from '../model/spec.js';
import { NO_STEPS, awaited, perform, type Steps } from '../steps.js';
import { Interception, type Call, type Host } from './interception.js';
import type { Interceptor } from './invocation.js';
import { within, type Place } from './place.js';
import { afterMicrotasks, type Pause, type Step } from './watchdog.js';

type Body = (call: Call) => Steps;

/** The run of a spec, a feature or an iteration: it runs steps through their interceptors and gathers the failures. */
export class Scope<At extends Place = Place> implements Host {
  readonly failures = new Failures();
  readonly wrappers: Interceptor[] = [];
  readonly #deferred: ((untimed: Pause) => unknown)[] = [];
  #ended = false;
  instance: object | undefined;

  constructor(readonly place: At) {
    if (!place.iteration) this.instance = place.shared.instance;
  }

  get hasFailed(): boolean {
    return this.failures.any && !this.failures.onlySkips;
  }

  /** Runs a step inside the interceptors of its point, and notes its failure. */
  attempt(point: InterceptionPoint, body: Body, args: unknown[] = [], chain = this.#interceptorsAt(point)): Steps {
    const call = { arguments: args, timeLimit: this.#timeLimit };
    if (point === 'featureMethod' && chain.length > 0) return this.#attemptFeature(chain, call, body);
    return this.failures.gather(undefined, this.#proceed(point, chain, call, body));
  }

  isIntercepted(point: InterceptionPoint): boolean {
    return this.#interceptorsAt(point).length > 0;
  }

  /** A scope on the same instance, whose failures are its own. */
  inner(timeLimit: number): Scope<At> {
    const inner = new Scope<At>(within(this.place, { timeLimit }));
    inner.instance = this.instance;
    return inner;
  }

  /** Setup stops at the first failure. Cleanup runs subclass first, and every method of it. */
  runFixtures(name: FixtureNode['name']): Steps {
    const fixtures = this.place.spec.fixtures.filter((fixture) => fixture.name === name);
    if (fixtures.length === 0 && !this.isIntercepted(name)) return NO_STEPS;
    return this.attempt(name, (call) => this.#runEach(name, fixtures, call));
  }

  /** Calls the user's code on the instance, under the time limit. */
  call(what: string, method: Method, call: Partial<Call> = {}): Steps {
    const step = this.#step(what, false, call.timeLimit, asTimeout);
    return this.place.watchdog.watch(step, () => method.apply(this.instance, call.arguments ?? []));
  }

  /** Likewise, for code that tidies up. */
  callTeardown(what: string, method: Method, call: Partial<Call> = {}): Steps {
    const step = this.#step(what, true, call.timeLimit);
    return this.place.watchdog.watch(step, () => method.apply(this.instance, call.arguments ?? []));
  }

  /** Releases the shared fields, or the others. */
  release(fields: 'shared' | 'own'): Steps {
    const { instance } = this;
    const isDue = ({ shared, releases }: FieldNode): boolean => releases.length > 0 && shared === (fields === 'shared');
    const due = this.place.spec.fields.filter(isDue);
    return instance && due.length > 0 ? this.#releaseEach(instance, due.reverse()) : NO_STEPS;
  }

  defer(step: (untimed: Pause) => unknown): void {
    if (this.#ended) throw this.error('defer() was called after the end, so the step would never run.');
    this.#deferred.push(step);
  }

  /** Runs what interceptors deferred. */
  end(): Steps {
    if (this.#deferred.length > 0) return this.#runDeferred();
    this.#ended = true;
    return NO_STEPS;
  }

  error(message: string): Error {
    return (this.place.feature ?? this.place.spec).error(message);
  }

  *#releaseEach(instance: object, fields: FieldNode[]): Steps {
    for (const field of fields) {
      for (const release of field.releases) {
        const what = `the cleanup of ${field.name}`;
        const releasing = this.callTeardown(what, () => release(field.read(instance)));
        yield* this.failures.gather(what, releasing);
      }
    }
  }

  *#runDeferred(): Steps {
    for (let step = this.#deferred.pop(); step; step = this.#deferred.pop()) {
      yield* this.failures.gather('teardown', this.place.watchdog.watch(this.#step('a deferred step', true), step));
    }
    this.#ended = true;
  }

  *#runEach(name: FixtureNode['name'], fixtures: FixtureNode[], call: Call): Steps {
    const failures = new Failures();
    const teardown = isTeardown(name);
    const what = `${name}()`;
    for (const fixture of teardown ? fixtures.toReversed() : fixtures) {
      const { method } = fixture;
      const body: Body = (given) =>
        withFollowers(teardown ? this.callTeardown(what, method, given) : this.call(what, method, given));
      yield* failures.gather(what, this.#proceed(name, fixture.interceptorsAt(name), call, body));
      if (failures.any && !teardown) break;
    }
    failures.throwIfAny();
  }

  /** A call too many is told again when the session closes, unless an interceptor has excused the feature for it. */
  *#attemptFeature(chain: readonly Interceptor[], call: Call, body: Body): Steps {
    const last: LastTry = {};
    const { failures } = this;
    const watched: Body = (given) => noteFailure(last, body(given));
    yield* failures.gather(undefined, this.#proceed('featureMethod', chain, call, watched));
    if (!last.failure || !(failures.any ? failures.onlySkips : isInteractionError(last.failure.error))) return;
    for (const error of takeWrongCalls()) if (kindOf(error) !== 'assertion') failures.add(error);
  }

  #proceed(point: InterceptionPoint, chain: readonly Interceptor[], call: Call, body: Body): Steps {
    return chain.length === 0 ? body(call) : this.#intercept(point, chain, call, body);
  }

  *#intercept(point: InterceptionPoint, chain: readonly Interceptor[], call: Call, body: Body): Steps {
    const interceptor = chain[0]!;
    const inner = chain.slice(1);
    const what = `an interceptor at '${point}'`;
    const failures = new Failures();
    let running: Promise<void>[] = [];
    const notes: string[] = [];
    let proceeded = false;
    let returned = false;
    const proceed = (given: Call): Promise<void> => {
      if (returned) return Promise.reject(this.error(`${what} called proceed() after it had ended. Await it.`));
      proceeded = true;
      const run = perform(this.#proceed(point, inner, given, body));
      const ended = (): void => void (running = running.filter((each) => each !== run));
      running.push(run);
      run.then(ended, ended);
      return run;
    };
    const intercept = (pause: Pause): unknown =>
      interceptor(new Interception(this, point, call, proceed, pause, notes));
    yield* failures.gather(undefined, this.place.watchdog.watch(this.#step(what, isTeardown(point)), intercept));
    returned = true;
    if (!failures.any && running.length > 0) failures.add(this.error(`${what} did not await proceed(). Await it.`));
    if (!failures.any && !proceeded) {
      failures.add(this.error(`${what} ended without proceeding. Await invocation.proceed(), or call skip().`));
    }
    for (const run of running) yield* failures.gather(undefined, awaited(run));
    if (!proceeded && isTeardown(point)) yield* failures.gather(undefined, this.#proceed(point, inner, call, body));
    try {
      failures.throwIfAny();
    } catch (error) {
      throw notes.length === 0 || error instanceof Skip ? error : withNote(error, notes.join('\n\n'));
    }
  }

  #interceptorsAt(point: InterceptionPoint): readonly Interceptor[] {
    return (this.place.feature ?? this.place.spec).interceptorsAt(point);
  }

  get #timeLimit(): number {
    return this.place.timeLimit ?? this.place.watchdog.limit;
  }

  #step(what: string, teardown: boolean, limit = this.#timeLimit, mark?: (error: Error) => Error): Step {
    const timedOut = (): Error => {
      const mend = 'Look for a promise that never settles, or raise the time limit.';
      const error = this.error(`${what} timed out after ${limit} ms. ${mend}`);
      return mark ? mark(error) : error;
    };
    return { teardown, limit, timedOut };
  }
}

/**
 * Calls a feature or a fixture, and lets the promise callbacks that it left behind follow it before the next step
 * does. So a call that it did not await still meets this iteration's mocks, and not a restored bean.
 */
export function* withFollowers(call: Steps): Steps {
  try {
    yield* call;
  } finally {
    yield afterMicrotasks();
  }
}

interface LastTry {
  failure?: { readonly error: unknown } | undefined;
}

function* noteFailure(last: LastTry, steps: Steps): Steps {
  last.failure = undefined;
  try {
    yield* steps;
  } catch (error) {
    last.failure = { error };
    throw error;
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
