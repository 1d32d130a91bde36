// Patches Nest's injector once, and hands its work to the interception of the container that it builds for.
import type { AnyClass, Token } from '@specbean/beans';
import { core, type Wrapper, type Module, type Container, type PrivateFile } from './internals.js';
import { checkScheduler } from './scheduler.js';

/** What one app does to its injector. */
export interface Interception {
  /** A wrapper is known, and nothing of its module is built yet. */
  scanned(wrapper: Wrapper, module: Module): void;
  /** Gives what takes the place of a new instance, which is then not built, nor are its dependencies. */
  substitute(wrapper: Wrapper, module: Module): (() => unknown) | undefined;
  /** Calls the constructor or the factory. */
  instantiate(wrapper: Wrapper, build: () => Promise<unknown>): Promise<unknown>;
  built(wrapper: Wrapper, instance: unknown): void;
  /** Gives what `REQUEST` is to be for this request. */
  request(request: unknown): unknown;
  /** Gives a provider for a token that no module has. */
  missing(token: Token, asking?: { wrapper: Wrapper; module: Module }): Wrapper | undefined;
}
type Method<This = object> = (this: This, ...args: never[]) => unknown;

/** The injector's methods that look up what an unbuilt provider asks for, each with the first release that has it. */
export const SKIPPED_LOOKUPS = { lookupSkippedProviderDependencies: '12.2', lookupSkippedProperties: '12.7' };

const byRoot = new WeakMap<AnyClass, (container: Container) => Interception>();
const byContainer = new WeakMap<Container, Interception | undefined>();
const byWrapper = new WeakMap<Wrapper, Interception>();
let patched = false;
let foreignBoots = 0;

export function intercept(container: Container, interception: Interception): void {
  patchNest();
  byContainer.set(container, interception);
}

/** `NestFactory` shows no container before it has built every provider, so it is recognised by its root module. */
export function interceptBoot(root: AnyClass, adopt: (container: Container) => Interception): void {
  patchNest();
  byRoot.set(root, adopt);
}

/** Counts the apps that were built without specbean, such as by @nestjs/testing. */
export function countForeignBoots(): number {
  return foreignBoots;
}

/** Until a late version of 11, Nest puts a copy in a wrapper's place, while the hosts of an enhancer keep the original. */
function successorOf(wrapper: Wrapper): Wrapper {
  const copy = wrapper.host?.injectables.get(wrapper.token);
  return copy?.id === wrapper.id ? copy : wrapper;
}

function interceptionOf(container: Container | undefined): Interception | undefined {
  if (container && !byContainer.has(container)) {
    const modules = [...container.getModules().values()];
    const adopt = modules.map(({ metatype }) => byRoot.get(metatype)).find(Boolean);
    if (adopt) for (const { metatype, providers } of modules) checkScheduler(metatype, providers);
    else foreignBoots++;
    byContainer.set(container, adopt?.(container));
  }
  return container && byContainer.get(container);
}

function patchNest(): void {
  if (patched) return;
  const prototypeOf = (path: PrivateFile): object => (core(path) as AnyClass<object>).prototype;
  patchInjector(prototypeOf('injector/injector'));
  patchLinks(prototypeOf('injector/instance-links-host'));
  patchContainer(prototypeOf('injector/container'));
  patched = true;
}

function around<Args extends unknown[], This = object>(
  prototype: object,
  key: string,
  advice: (original: (...args: Args) => unknown, args: Args, self: This) => unknown,
): void {
  const method = Reflect.get(prototype, key) as Method<This>;
  Reflect.set(prototype, key, function (this: This, ...args: Args): unknown {
    return advice((...given) => Reflect.apply(method, this, given), args, this);
  });
}

function patchInjector(injector: object): void {
  const substitutes = new WeakMap<unknown[], () => unknown>();
  const awaitingProperties = new WeakMap<object, () => void>();
  let substituting = false;
  const substituteFor = (wrapper: Wrapper, module: Module): (() => unknown) | undefined =>
    interceptionOf(module.container)?.substitute(successorOf(wrapper), module);

  around<[Wrapper]>(injector, 'loadPrototype', (original, args) => {
    const [wrapper] = args;
    if (wrapper.host) interceptionOf(wrapper.host.container)?.scanned(wrapper, wrapper.host);
    return original(...args);
  });
  around<[Wrapper, Module, unknown, (args: unknown[]) => unknown]>(
    injector,
    'resolveConstructorParams',
    (original, args) => {
      const [wrapper, module, , build] = args;
      const interception = interceptionOf(module.container);
      if (interception) byWrapper.set(wrapper, interception);
      const substitute = substituteFor(wrapper, module);
      if (!substitute) return original(...args);
      const noArguments: unknown[] = [];
      substitutes.set(noArguments, substitute);
      substituting = true;
      try {
        return build(noArguments);
      } finally {
        substituting = false;
      }
    },
  );
  around(injector, 'resolveProperties', (original, args) => (substituting ? Promise.resolve([]) : original(...args)));
  for (const key of Object.keys(SKIPPED_LOOKUPS).filter((each) => each in injector)) {
    around<[Wrapper, Module]>(injector, key, (original, args) =>
      substituteFor(args[0], args[1]) ? Promise.resolve() : original(...args),
    );
  }
  around<[unknown[], Wrapper, Wrapper]>(injector, 'instantiateClass', (original, args) => {
    const [parameters, wrapper, target] = args;
    const substitute = substitutes.get(parameters);
    if (substitute) return instantiateAs(substitute, [wrapper, target], () => original(...args));
    const interception = byWrapper.get(wrapper);
    if (!interception) return original(...args);
    return interception
      .instantiate(successorOf(wrapper), () => original(...args) as Promise<unknown>)
      .then((instance) => {
        const tell = (): void => interception.built(successorOf(wrapper), instance);
        if (Object(instance) === instance) awaitingProperties.set(instance as object, tell);
        else if (instance != null) tell();
        return instance;
      });
  });
  around<[object]>(injector, 'applyProperties', (original, args) => {
    const tell = awaitingProperties.get(args[0]);
    awaitingProperties.delete(args[0]);
    original(...args);
    tell?.();
  });
  around<[Map<Token, Wrapper>, Module, { name: Token }, Wrapper, ...unknown[]]>(
    injector,
    'lookupComponent',
    (original, args) => {
      const [providers, module, { name }, wrapper] = args;
      const added = providers.has(name)
        ? undefined
        : interceptionOf(module.container)?.missing(name, { wrapper, module });
      if (added) args[0] = new Map([[name, added]]);
      return original(...args);
    },
  );
}

/** The injector calls the factory before its first await, so the wrapper is itself again before anyone looks. */
function instantiateAs(substitute: () => unknown, wrappers: Wrapper[], instantiate: () => unknown): unknown {
  const saved = wrappers.map(({ metatype, inject }) => ({ metatype, inject }));
  for (const wrapper of wrappers) Object.assign(wrapper, { metatype: substitute, inject: [] });
  try {
    return instantiate();
  } finally {
    for (const [index, wrapper] of wrappers.entries()) Object.assign(wrapper, saved[index]);
  }
}

/** The request is put in its provider's place as it arrives, so the injector never builds one. */
function patchContainer(prototype: object): void {
  around<[unknown, unknown], Container>(prototype, 'registerRequestProvider', (original, [request, id], container) => {
    const interception = byContainer.get(container);
    return original(interception ? interception.request(request) : request, id);
  });
}

/** `app.get` and `moduleRef.get` go through these links, which are made once. */
function patchLinks(links: object): void {
  around<[Token, { each?: boolean }?], { container: Container }>(links, 'get', (original, args, { container }) => {
    const [token, options] = args;
    const wrapperRef = byContainer.get(container)?.missing(token);
    if (!wrapperRef) return original(...args);
    const link = { token, wrapperRef, collection: new Map([[token, wrapperRef]]) };
    return options?.each ? [link] : link;
  });
}
