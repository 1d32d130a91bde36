// The objects of inversify 7 and 8, as far as the adapter uses them.
import type { AnyClass, BeanSelector, Token } from '@specbean/beans';
import type { Constraints, Deactivation, Binding as PublicBinding } from './internals.js';

type Options = Partial<Pick<BeanSelector, 'name' | 'tag'>>;

/** The public methods in use, with specbean's tokens. */
export interface Container {
  get(token: Token, options?: Options): unknown;
  getAsync(token: Token, options?: Options): Promise<unknown>;
  getAllAsync(token: Token, options?: Options): Promise<unknown[]>;
  register(plugin: AnyClass): void;
}

export interface Binding extends PublicBinding {
  readonly id?: number;
  readonly factory?: Function;
  readonly metadata?: { readonly arguments: Element[] };
  readonly onActivation?: Activation | undefined;
  cache?: Cache;
}

/** One container's own bindings. */
export interface BindingService {
  get(token: unknown): Iterable<Binding> | undefined;
  getNonParentBindings(token: unknown): Iterable<Binding> | undefined;
  getNonParentBoundServices(): Iterable<Token>;
  removeAllByServiceId(token: unknown): void;
  set(binding: Binding): void;
  clone(): BindingService;
}

export interface Services {
  readonly bindingService: BindingService;
  readonly activationService: { get(token: Token): Iterable<Activation> | undefined };
  readonly deactivationService: { get(token: Token): Iterable<Deactivation> | undefined };
  readonly planResultCacheService: PlanCache;
}

export type Hook = 'postConstruct' | 'preDestroy';
export type Activation = (context: unknown, instance: unknown) => unknown;

export interface Cache {
  readonly isRight: boolean;
  readonly value: unknown;
}

export interface PlanCache {
  clearCache(): void;
  get(options: unknown): unknown;
  getByServiceIdentifier?(token: unknown): unknown;
}

interface Element extends Constraints {
  readonly kind: number;
  readonly optional: boolean;
  readonly value: Token | { unwrap(): Token };
}

export interface ClassMetadata {
  readonly constructorArguments: Element[];
  readonly properties: Map<PropertyKey, Element>;
  /** Early versions of 7 know one method of each kind. */
  readonly lifecycle: { [Kind in Hook as `${Kind}MethodNames`]?: Set<PropertyKey> } & {
    [Kind in Hook as `${Kind}MethodName`]?: PropertyKey;
  };
}
