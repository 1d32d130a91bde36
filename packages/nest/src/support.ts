// The members of @nestjs/core that the adapter relies on, and that Nest does not promise. Many are absent until they are
// set, so they are checked on a probe. NestFactory cannot make it, since it sets the logger of the whole process.
import { allOf, checkFile, checkMembers, checkRelease, exactly, holding, isAtLeast } from '@specbean/beans';
import { loadPeer, probing, trying, unsupported, type AnyClass, type Token } from '@specbean/beans';
import { SKIPPED_LOOKUPS } from './interception.js';
import { NEST, PRIVATE_FILES, REQUEST_SCOPE, core, staticSlot } from './internals.js';
import type { Container, Module, PrivateFile, Wrapper } from './internals.js';
import { checkMetadata } from './support-metadata.js';

type Core = typeof import('@nestjs/core');
type Common = typeof import('@nestjs/common');

interface Injector {
  loadPrototype(wrapper: Wrapper, collection: Map<Token, Wrapper>): void;
  loadProvider(wrapper: Wrapper, module: Module): Promise<void>;
}

interface Probe {
  readonly container: Container;
  readonly module: Module;
}

class ProbeModule {}
class Imported {}
class Consumer {}
class Filter {}

let checked: Promise<void> | undefined;

export function checkNest(): Promise<void> {
  return (checked ??= check());
}

async function check(): Promise<void> {
  checkRelease(NEST, ['10', '11', '12']);
  const nest = loadPeer('@nestjs/core') as Core;
  const common = loadPeer('@nestjs/common') as Common;
  checkFiles();
  await probing(NEST, () => checkProbe(nest, common));
}

async function checkProbe(nest: Core, common: Common): Promise<void> {
  checkMetadata(common);
  const probe = await scan(nest, common);
  checkApp(nest, probe);
  checkWrappers(probe);
  checkLinks(probe);
  await checkInjector(probe);
}

function checkFiles(): void {
  for (const [file, name] of Object.entries(PRIVATE_FILES)) {
    checkFile(NEST, `${file}.js`);
    if (!core(file as PrivateFile)) throw unsupported(NEST, name);
  }
}

async function scan(nest: Core, common: Common): Promise<Probe> {
  declareProbe(nest, common);
  const config = new nest.ApplicationConfig();
  const container = new nest.NestContainer(config);
  checkMembers(NEST, 'NestContainer', container, {
    ...allOf('function', ['getModules', 'registerRequestProvider']),
    applicationConfig: exactly(config),
  });
  const getters = ['getGlobalGuards', 'getGlobalInterceptors', 'getGlobalPipes', 'getGlobalFilters'];
  checkMembers(NEST, 'ApplicationConfig', config, allOf('function', getters));
  const Scanner = core('scanner') as new (...parts: unknown[]) => { scan(root: AnyClass): Promise<void> };
  await trying(NEST, 'DependenciesScanner.scan', () =>
    new Scanner(container, new nest.MetadataScanner(), new nest.GraphInspector(container), config).scan(ProbeModule),
  );
  const modules = [...container.getModules().values()] as unknown as Module[];
  const [module, imported] = [ProbeModule, Imported].map((type) => modules.find(({ metatype }) => metatype === type));
  checkMembers(NEST, 'Module', module, {
    metatype: 'function',
    container: exactly(container),
    imports: holding(imported),
    exports: holding('value'),
    providers: holding(nest.ModuleRef),
    injectables: holding(Filter),
    controllers: holding(Consumer),
    middlewares: (value) => value instanceof Map,
  });
  return { container: container as unknown as Container, module: module! };
}

function declareProbe({ APP_FILTER }: Core, common: Common): void {
  const { Controller, Inject, Module, Scope, UseFilters, forwardRef } = common;
  Inject(forwardRef(() => 'value'))(Consumer, undefined as never, 0);
  Controller()(Consumer);
  UseFilters(Filter)(Consumer);
  Module({})(Imported);
  Module({
    imports: [Imported],
    controllers: [Consumer],
    providers: [
      Consumer,
      { provide: 'value', useValue: 1 },
      { provide: 'alias', useExisting: 'value' },
      { provide: 'durable', useFactory: () => 1, scope: Scope.REQUEST, durable: true },
      { provide: 'transient', useFactory: () => 1, scope: Scope.TRANSIENT },
      { provide: APP_FILTER, useClass: Filter },
    ],
    exports: ['value'],
  })(ProbeModule);
}

function checkApp({ NestApplicationContext }: Core, { container }: Probe): void {
  checkMembers(NEST, 'NestApplicationContext', new NestApplicationContext(container as never), {
    container: exactly(container),
    isInitialized: exactly(false),
  });
}

function checkWrappers({ module }: Probe): void {
  const { providers, injectables } = module;
  const check = checkMembers.bind(undefined, NEST, 'InstanceWrapper');
  check(providers.get(Consumer), {
    ...allOf('string', ['id', 'name']),
    ...allOf('function', ['isDependencyTreeStatic', 'isDependencyTreeDurable']),
    ...allOf('function', ['getInstanceByContextId', 'getStaticTransientInstances']),
    token: exactly(Consumer),
    metatype: exactly(Consumer),
    host: exactly(module),
  });
  check(providers.get('value'), { instance: exactly(1) });
  check(providers.get('alias'), { isAlias: exactly(true), inject: 'array' });
  check(providers.get('durable'), { scope: exactly(REQUEST_SCOPE), durable: exactly(true) });
  check(providers.get('transient'), { isTransient: exactly(true) });
  check(injectables.get(Filter), { subtype: exactly('filter') });
  const global = [...providers.values()].find(({ metatype }) => metatype === Filter);
  check(global, { subtype: exactly('filter'), token: (token) => String(token).startsWith('APP_FILTER') });
  checkMembers(NEST, 'InstancePerContext', staticSlot(providers.get('value')!), {
    instance: exactly(1),
    isResolved: exactly(true),
  });
}

function checkLinks({ container, module }: Probe): void {
  const Links = core('injector/instance-links-host') as new (container: Container) => { get(token: Token): unknown };
  const links = new Links(container);
  checkMembers(NEST, 'InstanceLinksHost', links, { container: exactly(container), get: 'function' });
  checkMembers(NEST, 'InstanceLink', links.get('value'), {
    token: exactly('value'),
    wrapperRef: exactly(module.providers.get('value')),
    collection: exactly(module.providers),
  });
}

/** The adapter reads the arguments of these methods by their places, so one provider is built to see them. */
async function checkInjector({ module }: Probe): Promise<void> {
  const injector = new (core('injector/injector') as new () => Injector)();
  const watched = ['resolveConstructorParams', 'lookupComponent', 'instantiateClass', 'applyProperties'];
  const lookups = Object.entries(SKIPPED_LOOKUPS).flatMap(([name, since]) => (isAtLeast(NEST, since) ? name : []));
  const methods = [...watched, ...lookups, 'resolveProperties', 'loadPrototype', 'loadProvider'];
  checkMembers(NEST, 'Injector', injector, allOf('function', methods));
  const calls = recordCalls(injector, watched);
  const wrapper = await trying(NEST, 'Injector.loadProvider', async () => {
    injector.loadPrototype(module.providers.get(Consumer)!, module.providers);
    // Some versions have now put a copy in the wrapper's place.
    const current = module.providers.get(Consumer)!;
    await injector.loadProvider(current, module);
    return current;
  });
  checkMembers(NEST, 'InstanceWrapper', wrapper, { forwardRef: exactly(true) });
  checkMembers(NEST, 'Injector', calls, {
    'resolveConstructorParams.arguments.0': exactly(wrapper),
    'resolveConstructorParams.arguments.1': exactly(module),
    'resolveConstructorParams.arguments.3': 'function',
    'lookupComponent.arguments.0': exactly(module.providers),
    'lookupComponent.arguments.1': exactly(module),
    'lookupComponent.arguments.2.name': exactly('value'),
    'lookupComponent.arguments.3': exactly(wrapper),
    'instantiateClass.arguments.0': 'array',
    'instantiateClass.arguments.1': exactly(wrapper),
    'instantiateClass.arguments.2': exactly(wrapper),
    'applyProperties.arguments.0': exactly(wrapper.instance),
  });
}

/** Keeps the first call of each method. */
function recordCalls(target: object, methods: string[]): Record<string, { arguments: unknown[] }> {
  const calls: Record<string, { arguments: unknown[] }> = {};
  for (const name of methods) {
    const method = Reflect.get(target, name) as Function;
    Reflect.set(target, name, (...args: unknown[]): unknown => {
      calls[name] ??= { arguments: args };
      return Reflect.apply(method, target, args);
    });
  }
  return calls;
}
