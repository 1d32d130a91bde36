// The private parts of inversify 6. It plans anew for each `get`, from a dictionary of bindings, so the planner is given
// a dictionary of views, and the real bindings stay as they are.
import { SpecError, allOf, checkMembers, type AnyClass, type BeanSelector, type Token } from '@specbean/beans';
import { INVERSIFY, exactToken, type Ask, type Binding, type Internals } from './internals.js';
import { overlays, planning, chainOf, patch, constant } from './version-6-patches.js';
import type { Tag, Container, RealBinding } from './version-6-shapes.js';
import { NAMED, View, ownBindings, constraintsIn } from './version-6-view.js';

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
