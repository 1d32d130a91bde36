// The private parts of inversify 7 and 8. They keep their plans, and the plans keep the bindings, so the real bindings
// are watched in place.
import { WeakList, allOf, checkMembers, trying } from '@specbean/beans';
import type { AnyClass, BeanSelector, Built, Token, Undo } from '@specbean/beans';
import { INVERSIFY, Overlays, bindingBehind, exactToken } from './internals.js';
import type { Ask, Constraints, Deactivation, Internals, Overlay, Binding as PublicBinding } from './internals.js';

type Options = Partial<Pick<BeanSelector, 'name' | 'tag'>>;

/** The public methods in use, with specbean's tokens. */
interface Container {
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
interface BindingService {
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

type Hook = 'postConstruct' | 'preDestroy';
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
  /** Early versions of 7 know one method of each kind. */
  readonly lifecycle: { [Kind in Hook as `${Kind}MethodNames`]?: Set<PropertyKey> } & {
    [Kind in Hook as `${Kind}MethodName`]?: PropertyKey;
  };
}

export const CLASS_METADATA = '@inversifyjs/core/classMetadataReflectKey';
export const MULTIPLE = 0;
export const UNMANAGED = 2;
const IS_PLUGIN = '@inversifyjs/plugin/isPlugin';
const ANCESTRY = Symbol('ancestry');

const overlays = new Overlays(chainOf);
const originals = new WeakMap<object, BindingService['getNonParentBindings']>();
const watched = new WeakMap<Binding, { cache: Cache; overlay: Overlay }>();
const activations = new WeakMap<Binding, Activation | undefined>();
const plannedAt = new WeakMap<PlanCache, number>();
const doubts = new Set<() => boolean>();
let generation = 0;
const ancestry: BindingService[] = [];
let lastId = 0;
/** `snapshot()` copies each binding. The adapter knows them all as the first, which leads to the one in use. */
const families = new WeakMap<
  Binding,
  { readonly first: Binding; current: Binding; readonly copies: WeakList<Binding> }
>();
/** For the function of a watched binding, the user's own. */
const factories = new WeakMap<object, unknown>();
const patched = new WeakSet<object>();
let isCopying = false;
let planning: Container | undefined;

export function version7(given: object): Internals {
  const container = given as Container;
  const services = servicesOf(container);
  patchBindingService(Object.getPrototypeOf(services.bindingService) as BindingService);
  patchPlanCache(Object.getPrototypeOf(services.planResultCacheService) as PlanCache);
  patchContainer(container);
  const bindsByItself = autobinds(container, services.bindingService);
  const inUse = (binding: Binding): Binding => {
    // After a restore(), looking the token up finds the copy that the container has now.
    if (families.has(binding))
      for (const each of chainOf(services.bindingService)) ownBindings(each, binding.serviceIdentifier);
    return currentOf(binding);
  };
  return {
    chain: () => chainOf(services.bindingService),
    tokens: (service: BindingService) => service.getNonParentBoundServices(),
    own: ownBindings,
    autobinds: (token) => bindsByItself && typeof token === 'function',
    lay: (overlay) => replanAround(overlays.lay(overlay, () => services.bindingService)),
    layEverywhere: (overlay) => replanAround(overlays.lay(overlay)),
    asking: () => planning,
    replanIf: (isNeeded) => void doubts.add(isNeeded),
    constant: constantBinding,
    get: ({ token, name, tag }, isSynchronous) => container[isSynchronous ? 'get' : 'getAsync'](token, { name, tag }),
    getAll: ({ token, name, tag }) => container.getAllAsync(token, { name, tag }),
    resolve: (binding, from = container) => (from as Container).get(exactToken(binding)),
    resolveAsync: (binding) => container.getAllAsync(exactToken(binding)),
    instance: (binding) => instanceOf(inUse(binding)),
    setInstance: (binding, built) => setInstance(inUse(binding), built),
    asks: asksOf,
    isActivated: (binding) =>
      hasOwnActivation(currentOf(binding)) ||
      [...(services.activationService.get(binding.serviceIdentifier) ?? [])].length > 0 ||
      hooksOf(binding, 'postConstruct').length > 0,
    deactivations: (token) => services.deactivationService.get(token) ?? [],
    preDestroyMethods: (binding) => hooksOf(binding, 'preDestroy'),
  };
}

/** The app's container is checked too, since it need not come from the copy of inversify that was probed. */
export function servicesOf(container: object): Services {
  checkMembers(INVERSIFY, 'Container', container, allOf('function', ['register', 'getAllAsync']));
  let services: Services | undefined;
  class Plugin {
    constructor(_container: unknown, context: Services) {
      services = context;
      Reflect.set(this, Symbol.for(IS_PLUGIN), true);
    }
    load(): void {}
  }
  trying(INVERSIFY, `Symbol.for('${IS_PLUGIN}')`, () => (container as Container).register(Plugin));
  const names = ['bindingService', 'activationService', 'deactivationService', 'planResultCacheService'];
  checkMembers(INVERSIFY, 'PluginContext', services, allOf('object', names));
  const { bindingService, activationService, deactivationService, planResultCacheService } = services!;
  checkMembers(INVERSIFY, 'bindingService', bindingService, {
    ...allOf('function', ['get', 'set', 'clone', 'removeAllByServiceId']),
    ...allOf('function', ['getNonParentBindings', 'getNonParentBoundServices']),
  });
  checkMembers(INVERSIFY, 'activationService', activationService, { get: 'function' });
  checkMembers(INVERSIFY, 'deactivationService', deactivationService, { get: 'function' });
  checkMembers(INVERSIFY, 'planResultCacheService', planResultCacheService, allOf('function', ['get', 'clearCache']));
  return services!;
}

function replanAround(lift: Undo): Undo {
  replan();
  return () => {
    lift();
    settleDoubts();
    replan();
  };
}

/** A service does not know its container, so the public methods tell which one is planning. */
function patchContainer(container: Container): void {
  let prototype = Object.getPrototypeOf(container) as object;
  while (!Object.hasOwn(prototype, 'getAllAsync')) prototype = Object.getPrototypeOf(prototype) as object;
  if (patched.has(prototype)) return;
  patched.add(prototype);
  for (const key of ['get', 'getAsync', 'getAll', 'getAllAsync']) {
    const get = Reflect.get(prototype, key) as Function;
    Reflect.set(prototype, key, function (this: Container, ...args: unknown[]): unknown {
      const outer = planning;
      planning = this as Container;
      try {
        return Reflect.apply(get, this, args);
      } finally {
        planning = outer;
      }
    });
  }
}

function replan(): void {
  generation++;
}

function settleDoubts(): void {
  for (const isNeeded of doubts) if (isNeeded()) replan();
  doubts.clear();
}

/** The container's own service first. A service does not show its parent, but asks it for what it lacks. */
function chainOf(service: BindingService): BindingService[] {
  service.get(ANCESTRY);
  return ancestry.splice(0);
}

function ownBindings(service: BindingService, token: unknown): Binding[] {
  return storedBindings(service, token).map((current) => {
    const family = families.get(current);
    return family ? Object.assign(family, { current }).first : current;
  });
}

function storedBindings(service: BindingService, token: unknown): Binding[] {
  return [...(originals.get(Object.getPrototypeOf(service) as object)?.call(service, token) ?? [])];
}

function currentOf(binding: Binding): Binding {
  return families.get(binding)?.current ?? binding;
}

/** The copy gets the user's own functions, and is watched by itself once it is in use. */
function noteCopy(binding: Binding, copy: Binding): void {
  const family = families.get(binding) ?? { first: binding, current: binding, copies: new WeakList<Binding>() };
  families.set(binding, family).set(copy, family);
  family.copies.add(copy);
  if (factories.has(copy.value as object)) Object.assign(copy, { value: factories.get(copy.value as object) });
}

/** Call before any overlay is laid. */
function autobinds(container: Container, service: BindingService): boolean {
  class Probe {}
  try {
    return container.get(Probe) instanceof Probe;
  } catch {
    return false;
  } finally {
    for (const each of chainOf(service)) each.removeAllByServiceId(Probe);
  }
}

function constantBinding(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], give: () => unknown): Binding {
  const cache = {
    isRight: true,
    get value(): unknown {
      return give();
    },
  };
  return { id: --lastId, type: 'ConstantValue', scope: 'Singleton', serviceIdentifier: token, isSatisfiedBy, cache };
}

function instanceOf(binding: Binding): Built {
  const cache = watched.get(binding)?.cache ?? binding.cache;
  return cache?.isRight ? { value: cache.value } : undefined;
}

function setInstance(binding: Binding, built: Built): void {
  const cache = { isRight: built !== undefined, value: built?.value };
  const before = instanceOf(binding);
  const copies =
    families
      .get(binding)
      ?.copies.items()
      .filter((each) => before && instanceOf(each)?.value === before.value) ?? [];
  for (const each of [binding, ...copies]) Object.assign(watched.get(each) ?? each, { cache });
}

function asksOf(binding: Binding): Ask[] | undefined {
  if (binding.type === 'DynamicValue' || binding.type === 'Factory' || binding.type === 'Provider') return undefined;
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

export function hooksOf(binding: Binding, kind: Hook): PropertyKey[] {
  const lifecycle = metadataOf(binding)?.lifecycle;
  const only = lifecycle?.[`${kind}MethodName`];
  return only === undefined ? [...(lifecycle?.[`${kind}MethodNames`] ?? [])] : [only];
}

function hasOwnActivation(binding: Binding): boolean {
  return activations.has(binding) ? activations.get(binding) !== undefined : binding.onActivation !== undefined;
}

export function metadataOf({ implementationType }: Binding): ClassMetadata | undefined {
  const reflect = Reflect as { getOwnMetadata?(key: string, target: object): ClassMetadata | undefined };
  return implementationType && reflect.getOwnMetadata?.(CLASS_METADATA, implementationType);
}

function patchBindingService(prototype: BindingService): void {
  if (originals.has(prototype)) return;
  // oxlint-disable-next-line typescript/unbound-method
  const { getNonParentBindings, set, clone } = prototype;
  originals.set(prototype, getNonParentBindings);
  prototype.getNonParentBindings = function (token) {
    if (token === ANCESTRY) return void ancestry.push(this);
    const overlay = overlays.over(this);
    const exact = bindingBehind(token);
    if (!overlay && !exact) return getNonParentBindings.call(this, token);
    const own = exact ? [exact] : ownBindings(this, token);
    if (overlay) for (const binding of own) watch(currentOf(binding), overlay);
    const shown = (overlay?.show(exact?.serviceIdentifier ?? (token as Token), own, this) ?? own).map(currentOf);
    if (exact)
      return [Object.create(shown[0] ?? currentOf(exact), { isSatisfiedBy: { value: () => true } }) as Binding];
    return shown.length > 0 ? shown : undefined;
  };
  prototype.clone = function () {
    isCopying = true;
    const service = clone.call(this);
    isCopying = false;
    for (const token of this.getNonParentBoundServices()) {
      const copies = storedBindings(service, token);
      for (const binding of storedBindings(this, token))
        noteCopy(
          binding,
          copies.find(({ id }) => id === binding.id)!,
        );
    }
    return service;
  };
  // Autobinding plans a new binding without looking it up.
  prototype.set = function (binding) {
    const overlay = overlays.over(this);
    if (overlay) watch(binding, overlay);
    set.call(this, binding);
    if (!overlay) return;
    overlay.bound(binding.serviceIdentifier, chainOf(this));
    replan();
  };
}

function patchPlanCache(prototype: PlanCache): void {
  if (plannedAt.has(prototype)) return;
  plannedAt.set(prototype, 0);
  for (const key of ['get', 'getByServiceIdentifier'] as const) {
    const original = prototype[key];
    if (!original) continue;
    prototype[key] = function (this: PlanCache, request: unknown): unknown {
      if (doubts.size > 0) settleDoubts();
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
  const isLaid = (): boolean => !isCopying && overlays.has(state.overlay);
  const first = (): Binding => families.get(binding)?.first ?? binding;
  const end = (instance: unknown): unknown => {
    if (instance instanceof Promise) return instance.then(end);
    if (isLaid()) state.overlay.end(first(), instance);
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
        if (state.cache.isRight) state.overlay.reuse(first(), state.cache.value);
        else state.overlay.begin(first());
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
    if (isLaid() && binding.scope !== 'Singleton') state.overlay.begin(first());
    return build(context);
  };
  factories.set(value, build);
  Object.assign(binding, { value });
}
