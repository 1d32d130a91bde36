// Shows the planner of inversify 7 and 8 the overlay's bindings, and watches the real ones in place.
import { WeakList, type Built, type Token, type Undo } from '@specbean/beans';
import { Overlays, bindingBehind, type Overlay } from './internals.js';
import type { Container, Binding, BindingService, Activation, Cache, PlanCache } from './version-7-shapes.js';

const ANCESTRY = Symbol('ancestry');

export const overlays = new Overlays(chainOf);
const originals = new WeakMap<object, BindingService['getNonParentBindings']>();
const watched = new WeakMap<Binding, { cache: Cache; overlay: Overlay }>();
const activations = new WeakMap<Binding, Activation | undefined>();
const plannedAt = new WeakMap<PlanCache, number>();
export const doubts = new Set<() => boolean>();
let generation = 0;
const ancestry: BindingService[] = [];
/** `snapshot()` copies each binding. The adapter knows them all as the first, which leads to the one in use. */
export const families = new WeakMap<
  Binding,
  { readonly first: Binding; current: Binding; readonly copies: WeakList<Binding> }
>();
/** For the function of a watched binding, the user's own. */
const factories = new WeakMap<object, unknown>();
const patched = new WeakSet<object>();
let isCopying = false;
export let planning: Container | undefined;

export function replanAround(lift: Undo): Undo {
  replan();
  return () => {
    lift();
    settleDoubts();
    replan();
  };
}

/** A service does not know its container, so the public methods tell which one is planning. */
export function patchContainer(container: Container): void {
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
export function chainOf(service: BindingService): BindingService[] {
  service.get(ANCESTRY);
  return ancestry.splice(0);
}

export function ownBindings(service: BindingService, token: unknown): Binding[] {
  return storedBindings(service, token).map((current) => {
    const family = families.get(current);
    return family ? Object.assign(family, { current }).first : current;
  });
}

function storedBindings(service: BindingService, token: unknown): Binding[] {
  return [...(originals.get(Object.getPrototypeOf(service) as object)?.call(service, token) ?? [])];
}

export function currentOf(binding: Binding): Binding {
  return families.get(binding)?.current ?? binding;
}

/** The copy gets the user's own functions, and is watched by itself once it is in use. */
function noteCopy(binding: Binding, copy: Binding): void {
  const family = families.get(binding) ?? { first: binding, current: binding, copies: new WeakList<Binding>() };
  families.set(binding, family).set(copy, family);
  family.copies.add(copy);
  if (factories.has(copy.value as object)) Object.assign(copy, { value: factories.get(copy.value as object) });
}

export function instanceOf(binding: Binding): Built {
  const cache = watched.get(binding)?.cache ?? binding.cache;
  return cache?.isRight ? { value: cache.value } : undefined;
}

export function setInstance(binding: Binding, built: Built): void {
  const cache = { isRight: built !== undefined, value: built?.value };
  const before = instanceOf(binding);
  const copies =
    families
      .get(binding)
      ?.copies.items()
      .filter((each) => before && instanceOf(each)?.value === before.value) ?? [];
  for (const each of [binding, ...copies]) Object.assign(watched.get(each) ?? each, { cache });
}

export function hasOwnActivation(binding: Binding): boolean {
  return activations.has(binding) ? activations.get(binding) !== undefined : binding.onActivation !== undefined;
}

export function patchBindingService(prototype: BindingService): void {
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

export function patchPlanCache(prototype: PlanCache): void {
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
