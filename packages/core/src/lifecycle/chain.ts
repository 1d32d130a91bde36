import { Failures, Skip, withNote } from '../failures.js';
import type { InterceptionPoint } from '../model/nodes.js';
import { awaited, failing, perform, type Steps } from '../steps.js';
import { Interception, type Call, type Host } from './interception.js';
import type { Interceptor } from './invocation.js';
import { TimedStep } from './timed-step.js';
import type { Pause } from './watchdog.js';

/** The step inside the interceptors of a point. */
export type Body = (call: Call) => Steps;

/** Runs the body inside the interceptors, of which the first is the outermost. */
export function intercept(
  host: Host,
  point: InterceptionPoint,
  chain: readonly Interceptor[],
  call: Call,
  body: Body,
): Steps {
  try {
    return chain.length === 0 ? body(call) : new Link(host, point, chain, body).run(call);
  } catch (error) {
    return failing(error);
  }
}

export function isTeardown(point: InterceptionPoint): boolean {
  return point === 'cleanup' || point === 'cleanupSpec';
}

/** One call of the first interceptor of a chain. It sees to it that the interceptor keeps the rules of proceeding. */
class Link {
  /** What it has begun by proceeding, until that ends. */
  #running: Promise<void>[] = [];
  readonly #notes: string[] = [];
  #hasProceeded = false;
  #hasReturned = false;

  constructor(
    private readonly host: Host,
    private readonly point: InterceptionPoint,
    private readonly chain: readonly Interceptor[],
    private readonly body: Body,
  ) {}

  *run(call: Call): Steps {
    const { host, point } = this;
    const failures = new Failures();
    const step = new TimedStep(host, this.#what, isTeardown(point) ? 'teardown' : 'interceptor', host.timeLimit);
    yield* failures.gather(
      undefined,
      host.place.watchdog.watch(step, ({ pause }) => this.#call(call, pause)),
    );
    this.#hasReturned = true;
    if (!failures.any && this.#running.length > 0) failures.add(this.#broke('did not await proceed(). Await it.'));
    if (!failures.any && !this.#hasProceeded) {
      failures.add(this.#broke('ended without proceeding. Await invocation.proceed(), or call skip().'));
    }
    for (const run of this.#running) yield* failures.gather(undefined, awaited(run));
    if (!this.#hasProceeded && isTeardown(point)) yield* failures.gather(undefined, this.#inner(call));
    try {
      failures.throwIfAny();
    } catch (error) {
      throw this.#notes.length === 0 || error instanceof Skip ? error : withNote(error, this.#notes.join('\n\n'));
    }
  }

  get #what(): string {
    return `an interceptor at '${this.point}'`;
  }

  #call(call: Call, pause: Pause): unknown {
    const interceptor = this.chain[0]!;
    const proceed = (given: Call): Promise<void> => this.#proceed(given);
    return interceptor(new Interception(this.host, this.point, call, proceed, pause, this.#notes));
  }

  /** It gives a new promise also where the step ends at once: the callbacks that the step has left run meanwhile. */
  #proceed(call: Call): Promise<void> {
    if (this.#hasReturned) return Promise.reject(this.#broke('called proceed() after it had ended. Await it.'));
    this.#hasProceeded = true;
    const run = perform(this.#inner(call));
    const ended = (): void => void (this.#running = this.#running.filter((each) => each !== run));
    this.#running.push(run);
    run.then(ended, ended);
    return run;
  }

  #inner(call: Call): Steps {
    return intercept(this.host, this.point, this.chain.slice(1), call, this.body);
  }

  #broke(rule: string): Error {
    return this.host.error(`${this.#what} ${rule}`);
  }
}
