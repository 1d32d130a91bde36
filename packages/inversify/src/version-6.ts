// The private parts of inversify 6. It plans anew for each `get`, from a dictionary of bindings, so the planner is given
// a dictionary of views, and the real bindings stay as they are.
import { SpecError, WeakList, allOf, checkMembers } from '@specbean/beans';
import type { AnyClass, BeanSelector, Built, Token } from '@specbean/beans';
import { INVERSIFY, Overlays, bindingBehind, exactToken } from './internals.js';
import type { Ask, Binding, Constraints, Deactivation, Internals, Overlay } from './internals.js';

type Activation = (context: unknown, instance: unknown) => unknown;
type Tag = { readonly key: PropertyKey; readonly value: unknown };
type Next = (args: { contextInterceptor(context: unknown): unknown }) => unknown;

interface Lookup<T> {
  readonly _map: Map<unknown, T[]>;
}

export interface Container {
  readonly parent: Container | null;
  readonly options: { readonly autoBindInjectable?: boolean };
  readonly _activations: Lookup<Activation>;
  readonly _deactivations: Lookup<Deactivation>;
  readonly _metadataReader: {
    getConstructorMetadata(type: unknown): {
      compilerGeneratedMetadata: unknown[] | undefined;
      userGeneratedMetadata: Record<string, Tag[]>;
    };
    getPropertiesMetadata(type: unknown): Record<string | symbol, Tag[]>;
  };
  _bindingDictionary: Lookup<RealBinding>;
  _middleware: Next | null;
  _planAndResolve(): Next;
  _get(args: { serviceIdentifier: unknown }): unknown;
  bind(token: Token): { toService(target: Token): void };
  isBound(token: Token): boolean;
  isCurrentBound(token: Token): boolean;
  isBoundTagged(token: Token, key: PropertyKey, value: unknown): boolean;
  get(token: Token): unknown;
  getAsync(token: Token): Promise<unknown>;
  getAll(token: Token): unknown[];
  getAllAsync(token: Token): Promise<unknown[]>;
  getTagged(token: Token, key: PropertyKey, value: unknown): unknown;
  getTaggedAsync(token: Token, key: PropertyKey, value: unknown): Promise<unknown>;
  getAllTaggedAsync(token: Token, key: PropertyKey, value: unknown): Promise<unknown[]>;
}

export interface RealBinding {
  readonly type: string;
  readonly scope: string;
  readonly serviceIdentifier: Token;
  readonly implementationType: AnyClass | null;
  readonly dynamicValue: ((context: unknown) => unknown) | null;
  readonly onActivation: Activation | null;
  readonly onDeactivation: Deactivation | null;
  activated: boolean;
  cache: unknown;
  constraint(request: Request): boolean;
}

interface Request {
  readonly target: { readonly metadata: Tag[] };
}

const NAMED = 'named';
const NO_CUSTOM_TAGS = new Set<PropertyKey>(['inject', 'multi_inject', 'name', 'unmanaged', 'optional', NAMED]);
const TYPES: Record<string, string> = { Function: 'ConstantValue', Provider: 'Factory' };

const overlays = new Overlays(chainOf);
const patched = new WeakSet<object>();
const views = new WeakMap<RealBinding, View>();
const standIns = new WeakMap<Binding, RealBinding>();
const requests = new WeakMap<Constraints, Request>();
/** The source text of the function that `toService` binds. Nothing else tells an alias from a dynamic value. */
const aliasSources = new Set<string>();

let planning: Container | undefined;

export function isVersion6(container: object): boolean {
  return 'applyMiddleware' in container;
}

export function version6(given: object): Internals {
  const container = given as Container;
  checkContainer(container);
  patch(prototypeOf(container));
  const realOf = (binding: Binding): RealBinding => {
    // After a restore(), looking the token up points the view at the copy that the container has now.
    if ((binding as View).copies) for (const each of chainOf(container)) ownBindings(each, binding.serviceIdentifier);
    return (binding as View).real;
  };
  return {
    chain: () => chainOf(container),
    tokens: (level: Container) => level._bindingDictionary._map.keys() as Iterable<Token>,
    own: ownBindings,
    autobinds: (token) =>
      container.options.autoBindInjectable === true &&
      typeof token === 'function' &&
      container._metadataReader.getConstructorMetadata(token).compilerGeneratedMetadata !== undefined,
    lay: (overlay) => overlays.lay(overlay, () => container),
    layEverywhere: (overlay) => overlays.lay(overlay),
    asking: () => planning,
    replanIf: () => {},
    constant,
    get(bean, isSynchronous) {
      const tag = tagOf(bean);
      if (!tag) return container[isSynchronous ? 'get' : 'getAsync'](bean.token);
      return container[isSynchronous ? 'getTagged' : 'getTaggedAsync'](bean.token, tag.key, tag.value);
    },
    getAll(bean) {
      const tag = tagOf(bean);
      return tag ? container.getAllTaggedAsync(bean.token, tag.key, tag.value) : container.getAllAsync(bean.token);
    },
    // Only as a member of a list does a binding meet the activations of its own token.
    resolve: (binding, from = container) => (from as Container).getAll(exactToken(binding))[0],
    resolveAsync: (binding) => container.getAllAsync(exactToken(binding)),
    instance: (binding) =>
      binding.scope === 'Singleton' && realOf(binding).activated ? { value: realOf(binding).cache } : undefined,
    setInstance(binding, built) {
      const unbuilt = binding.type === 'ConstantValue' ? binding.value : null;
      const real = realOf(binding);
      const copies =
        (binding as View).copies?.items().filter(({ activated, cache }) => activated && cache === real.cache) ?? [];
      for (const each of [real, ...copies])
        Object.assign(each, { activated: built !== undefined, cache: built ? built.value : unbuilt });
    },
    asks: ({ type, implementationType }) =>
      type === 'DynamicValue' || type === 'Factory' ? undefined : asksOf(container, implementationType),
    isActivated: (binding) =>
      realOf(binding).onActivation !== null ||
      chainOf(container).some((each) => each._activations._map.has(binding.serviceIdentifier)) ||
      hookOf('post_construct', binding.implementationType).length > 0,
    deactivations: (token) => chainOf(container).flatMap((each) => each._deactivations._map.get(token) ?? []),
    preDestroyMethods: (binding, instance) =>
      hookOf('pre_destroy', binding.implementationType ?? Reflect.getPrototypeOf(Object(instance))?.constructor),
  };
}

/** A real binding, in the terms of the later versions. It stands for the copies that `snapshot()` makes too. */
class View implements Binding {
  copies: WeakList<RealBinding> | undefined;
  #constant: Built;

  constructor(public real: RealBinding) {
    this.#keepConstant();
  }

  get type(): string {
    return TYPES[this.real.type] ?? this.real.type;
  }

  get serviceIdentifier(): Token {
    return this.real.serviceIdentifier;
  }

  get scope(): string | undefined {
    return this.onlyPassesOn ? undefined : this.real.scope;
  }

  get implementationType(): AnyClass | undefined {
    return (this.real.type === 'Instance' && this.real.implementationType) || undefined;
  }

  get targetServiceIdentifier(): Token | undefined {
    const { dynamicValue } = this.real;
    if (!dynamicValue || !aliasSources.has(String(dynamicValue))) return undefined;
    return dynamicValue({ container: { get: (target: Token) => target } }) as Token;
  }

  /** An alias of the earliest versions keeps its target's instance, if singletons are the default. */
  get onlyPassesOn(): boolean {
    if (this.targetServiceIdentifier === undefined) return false;
    return this.real.scope !== 'Singleton' || !Object.getOwnPropertyDescriptor(this.real, 'cache')?.writable;
  }

  get value(): unknown {
    return this.#keepConstant()?.value;
  }

  get onDeactivation(): Deactivation | undefined {
    return this.real.onDeactivation ?? undefined;
  }

  isSatisfiedBy(asked: Parameters<Binding['isSatisfiedBy']>[0]): boolean {
    const request = requests.get(asked);
    if (request) return this.real.constraint(request);
    try {
      return this.real.constraint(requestFor(asked));
    } catch {
      // It looks at something that only a plan has.
      return asked.getAncestor() ?? false;
    }
  }

  /** A constant waits in the cache, where its activation overwrites it. */
  #keepConstant(): Built {
    return this.type === 'ConstantValue' ? (this.#constant ??= { value: this.real.cache }) : undefined;
  }
}

/** The app's container is checked too, since it need not come from the copy of inversify that was probed. */
export function checkContainer(container: object): void {
  const isMap = (value: unknown): boolean => value instanceof Map;
  checkMembers(INVERSIFY, 'Container', container, {
    ...allOf('function', ['_get', '_planAndResolve', 'getAsync', 'isBound', 'isCurrentBound', 'isBoundTagged']),
    ...allOf('object', ['_bindingDictionary', '_activations', '_deactivations', '_metadataReader']),
    ...allOf('function', ['_bindingDictionary.get', '_bindingDictionary.hasKey']),
    ...allOf('function', ['_metadataReader.getConstructorMetadata', '_metadataReader.getPropertiesMetadata']),
    ...allOf('present', ['_middleware', 'options.autoBindInjectable']),
    '_bindingDictionary._map': isMap,
    '_activations._map': isMap,
    '_deactivations._map': isMap,
  });
}

function prototypeOf(container: Container): Container {
  let prototype = container;
  while (!Object.hasOwn(prototype, '_get')) prototype = Object.getPrototypeOf(prototype) as Container;
  return prototype;
}

function chainOf(container: Container): Container[] {
  return container.parent ? [container, ...chainOf(container.parent)] : [container];
}

function ownBindings(container: Container, token: unknown): Binding[] {
  return (container._bindingDictionary._map.get(token) ?? []).map((real) => Object.assign(viewOf(real), { real }));
}

function viewOf(real: RealBinding): View {
  const view = views.get(real) ?? new View(real);
  views.set(real, view);
  return view;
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

function patch(prototype: Container): void {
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
function constant(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], give: () => unknown): Binding {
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

function constraintsIn(metadata: Tag[]): Constraints {
  const custom = metadata.filter(({ key }) => !NO_CUSTOM_TAGS.has(key));
  return {
    name: metadata.find(({ key }) => key === NAMED)?.value as PropertyKey | undefined,
    tags: new Map(custom.map(({ key, value }) => [key, value])),
  };
}

/** As much of a request as names and tags decide. */
function requestFor(asked: Parameters<Binding['isSatisfiedBy']>[0]): Request {
  const custom = [...asked.tags].map(([key, value]) => ({ key, value }));
  const named = asked.name === undefined ? null : { key: NAMED, value: asked.name };
  const metadata = named ? [named, ...custom] : custom;
  const { serviceIdentifier } = asked;
  const request = {
    serviceIdentifier,
    get parentRequest(): null {
      return asked.getAncestor() ?? null;
    },
    target: {
      serviceIdentifier,
      metadata,
      isNamed: () => named !== null,
      isTagged: () => custom.length > 0,
      getNamedTag: () => named,
      getCustomTags: () => custom,
      hasTag: (key: PropertyKey) => metadata.some((tag) => tag.key === key),
      matchesNamedTag: (name: PropertyKey) => name === asked.name,
      matchesTag: (key: PropertyKey) => (value: unknown) =>
        metadata.some((tag) => tag.key === key && tag.value === value),
    },
  };
  return request;
}

/** A name is a tag here. */
function tagOf({ name, tag }: BeanSelector): Tag | undefined {
  if (name !== undefined && tag) {
    throw new SpecError(
      'inversify 6 gets a bean by a name or by a tag, not by both. Remove one, or take { all: true }.',
    );
  }
  return name === undefined ? tag : { key: NAMED, value: name };
}

function asksOf({ _metadataReader: reader }: Container, owner: AnyClass | undefined): Ask[] {
  if (!owner) return [];
  const { compilerGeneratedMetadata: types = [], userGeneratedMetadata: tagged } = reader.getConstructorMetadata(owner);
  const members = new Map<PropertyKey, Tag[]>(
    [...types.keys(), ...Object.keys(tagged).map(Number)].map((index) => [index, tagged[index] ?? []]),
  );
  for (let type = owner; type.prototype; type = Object.getPrototypeOf(type) as AnyClass) {
    const properties = reader.getPropertiesMetadata(type);
    // The earliest versions give an empty array for none.
    const keys = Array.isArray(properties) ? [] : Reflect.ownKeys(properties);
    for (const key of keys) if (!members.has(key)) members.set(key, properties[key] ?? []);
  }
  return [...members].flatMap(([member, metadata]) => {
    const valueOf = (key: string): unknown => metadata.find((tag) => tag.key === key)?.value;
    const isList = valueOf('multi_inject') !== undefined;
    const declared = typeof member === 'number' ? types[member] : undefined;
    const asked = (valueOf('inject') ?? valueOf('multi_inject') ?? declared) as Token | { unwrap(): Token } | undefined;
    if (asked === undefined || asked === Object || asked === Function || valueOf('unmanaged')) return [];
    return {
      ...constraintsIn(metadata),
      token: typeof asked === 'object' ? asked.unwrap() : asked,
      // Unlike in later versions, a list must have a member.
      optional: valueOf('optional') === true,
      point: { owner, member, isList },
    };
  });
}

export function hookOf(key: string, type: unknown): PropertyKey[] {
  const reflect = Reflect as { getMetadata?(key: string, target: object): { value: PropertyKey } | undefined };
  const hook = typeof type === 'function' ? reflect.getMetadata?.(key, type) : undefined;
  return hook ? [hook.value] : [];
}
