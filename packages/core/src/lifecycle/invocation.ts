import type { FailureKind } from '../model/failure-kind.js';
import type { FeatureModel, InterceptionPoint, IterationModel, SpecModel } from '../model/nodes.js';

/** Wraps a step of the lifecycle. It must await `invocation.proceed()`, skip, or throw. */
export type Interceptor = (invocation: Invocation) => unknown;

/** One step of the lifecycle, as an interceptor sees it. */
export interface Invocation {
  readonly point: InterceptionPoint;
  readonly spec: SpecModel;
  /** Undefined at the points of the spec as a whole. */
  readonly feature: FeatureModel | undefined;
  readonly iteration: IterationModel | undefined;
  /**
   * The iteration's instance of the spec, which exists once `initializer` has proceeded. At the points of the spec
   * as a whole and at `feature`, the same as `sharedInstance`.
   */
  readonly instance: object;
  /** The `this` of `setupSpec`: it has only the shared fields. */
  readonly sharedInstance: object;
  /** What the feature or fixture method is called with. Change it before proceeding. */
  arguments: unknown[];
  /** The time limit of the step inside, in milliseconds; 0 is none. Change it before proceeding. */
  timeLimit: number;
  /** Whether the iteration, feature or spec has failed; a skip is no failure. Read it in a deferred step. */
  readonly failed: boolean;
  /** Runs the inner interceptors and the step, and rejects with their failure. */
  proceed(): Promise<void>;
  /** Tells what `proceed` rejected with. Throw a `'skip'`, a `'misuse'` and a `'teardown'` on as they are. */
  kindOf(error: unknown): FailureKind;
  /** Adds a paragraph to the failure, if this interceptor ends with one. */
  note(paragraph: string): void;
  /** Ends the iteration, feature or spec as skipped. Its teardown still runs. */
  skip(reason?: string): never;
  /** Runs `step` when the iteration, feature or spec ends, after its cleanup and whatever failed. Last in, first out. */
  defer(step: (untimed: Invocation['untimed']) => unknown): void;
  /**
   * At `initializer` only: puts an interceptor around all that follows on the new instance, from `setup` to the
   * release of its fields. The first one added is the outermost.
   */
  wrap(interceptor: Interceptor): void;
  /** Awaits work that has a time limit of its own, without counting it against the test's. */
  untimed<T>(work: () => Promise<T>): Promise<T>;
  /**
   * For an extension that needs what a field's initialiser gives before any iteration has begun. The first call of
   * `sample` makes a spare instance, on which no fixture runs; its fields are released when `work` ends.
   */
  withSample<T>(work: (sample: () => object) => Promise<T>): Promise<T>;
}
