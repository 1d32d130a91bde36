// Every reach into inversify's private parts. Its public API cannot serve: `rebind` destroys the real singleton and
// drops every binding of the identifier, `restore` brings destroyed objects back, and `onActivation` misses singletons
// that are already built. So no binding is ever added or removed; the container is shown others while it plans.
import {
  unsupported,
  type AnyClass,
  type BeanSelector,
  type Built,
  type InjectionPoint,
  type Token,
} from '@specbean/beans';

type Options = Partial<Pick<BeanSelector, 'name' | 'tag'>>;

/** The public methods in use, with specbean's tokens. */
export interface Container {
  get(token: Token, options?: Options): unknown;
  getAsync(token: Token, options?: Options): Promise<unknown>;
  getAllAsync(token: Token, options?: Options): Promise<unknown[]>;
  register?(plugin: AnyClass): void;
}

export interface Constraints {
  readonly name: PropertyKey | undefined;
  readonly tags: Map<PropertyKey, unknown>;
}

export interface Binding {
  readonly id: number;
  readonly type: string;
  readonly serviceIdentifier: Token;
  readonly scope?: string;
  readonly implementationType?: AnyClass;
  readonly targetServiceIdentifier?: Token;
  readonly value?: unknown;
  readonly factory?: Function;
  readonly metadata?: { readonly arguments: Element[] };
  readonly onActivation?: Activation | undefined;
  readonly onDeactivation?: ((instance: unknown) => unknown) | undefined;
  cache?: Cache;
  isSatisfiedBy(constraints: Constraints & { serviceIdentifier: Token; getAncestor(): undefined }): boolean;
}

/** One dependency that a binding declares. */
export interface Ask extends Constraints {
  readonly token: Token;
  readonly optional: boolean;
  readonly point: InjectionPoint | undefined;
}

/** One container's own bindings. */
export interface BindingService {
  get(token: unknown): Iterable<Binding> | undefined;
  getNonParentBindings(token: unknown): Iterable<Binding> | undefined;
  getNonParentBoundServices(): Iterable<Token>;
  removeAllByServiceId(token: unknown): void;
  set(binding: Binding): void;
}

export interface Services {
  readonly bindingService: BindingService;
  readonly deactivationService: { get(token: Token): Iterable<(instance: unknown) => unknown> | undefined };
  readonly planResultCacheService: PlanCache;
}

/** Told of what happens in a container and in its relatives. */
export interface Overlay {
  readonly services: Services;
  /** The bindings that the planner is to see in place of one container's own. */
  show(token: Token, own: Binding[], service: BindingService): Binding[];
  begin(binding: Binding): void;
  end(binding: Binding, instance: unknown): void;
  reuse(binding: Binding, instance: unknown): void;
}

type Activation = (context: unknown, instance: unknown) => unknown;

interface Cache {
  readonly isRight: boolean;
  readonly value: unknown;
}

interface PlanCache {
  clearCache(): void;
  get(options: unknown): unknown;
  getByServiceIdentifier?(token: unknown): unknown;
}

interface Element extends Constraints {
  readonly kind: number;
  readonly optional: boolean;
  readonly value: Token | { unwrap(): Token };
}

interface ClassMetadata {
  readonly constructorArguments: Element[];
  readonly properties: Map<PropertyKey, Element>;
  readonly lifecycle: Record<'postConstructMethodNames' | 'preDestroyMethodNames', Set<PropertyKey>>;
}

const MULTIPLE = 0;
const UNMANAGED = 2;
const ANCESTRY = Symbol('ancestry');

const overlays: Overlay[] = [];
const originals = new WeakMap<object, BindingService['getNonParentBindings']>();
const watched = new WeakMap<Binding, { cache: Cache; overlay: Overlay }>();
const activations = new WeakMap<Binding, Activation | undefined>();
const exactTokens = new WeakMap<object, Binding>();
const plannedAt = new WeakMap<PlanCache, number>();
let generation = 0;
let ancestry: BindingService[] = [];
let lastId = 0;

export function servicesOf(container: Container): Services {
  let services: Services | undefined;
  class Plugin {
    constructor(_container: unknown, context: Services) {
      services = context;
      Reflect.set(this, Symbol.for('@inversifyjs/plugin/isPlugin'), true);
    }
    load(): void {}
  }
  container.register?.(Plugin);
  if (typeof services?.bindingService?.getNonParentBindings !== 'function' || !services.planResultCacheService) {
    throw unsupported('inversify', '8', 'binding service');
  }
  patchBindingService(Object.getPrototypeOf(services.bindingService) as BindingService);
  patchPlanCache(Object.getPrototypeOf(services.planResultCacheService) as PlanCache);
  return services;
}

export function lay(overlay: Overlay): () => void {
  overlays.push(overlay);
  replan();
  return () => {
    overlays.splice(overlays.lastIndexOf(overlay), 1);
    replan();
  };
}

/** Makes every container plan anew, also children and parents that cannot be reached from here. */
export function replan(): void {
  generation++;
}

/** The container's own service first. A service does not show its parent, but asks it for what it lacks. */
export function chainOf(service: BindingService): BindingService[] {
  ancestry = [];
  service.get(ANCESTRY);
  return ancestry;
}

export function ownBindings(service: BindingService, token: unknown): Binding[] {
  return [...(originals.get(Object.getPrototypeOf(service) as object)?.call(service, token) ?? [])];
}

/** Call before any overlay is laid. */
export function autobinds(service: BindingService): boolean {
  class Probe {}
  const bound = service.get(Probe) !== undefined;
  for (const each of chainOf(service)) each.removeAllByServiceId(Probe);
  return bound;
}

/** A token that resolves this very binding, whatever its constraints. */
export function exactToken(binding: Binding): AnyClass {
  const token = class {};
  exactTokens.set(token, binding);
  Object.defineProperty(token, 'name', {
    value: String(Reflect.get(Object(binding.serviceIdentifier), 'name') ?? 'binding'),
  });
  return token;
}

/** A binding that hands out what `give` returns, with no activation. */
export function constantBinding(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], give: () => unknown): Binding {
  const cache = {
    isRight: true,
    get value(): unknown {
      return give();
    },
  };
  return { id: --lastId, type: 'ConstantValue', scope: 'Singleton', serviceIdentifier: token, isSatisfiedBy, cache };
}

export function instanceOf(binding: Binding): Built {
  const cache = watched.get(binding)?.cache ?? binding.cache;
  return cache?.isRight ? { value: cache.value } : undefined;
}

export function setInstance(binding: Binding, built: Built): void {
  const cache = { isRight: built !== undefined, value: built?.value };
  Object.assign(watched.get(binding) ?? binding, { cache });
}

/** Undefined for a binding whose function asks the container by itself. */
export function asksOf(binding: Binding): Ask[] | undefined {
  if (binding.type === 'DynamicValue' || binding.type === 'Factory') return undefined;
  const metadata = metadataOf(binding);
  const owner = binding.implementationType ?? binding.factory;
  const parameters = metadata?.constructorArguments ?? binding.metadata?.arguments ?? [];
  return [...parameters.entries(), ...(metadata?.properties ?? [])]
    .filter(([, element]) => element?.value !== undefined && element.kind !== UNMANAGED)
    .map(([member, { value, name, tags, optional, kind }]) => ({
      token: typeof value === 'object' ? value.unwrap() : value,
      name,
      tags,
      optional: optional || kind === MULTIPLE,
      point: owner && { owner, member, isList: kind === MULTIPLE },
    }));
}

export function hooksOf(binding: Binding, kind: 'postConstruct' | 'preDestroy'): PropertyKey[] {
  return [...(metadataOf(binding)?.lifecycle[`${kind}MethodNames`] ?? [])];
}

export function hasOwnActivation(binding: Binding): boolean {
  return activations.has(binding) ? activations.get(binding) !== undefined : binding.onActivation !== undefined;
}

function metadataOf({ implementationType }: Binding): ClassMetadata | undefined {
  const reflect = Reflect as { getOwnMetadata?(key: string, target: object): ClassMetadata | undefined };
  return (
    implementationType && reflect.getOwnMetadata?.('@inversifyjs/core/classMetadataReflectKey', implementationType)
  );
}

function overlayOf(service: BindingService): Overlay | undefined {
  return overlays.findLast(({ services: { bindingService: ours } }) => {
    return ours === service || chainOf(service).includes(ours) || chainOf(ours).includes(service);
  });
}

function patchBindingService(prototype: BindingService): void {
  if (originals.has(prototype)) return;
  // oxlint-disable-next-line typescript/unbound-method
  const { getNonParentBindings, set } = prototype;
  originals.set(prototype, getNonParentBindings);
  prototype.getNonParentBindings = function (token) {
    if (token === ANCESTRY) return void ancestry.push(this);
    const overlay = overlayOf(this);
    const exact = exactTokens.get(token as object);
    if (!overlay && !exact) return getNonParentBindings.call(this, token);
    const own = exact ? [exact] : ownBindings(this, token);
    if (overlay) for (const binding of own) watch(binding, overlay);
    const shown = overlay?.show(exact?.serviceIdentifier ?? (token as Token), own, this) ?? own;
    if (exact) return [Object.create(shown[0] ?? exact, { isSatisfiedBy: { value: () => true } }) as Binding];
    return shown.length > 0 ? shown : undefined;
  };
  // Autobinding plans a new binding without looking it up.
  prototype.set = function (binding) {
    const overlay = overlayOf(this);
    if (overlay) watch(binding, overlay);
    set.call(this, binding);
    if (overlay) replan();
  };
}

function patchPlanCache(prototype: PlanCache): void {
  if (plannedAt.has(prototype)) return;
  plannedAt.set(prototype, 0);
  for (const key of ['get', 'getByServiceIdentifier'] as const) {
    const original = prototype[key];
    if (!original) continue;
    prototype[key] = function (this: PlanCache, request: unknown): unknown {
      if (plannedAt.get(this) !== generation) this.clearCache();
      plannedAt.set(this, generation);
      return original.call(this, request);
    };
  }
}

/** A singleton's cache is read before it is built and written after; any other instance passes its activation. */
function watch(binding: Binding, overlay: Overlay): void {
  const known = watched.get(binding);
  if (known) return void (known.overlay = overlay);
  if (!binding.cache) return;
  const state = { cache: binding.cache, overlay };
  const isLaid = (): boolean => overlays.includes(state.overlay);
  const end = (instance: unknown): unknown => {
    if (instance instanceof Promise) return instance.then(end);
    if (isLaid()) state.overlay.end(binding, instance);
    return instance;
  };
  const activate: Activation = (context, instance) => {
    const own = activations.get(binding);
    return end(own ? own(context, instance) : instance);
  };
  watched.set(binding, state);
  activations.set(binding, binding.onActivation);
  Object.defineProperties(binding, {
    cache: {
      get(): Cache {
        if (!isLaid() || binding.scope !== 'Singleton') return state.cache;
        if (state.cache.isRight) state.overlay.reuse(binding, state.cache.value);
        else state.overlay.begin(binding);
        return state.cache;
      },
      set(cache: Cache): void {
        state.cache = cache;
        if (cache.isRight && !(cache.value instanceof Promise)) end(cache.value);
      },
    },
    onActivation: {
      get: () => (isLaid() && binding.scope !== 'Singleton' ? activate : activations.get(binding)),
      set(own: Activation | undefined): void {
        activations.set(binding, own);
      },
    },
  });
  if (binding.type !== 'DynamicValue') return;
  const build = binding.value as (context: unknown) => unknown;
  const value = (context: unknown): unknown => {
    if (isLaid() && binding.scope !== 'Singleton') state.overlay.begin(binding);
    return build(context);
  };
  Object.assign(binding, { value });
}
