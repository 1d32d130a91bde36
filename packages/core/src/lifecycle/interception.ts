import { Skip } from '../failures.js';
import { kindOf } from '../model/failure-kind.js';
import type { FeatureModel, InterceptionPoint, IterationModel, SpecModel } from '../model/nodes.js';
import type { Interceptor, Invocation } from './invocation.js';
import type { Place } from './place.js';
import type { Pause } from './watchdog.js';

/** What an interceptor hands on to the step inside it. */
export type Call = Readonly<Pick<Invocation, 'arguments' | 'timeLimit'>>;

/** What an invocation needs of its scope. */
export interface Host {
  readonly place: Place;
  readonly instance: object | undefined;
  readonly hasFailed: boolean;
  readonly timeLimit: number;
  wrappers: Interceptor[] | undefined;
  defer(step: (untimed: Pause) => unknown): void;
  error(message: string): Error;
}

/** What one call of an interceptor gets. Its methods are fields, so that an interceptor can destructure them. */
export class Interception implements Invocation {
  readonly spec: SpecModel;
  readonly feature: FeatureModel | undefined;
  readonly iteration: IterationModel | undefined;
  readonly sharedInstance: object;
  readonly withSample: Invocation['withSample'];
  readonly proceed: () => Promise<void>;
  readonly note: (paragraph: string) => void;
  readonly kindOf = kindOf;
  readonly skip = skip;
  arguments: unknown[];
  timeLimit: number;
  readonly #host: Host;

  constructor(
    host: Host,
    readonly point: InterceptionPoint,
    call: Call,
    proceed: (call: Call) => Promise<void>,
    readonly untimed: Pause,
    notes: string[],
  ) {
    const { spec, feature, iteration, shared, withSample } = host.place;
    this.#host = host;
    this.spec = spec;
    this.feature = feature;
    this.iteration = iteration;
    this.sharedInstance = shared.instance;
    this.withSample = withSample;
    this.arguments = call.arguments;
    this.timeLimit = call.timeLimit;
    this.proceed = () => untimed(() => proceed({ arguments: this.arguments, timeLimit: this.timeLimit }));
    this.note = (paragraph) => void notes.push(paragraph);
  }

  get instance(): object {
    const host = this.#host;
    if (host.instance) return host.instance;
    throw host.error(
      `an interceptor at '${this.point}' asked for the instance where there is none. Intercept 'setup'.`,
    );
  }

  get failed(): boolean {
    return this.#host.hasFailed;
  }

  readonly defer: Invocation['defer'] = (step) => this.#host.defer(step);

  readonly wrap: Invocation['wrap'] = (interceptor) => {
    const { point } = this;
    if (point !== 'initializer') throw this.#host.error(`wrap() was called at '${point}'. Call it at 'initializer'.`);
    (this.#host.wrappers ??= []).push(interceptor);
  };
}

function skip(reason?: string): never {
  throw new Skip(reason);
}
