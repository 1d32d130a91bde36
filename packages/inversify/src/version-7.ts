// The private parts of inversify 7 and 8. They keep their plans, and the plans keep the bindings, so the real bindings
// are watched in place.
import { allOf, checkMembers, trying, type Token } from '@specbean/beans';
import { INVERSIFY, exactToken, type Ask, type Internals } from './internals.js';
import {
  overlays,
  doubts,
  families,
  planning,
  replanAround,
  patchContainer,
  chainOf,
  ownBindings,
  currentOf,
  instanceOf,
  setInstance,
  hasOwnActivation,
  patchBindingService,
  patchPlanCache,
} from './version-7-patches.js';
import type {
  Container,
  Binding,
  BindingService,
  Services,
  Hook,
  PlanCache,
  ClassMetadata,
} from './version-7-shapes.js';

export const CLASS_METADATA = '@inversifyjs/core/classMetadataReflectKey';
export const MULTIPLE = 0;
export const UNMANAGED = 2;
const IS_PLUGIN = '@inversifyjs/plugin/isPlugin';
let lastId = 0;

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

export function metadataOf({ implementationType }: Binding): ClassMetadata | undefined {
  const reflect = Reflect as { getOwnMetadata?(key: string, target: object): ClassMetadata | undefined };
  return implementationType && reflect.getOwnMetadata?.(CLASS_METADATA, implementationType);
}
