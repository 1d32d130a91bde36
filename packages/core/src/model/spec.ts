import { dataOf } from '../data/directives.js';
import type { Interceptor } from '../lifecycle/invocation.js';
import { FEATURE_POINTS, SPEC_POINTS } from './nodes.js';
import type {
  About,
  AboutSpec,
  AnyClass,
  BlockModel,
  FeatureModel,
  FieldModel,
  FixtureModel,
  FixtureName,
  InterceptionPoint,
  ModelNode,
  SpecModel,
} from './nodes.js';
import { errorAt, type Site } from './spec-error.js';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

const NO_INTERCEPTORS: readonly Interceptor[] = [];

abstract class Node implements ModelNode {
  abstract readonly name: string;
  /** How messages name it. */
  abstract readonly title: string;
  site: Site | undefined;

  error(message: string, options?: ErrorOptions): Error {
    return errorAt(this.site, `${this.title}: ${message}`, options);
  }
}

abstract class InterceptedNode extends Node {
  protected abstract readonly points: readonly string[];
  #interceptors: Map<InterceptionPoint, readonly Interceptor[]> | undefined;

  intercept(point: InterceptionPoint, interceptor: Interceptor): void {
    if (!this.points.includes(point)) {
      throw this.error(`it has no interception point '${point}'. Use one of: ${this.points.join(', ')}.`);
    }
    if (typeof interceptor !== 'function') throw this.error(`the '${point}' interceptor is not a function.`);
    (this.#interceptors ??= new Map()).set(point, [...(this.#interceptors.get(point) ?? []), interceptor]);
  }

  interceptorsAt(point: InterceptionPoint): readonly Interceptor[] {
    return this.#interceptors?.get(point) ?? NO_INTERCEPTORS;
  }

  get hasInterceptors(): boolean {
    return this.#interceptors !== undefined;
  }

  isIntercepted(point: InterceptionPoint): boolean {
    return this.interceptorsAt(point).length > 0;
  }
}

abstract class SkippableNode extends InterceptedNode {
  skipped: { readonly reason: string | undefined } | undefined;
  protected isExcluded = false;

  get isSkipped(): boolean {
    return this.skipped !== undefined;
  }

  get excluded(): boolean {
    return this.isExcluded;
  }

  skip(reason?: string): void {
    this.skipped ??= { reason };
  }

  exclude(): void {
    this.isExcluded = true;
  }
}

export class SpecNode extends SkippableNode implements SpecModel {
  protected readonly points = SPEC_POINTS;
  readonly name: string;
  readonly title: string;
  readonly features: FeatureNode[] = [];
  readonly fixtures: FixtureNode[] = [];
  readonly fields: FieldNode[] = [];
  /** Why the spec cannot run. Each of its features fails with these. */
  readonly problems: unknown[] = [];
  readonly about: AboutSpec = { tags: new Set(), links: [], issues: [], subjects: [] };
  isOrdered = false;
  #afterVisits: (() => void)[] | undefined = [];

  constructor(readonly type: AnyClass) {
    super();
    this.name = this.title = type.name || 'An anonymous spec';
  }

  fixturesNamed(name: FixtureName): readonly FixtureNode[] {
    return this.fixtures.length === 0 ? this.fixtures : this.fixtures.filter((fixture) => fixture.name === name);
  }

  keepOrder(): void {
    this.isOrdered = true;
  }

  afterVisits(step: () => void): void {
    if (this.#afterVisits) this.#afterVisits.push(step);
    else step();
  }

  endVisits(): void {
    const steps = this.#afterVisits ?? [];
    this.#afterVisits = undefined;
    for (const step of steps) {
      try {
        step();
      } catch (error) {
        this.problems.push(error);
      }
    }
  }
}

export class FeatureNode extends SkippableNode implements FeatureModel {
  protected readonly points = FEATURE_POINTS;
  readonly about: About = { tags: new Set(), links: [], issues: [] };
  hasData = false;
  readonly title: string;

  constructor(
    readonly spec: SpecNode,
    readonly name: string,
    readonly blocks: readonly BlockModel[],
  ) {
    super();
    this.title = `${spec.name} '${name}'`;
    this.site = spec.site;
  }

  override get excluded(): boolean {
    const { features, isOrdered } = this.spec;
    return isOrdered ? features.slice(features.indexOf(this)).every((each) => each.isExcluded) : this.isExcluded;
  }

  /** Whether an iteration is an instance and a call, with nothing around them. */
  get isBare(): boolean {
    const { spec } = this;
    return !this.hasInterceptors && !spec.hasInterceptors && spec.fixtures.length + spec.fields.length === 0;
  }

  get isRolledUp(): boolean {
    return this.hasData && (dataOf(this).unroll ?? dataOf(this.spec).unroll)?.rollUp === true;
  }

  rollUp(): void {
    dataOf(this).unroll = { rollUp: true };
  }

  override interceptorsAt(point: InterceptionPoint): readonly Interceptor[] {
    const own = super.interceptorsAt(point);
    return own.length === 0 ? this.spec.interceptorsAt(point) : [...this.spec.interceptorsAt(point), ...own];
  }
}

export class FixtureNode extends InterceptedNode implements FixtureModel {
  protected readonly points: readonly string[];
  readonly title: string;

  constructor(
    readonly spec: SpecNode,
    readonly name: FixtureName,
    readonly method: Method,
    readonly owner: AnyClass,
  ) {
    super();
    this.points = [name];
    this.title = `${spec.name}.${name}()`;
    this.site = spec.site;
  }
}

export class FieldNode extends Node implements FieldModel {
  readonly title: string;
  readonly releases: ((value: unknown) => unknown)[] = [];
  shared = false;
  sharedInitializer: Method | undefined;
  earlyValue: ((instance: object) => unknown) | undefined;

  constructor(
    readonly spec: SpecNode,
    readonly name: string,
    private readonly findClass: () => AnyClass | undefined,
  ) {
    super();
    this.title = `${spec.name}.${name}`;
  }

  get declaredClass(): AnyClass | undefined {
    return this.findClass();
  }

  read(instance: object): unknown {
    return Reflect.get(instance, this.name);
  }

  write(instance: object, value: unknown): void {
    (instance as Record<string, unknown>)[this.name] = value;
  }

  onRelease(release: (value: unknown) => unknown): void {
    this.releases.push(release);
  }

  onEarlyRead(give: (instance: object) => unknown): void {
    this.earlyValue = give;
  }
}
