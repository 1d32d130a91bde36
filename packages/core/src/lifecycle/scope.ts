import { currentSession, isInteractionError } from '@specbean/mock';
import { Failures } from '../failures.js';
import { kindOf } from '../model/failure-kind.js';
import type { InterceptionPoint } from '../model/nodes.js';
import type { FeatureNode, FieldNode, FixtureNode, Method, SpecNode } from '../model/spec.js';
import { NO_STEPS, andThen, type Steps } from '../steps.js';
import { intercept, isTeardown, type Body } from './chain.js';
import type { Call, Host } from './interception.js';
import type { Interceptor } from './invocation.js';
import { within, type Place } from './place.js';
import { afterMicrotasks } from './turns.js';
import { TimedStep } from './timed-step.js';
import type { Pause } from './watchdog.js';

/** The run of a spec, a feature or an iteration: it runs steps through their interceptors and gathers the failures. */
export class Scope<At extends Place = Place> implements Host {
  readonly failures = new Failures();
  wrappers: Interceptor[] | undefined;
  #deferred: ((untimed: Pause) => unknown)[] | undefined;
  #ended = false;
  instance: object | undefined;

  constructor(readonly place: At) {
    if (!place.iteration) this.instance = place.shared.instance;
  }

  get hasFailed(): boolean {
    return this.failures.any && !this.failures.onlySkips;
  }

  get timeLimit(): number {
    return this.place.timeLimit ?? this.place.watchdog.limit;
  }

  /** Runs a step inside the interceptors of its point, and notes its failure. */
  attempt(point: InterceptionPoint, body: Body, args: unknown[] = [], chain = this.#node.interceptorsAt(point)): Steps {
    const call = { arguments: args, timeLimit: this.timeLimit };
    if (point === 'featureMethod' && chain.length > 0) return this.#attemptFeature(chain, call, body);
    return this.failures.gather(undefined, intercept(this, point, chain, call, body));
  }

  isIntercepted(point: InterceptionPoint): boolean {
    return this.#node.isIntercepted(point);
  }

  /** A scope on the same instance, whose failures are its own. */
  inner(timeLimit: number): Scope<At> {
    const inner = new Scope<At>(within(this.place, { timeLimit }));
    inner.instance = this.instance;
    return inner;
  }

  /** Setup stops at the first failure. Cleanup runs subclass first, and every method of it. */
  runFixtures(name: FixtureNode['name']): Steps {
    const fixtures = this.place.spec.fixturesNamed(name);
    if (fixtures.length === 0 && !this.isIntercepted(name)) return NO_STEPS;
    return this.attempt(name, (call) => this.#runEach(name, fixtures, call));
  }

  /** Calls the user's code on the instance, under the time limit. */
  call(what: string, method: Method, args: unknown[] = [], timeLimit = this.timeLimit): Steps {
    const step = new TimedStep(this, what, 'call', timeLimit);
    return this.place.watchdog.watch(step, () => method.apply(this.instance, args));
  }

  /** Likewise, for code that tidies up. */
  callTeardown(what: string, method: Method, args: unknown[] = [], timeLimit = this.timeLimit): Steps {
    const step = new TimedStep(this, what, 'teardown', timeLimit);
    return this.place.watchdog.watch(step, () => method.apply(this.instance, args));
  }

  /** Releases the shared fields, or the others. */
  release(fields: 'shared' | 'own'): Steps {
    const { instance } = this;
    let due: FieldNode[] | undefined;
    for (const field of this.place.spec.fields) {
      if (field.releases.length > 0 && field.shared === (fields === 'shared')) (due ??= []).unshift(field);
    }
    return instance && due ? this.#releaseEach(instance, due) : NO_STEPS;
  }

  defer(step: (untimed: Pause) => unknown): void {
    if (this.#ended) throw this.error('defer() was called after the end, so the step would never run.');
    (this.#deferred ??= []).push(step);
  }

  /** Runs what interceptors deferred. */
  end(): Steps {
    for (let step = this.#deferred?.pop(); step; step = this.#deferred?.pop()) {
      const running = this.#runDeferred(step);
      if (running !== NO_STEPS) return andThen(running, () => this.end());
    }
    this.#ended = true;
    return NO_STEPS;
  }

  error(message: string): Error {
    return this.#node.error(message);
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

  #runDeferred(deferred: (untimed: Pause) => unknown): Steps {
    const step = new TimedStep(this, 'a deferred step', 'teardown', this.timeLimit);
    return this.failures.gather(
      'teardown',
      this.place.watchdog.watch(step, ({ pause }) => deferred(pause)),
    );
  }

  *#runEach(name: FixtureNode['name'], fixtures: readonly FixtureNode[], call: Call): Steps {
    const failures = new Failures();
    const teardown = isTeardown(name);
    const what = `${name}()`;
    for (const fixture of teardown ? fixtures.toReversed() : fixtures) {
      const { method } = fixture;
      const body: Body = ({ arguments: args, timeLimit }) =>
        withFollowers(this[teardown ? 'callTeardown' : 'call'](what, method, args, timeLimit));
      yield* failures.gather(what, intercept(this, name, fixture.interceptorsAt(name), call, body));
      if (failures.any && !teardown) break;
    }
    failures.throwIfAny();
  }

  /** A call too many is told again when the session closes, unless an interceptor has excused the feature for it. */
  *#attemptFeature(chain: readonly Interceptor[], call: Call, body: Body): Steps {
    const last: LastTry = {};
    const { failures } = this;
    const watched: Body = (given) => noteFailure(last, body(given));
    yield* failures.gather(undefined, intercept(this, 'featureMethod', chain, call, watched));
    if (!last.failure || !(failures.any ? failures.onlySkips : isInteractionError(last.failure.error))) return;
    for (const error of takeWrongCalls()) if (kindOf(error) !== 'assertion') failures.add(error);
  }

  get #node(): FeatureNode | SpecNode {
    return this.place.feature ?? this.place.spec;
  }
}

function* withFollowers(call: Steps): Steps {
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
