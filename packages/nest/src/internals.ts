// Every reach into Nest's private parts. Its public API cannot serve: the overrides of @nestjs/testing need a boot for
// each set of mocks, and miss aliases, global enhancers and middleware. So the injector is intercepted, and only in
// the containers that are registered here.
import { checkMembers, holdPeer, loadPeer, peerLibrary, type AnyClass, type Token } from '@specbean/beans';
import { checkScheduler } from './scheduler.js';

export interface Wrapper {
  readonly id: string;
  readonly token: Token;
  readonly name: unknown;
  readonly inject?: Injected[] | null;
  readonly isAlias?: boolean;
  readonly isTransient: boolean;
  readonly forwardRef?: boolean;
  readonly subtype?: string;
  readonly host?: Module;
  readonly instance: unknown;
  metatype: AnyClass | null;
  scope?: number;
  durable?: boolean;
  isDependencyTreeStatic(): boolean;
  isDependencyTreeDurable(): boolean;
  getInstanceByContextId(context: object): { instance: unknown; isResolved?: boolean };
  getStaticTransientInstances(): { instance: unknown }[];
}

export interface Module {
  readonly metatype: AnyClass;
  readonly container: Container;
  readonly imports: Set<Module>;
  readonly exports: Set<unknown>;
  readonly providers: Map<Token, Wrapper>;
  readonly injectables: Map<Token, Wrapper>;
  readonly controllers: Map<Token, Wrapper>;
  readonly middlewares: Map<Token, Wrapper>;
}

export interface Container {
  getModules(): Map<string, Module>;
  /** An application context of early Nest 10 has none. */
  readonly applicationConfig?: Record<`getGlobal${'Guards' | 'Interceptors' | 'Pipes' | 'Filters'}`, () => unknown[]>;
}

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

export interface Ask {
  readonly token: Token;
  readonly optional: boolean;
  /** The index of the parameter, or the name of the field. */
  readonly member: number | string;
}

type Injected = Token | { token: Token; optional?: boolean } | { forwardRef(): Token } | undefined;
type Method<This = object> = (this: This, ...args: never[]) => unknown;

export const REQUEST_SCOPE = 2;

export const NEST = peerLibrary('@nestjs/core', '10, 11 or 12');

/** Each private file, and the export that is taken from it. */
export const PRIVATE_FILES = {
  'injector/constants': 'STATIC_CONTEXT',
  'injector/container': 'NestContainer',
  'injector/injector': 'Injector',
  'injector/instance-links-host': 'InstanceLinksHost',
  'injector/instance-wrapper': 'InstanceWrapper',
  scanner: 'DependenciesScanner',
} as const;

export type PrivateFile = keyof typeof PRIVATE_FILES;

/** The injector's methods that look up what an unbuilt provider asks for, each with the first release that has it. */
export const SKIPPED_LOOKUPS = { lookupSkippedProviderDependencies: '12.2', lookupSkippedProperties: '12.7' };

const byRoot = new WeakMap<AnyClass, (container: Container) => Interception>();
const byContainer = new WeakMap<Container, Interception | undefined>();
const byWrapper = new WeakMap<Wrapper, Interception>();
let staticContext: object | undefined;
let patched = false;
let foreignBoots = 0;

export function containerOf(app: object): Container {
  // The app need not come from the copy of Nest that was checked.
  checkMembers(NEST, 'NestApplicationContext', app, { 'container.getModules': 'function' });
  return (app as { container: Container }).container;
}

export function isInitialized(app: object): boolean {
  return Reflect.get(app, 'isInitialized') === true;
}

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

/** Where a wrapper keeps its one instance. */
export function staticSlot(wrapper: Wrapper): { instance: unknown; isResolved?: boolean } {
  staticContext ??= core('injector/constants') as object;
  return wrapper.getInstanceByContextId(staticContext);
}

/** Until a late version of 11, Nest puts a copy in a wrapper's place, while the hosts of an enhancer keep the original. */
function successorOf(wrapper: Wrapper): Wrapper {
  const copy = wrapper.host?.injectables.get(wrapper.token);
  return copy?.id === wrapper.id ? copy : wrapper;
}

export function valueWrapper(token: Token, instance: unknown, host: Module | undefined): Wrapper {
  const InstanceWrapper = core('injector/instance-wrapper') as new (fields: object) => Wrapper;
  return new InstanceWrapper({
    token,
    name: String(Reflect.get(Object(token), 'name') ?? 'stub'),
    instance,
    isResolved: true,
    host,
  });
}

let request: Token | undefined;

export function requestToken(): Token {
  return (request ??= (loadPeer('@nestjs/core') as { REQUEST: Token }).REQUEST);
}

export function metadata<T>(key: string, target: unknown, member?: string): T | undefined {
  return (Reflect as unknown as { getMetadata(...args: unknown[]): T | undefined }).getMetadata(key, target, member);
}

export function asksOf({ inject, metatype }: Wrapper): Ask[] {
  if (inject)
    return inject.flatMap((each, index) =>
      askFor(each, index, typeof each === 'object' && 'optional' in each && each.optional === true),
    );
  if (!metatype) return [];
  const list = <T>(key: string): T[] => metadata<T[]>(key, metatype) ?? [];
  const parameters = [...list<Injected>('design:paramtypes')];
  for (const { index, param } of list<{ index: number; param: Injected }>('self:paramtypes')) parameters[index] = param;
  const properties = list<{ key: string; type: Injected }>('self:properties_metadata');
  return [
    ...parameters.flatMap((each, index) => askFor(each, index, list('optional:paramtypes').includes(index))),
    ...properties.flatMap(({ key, type }) => askFor(type, key, list('optional:properties_metadata').includes(key))),
  ];
}

function askFor(injected: Injected, member: Ask['member'], optional: boolean): Ask[] {
  if (typeof injected !== 'object') return injected === undefined ? [] : [{ token: injected, optional, member }];
  return injected ? askFor('forwardRef' in injected ? injected.forwardRef() : injected.token, member, optional) : [];
}

/** Keeps to the copy of Nest that the app's modules have imported. */
export function holdNest(): void {
  holdPeer('@nestjs/common');
  holdPeer('@nestjs/core');
  for (const path of Object.keys(PRIVATE_FILES)) holdPeer('@nestjs/core', `/${path}.js`);
}

export function core(path: PrivateFile): unknown {
  return (loadPeer('@nestjs/core', `/${path}.js`) as Record<string, unknown>)[PRIVATE_FILES[path]];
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
