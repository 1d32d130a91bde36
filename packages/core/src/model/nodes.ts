import type { Interceptor } from '../lifecycle/invocation.js';

/** Any class, also an abstract one or one with a private constructor. */
export type AnyClass<T = unknown> = Function & { readonly prototype: T };

export const FIXTURE_NAMES = ['setupSpec', 'setup', 'cleanup', 'cleanupSpec'] as const;
export const FEATURE_POINTS = ['feature', 'iteration', 'initializer', 'setup', 'featureMethod', 'cleanup'] as const;
export const SPEC_POINTS = ['sharedInitializer', 'spec', 'setupSpec', ...FEATURE_POINTS, 'cleanupSpec'] as const;

export type FixtureName = (typeof FIXTURE_NAMES)[number];

/** A step of the lifecycle that an interceptor can wrap. */
export type InterceptionPoint = (typeof SPEC_POINTS)[number];

/** What every part of a spec's model has. */
export interface ModelNode {
  readonly name: string;
  /** Makes an error that names the spec and this part of it, and whose stack leads to its declaration. */
  error(message: string, options?: ErrorOptions): Error;
}

/** What directives tell about a spec or a feature, for filters and the report. */
export interface About {
  readonly tags: Set<string>;
  readonly links: string[];
  readonly issues: string[];
}

export interface AboutSpec extends About {
  title?: string;
  narrative?: string;
  readonly subjects: string[];
}

/** A spec class, with all that it inherits. */
export interface SpecModel extends ModelNode {
  readonly about: AboutSpec;
  readonly type: AnyClass;
  /** In running order: those of a base class first. */
  readonly features: readonly FeatureModel[];
  /** Those of a base class first. */
  readonly fixtures: readonly FixtureModel[];
  /** The fields that carry a decorator, in declared order. */
  readonly fields: readonly FieldModel[];
  /** Wraps a step of the spec, or of each of its features. The first one added is the outermost. */
  intercept(point: InterceptionPoint, interceptor: Interceptor): void;
  readonly isSkipped: boolean;
  /** Reports every feature as skipped. */
  skip(reason?: string): void;
  /** Leaves the spec out of the run and of its reports. */
  exclude(): void;
  /** Keeps the features in declared order, whatever the run order, and excludes none before one that stays. */
  keepOrder(): void;
  /** Runs `step` once all the directives of the spec have visited it. */
  afterVisits(step: () => void): void;
}

/** A feature method. */
export interface FeatureModel extends ModelNode {
  readonly spec: SpecModel;
  readonly about: About;
  /** It runs once for each row of a `@Where`. */
  readonly hasData: boolean;
  /** Its rows are reported as one test, so its `feature` interceptors see their failures. */
  readonly isRolledUp: boolean;
  readonly isSkipped: boolean;
  /** The labelled blocks of its body; none for a plain `@Feature` method. */
  readonly blocks: readonly BlockModel[];
  /** Wraps a step of this feature, inside the spec's interceptors. */
  intercept(point: (typeof FEATURE_POINTS)[number], interceptor: Interceptor): void;
  /** Reports the feature as skipped. */
  skip(reason?: string): void;
  /** Leaves the feature out of the run and of its reports. */
  exclude(): void;
  /** Reports its rows as one test, as `@Rollup` does. */
  rollUp(): void;
}

/** A labelled block of a feature. */
export interface BlockModel {
  readonly kind: string;
  /** Its description, and that of each `and:` after it. */
  readonly descriptions: readonly string[];
}

/** One class's `setup`, `cleanup`, `setupSpec` or `cleanupSpec` method. */
export interface FixtureModel extends ModelNode {
  readonly name: FixtureName;
  readonly spec: SpecModel;
  /** Wraps this one method. The point is the fixture's own name. */
  intercept(point: FixtureName, interceptor: Interceptor): void;
}

/** A field that carries a decorator. */
export interface FieldModel extends ModelNode {
  readonly spec: SpecModel;
  readonly shared: boolean;
  /** The class that the field is declared as, where the compiler told it. */
  readonly declaredClass: AnyClass | undefined;
  read(instance: object): unknown;
  write(instance: object, value: unknown): void;
  /**
   * Hands the field's value to `release` when its instance ends: after `cleanup()`, or `cleanupSpec()` for a shared
   * field. The last declared field goes first.
   */
  onRelease(release: (value: unknown) => unknown): void;
  /**
   * For a field that the directive fills later. Where another field's initialiser reads it while it is empty, it gets
   * what `give` returns; throw there to refuse that. For a shared field, only shared initialisers count.
   */
  onEarlyRead(give: (instance: object) => unknown): void;
}

/** One run of a feature. */
export interface IterationModel {
  readonly name: string;
  readonly index: number;
  /** Its row; empty for a feature without data. */
  readonly data: Readonly<Record<string, unknown>>;
}
