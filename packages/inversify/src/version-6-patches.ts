// Shows the planner of inversify 6 the overlay's bindings, and tells the overlay what is built.
import { WeakList, type Token } from '@specbean/beans';
import { Overlays, bindingBehind, type Binding, type Overlay } from './internals.js';
import type { Lookup, Container, RealBinding } from './version-6-shapes.js';
import { views, requests, aliasSources, View, ownBindings, constraintsIn } from './version-6-view.js';

export const overlays = new Overlays(chainOf);
const patched = new WeakSet<object>();
const standIns = new WeakMap<Binding, RealBinding>();

export let planning: Container | undefined;

export function chainOf(container: Container): Container[] {
  return container.parent ? [container, ...chainOf(container.parent)] : [container];
}

function patchBinding(prototype: { clone(this: RealBinding): RealBinding }): void {
  // oxlint-disable-next-line typescript/unbound-method
  const { clone } = prototype;
  prototype.clone = function () {
    const copy = clone.call(this);
    const view = views.get(this);
    if (!view) return copy;
    views.set(copy, view);
    (view.copies ??= new WeakList()).add(copy);
    return copy;
  };
}

export function patch(prototype: Container): void {
  if (patched.has(prototype)) return;
  const probe = new (prototype.constructor as new () => Container)();
  probe.bind('alias').toService('target');
  const [alias] = probe._bindingDictionary._map.get('alias') ?? [];
  aliasSources.add(String(alias?.dynamicValue));
  patched.add(prototype);
  patchBinding(Object.getPrototypeOf(alias) as Parameters<typeof patchBinding>[0]);
  // oxlint-disable-next-line typescript/unbound-method
  const { _get, bind, isBound, isCurrentBound, isBoundTagged } = prototype;
  prototype._get = function (args) {
    const overlay = overlays.over(this);
    const get = (): unknown => _get.call(this, args);
    return overlay || bindingBehind(args.serviceIdentifier) ? getUnder(overlay, this, get) : get();
  };
  prototype.bind = function (token) {
    overlays.over(this)?.bound(token, chainOf(this));
    return bind.call(this, token);
  };
  prototype.isBound = function (token) {
    return isBound.call(this, token) || overlays.over(this)?.isReplaced(token) === true;
  };
  prototype.isCurrentBound = function (token) {
    return isCurrentBound.call(this, token) || (!isBound.call(this, token) && this.isBound(token));
  };
  prototype.isBoundTagged = function (token, key, value) {
    const asked = constraintsIn([{ key, value }]);
    return isBoundTagged.call(this, token, key, value) || overlays.over(this)?.isReplaced(token, asked) === true;
  };
}

/** A middleware for one `get` learns when the planning ends. Whatever runs after that meets the real dictionaries. */
function getUnder(overlay: Overlay | undefined, container: Container, get: () => unknown): unknown {
  const usersOwn = container._middleware;
  let result: unknown;
  container._middleware = (args) => {
    container._middleware = usersOwn;
    const undo = chainOf(container).map((each) => showViews(overlay, each));
    const outer = planning;
    planning = container;
    undo.push(() => (planning = outer));
    const hide = (): void => undo.splice(0).forEach((step) => step());
    const contextInterceptor = (context: unknown): unknown => (hide(), args.contextInterceptor(context));
    try {
      result = (usersOwn ?? container._planAndResolve())({ ...args, contextInterceptor });
    } finally {
      hide();
    }
    // inversify refuses a middleware that returns nothing.
    return usersOwn ? result : true;
  };
  get();
  return result;
}

function showViews(overlay: Overlay | undefined, container: Container): () => void {
  const dictionary = container._bindingDictionary;
  const get = (token: Token): RealBinding[] => {
    const exact = bindingBehind(token);
    const own = exact ? [exact] : ownBindings(container, token);
    const shown = overlay?.show(exact?.serviceIdentifier ?? token, own, container) ?? own;
    return (exact ? shown.slice(0, 1) : shown).map((each) => standIns.get(each) ?? watched(each as View, overlay));
  };
  const hasKey = (token: Token): boolean => get(token).length > 0;
  container._bindingDictionary = Object.assign(Object.create(dictionary) as Lookup<RealBinding>, { get, hasKey });
  return () => void (container._bindingDictionary = dictionary);
}

/** A singleton's flag is read before it is built and written after; any other instance passes its activation. */
function watched(view: View, overlay: Overlay | undefined): RealBinding {
  const { real } = view;
  if (!overlay || view.onlyPassesOn) return real;
  const end = (instance: unknown): unknown => {
    if (instance instanceof Promise) return instance.then(end);
    if (overlays.has(overlay)) overlay.end(view, instance);
    return instance;
  };
  const singleton = {
    get activated(): boolean {
      if (real.activated) overlay.reuse(view, real.cache);
      else overlay.begin(view);
      return real.activated;
    },
    set activated(activated: boolean) {
      real.activated = activated;
      // A promise has put its value in the cache by then, or the container has reported its failure.
      if (activated && real.cache instanceof Promise) real.cache.then(end, () => {});
      else if (activated) end(real.cache);
    },
    get cache(): unknown {
      return real.cache;
    },
    set cache(cache: unknown) {
      real.cache = cache;
    },
  };
  const { dynamicValue, onActivation } = real;
  const scoped = {
    onActivation: (context: unknown, instance: unknown) =>
      end(onActivation ? onActivation(context, instance) : instance),
    dynamicValue: dynamicValue && ((context: unknown) => (overlay.begin(view), dynamicValue(context))),
  };
  return Object.setPrototypeOf(real.scope === 'Singleton' ? singleton : scoped, real) as RealBinding;
}

/** It is a singleton that is built already. The planner reads its cache too, but only the resolver its flag. */
export function constant(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], give: () => unknown): Binding {
  const binding = { type: 'ConstantValue', scope: 'Singleton', serviceIdentifier: token, isSatisfiedBy };
  let value: unknown = null;
  standIns.set(binding, {
    ...binding,
    // The resolver takes a cached null for none, and then asks this.
    type: 'DynamicValue',
    dynamicValue: () => null,
    implementationType: null,
    onActivation: null,
    onDeactivation: null,
    get activated(): boolean {
      value = give();
      return true;
    },
    set activated(_activated) {},
    get cache(): unknown {
      return value;
    },
    set cache(_cache) {},
    constraint(request) {
      const asked = {
        ...constraintsIn(request.target.metadata),
        serviceIdentifier: token,
        getAncestor: () => undefined,
      };
      requests.set(asked, request);
      return isSatisfiedBy(asked);
    },
  });
  return binding;
}
