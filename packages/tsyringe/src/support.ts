// The members of tsyringe that the adapter relies on, and that tsyringe does not promise. Many are absent until they are
// set, so they are checked on a probe that is made with the public API.
import { allOf, checkFile, checkMembers, checkRelease, exactly, holding, loadPeer, probing } from '@specbean/beans';
import type { DependencyContainer } from 'tsyringe';
import { CONTAINER_SCOPED, PRIVATE_FILE, SINGLETON, TRANSIENT, TSYRINGE } from './internals.js';
import { injectables, interceptorsOf, registryOf, type Container } from './internals.js';

type Tsyringe = typeof import('tsyringe');
type Probe = DependencyContainer & Container;

let isChecked = false;

export function checkTsyringe(): void {
  if (isChecked) return;
  checkRelease(TSYRINGE, ['4.7']);
  const tsyringe = loadPeer('tsyringe') as Tsyringe;
  probing(TSYRINGE, () => checkProbe(tsyringe));
  isChecked = true;
}

function checkProbe(tsyringe: Tsyringe): void {
  checkMembers(TSYRINGE, 'Lifecycle', tsyringe.Lifecycle, {
    Transient: exactly(TRANSIENT),
    Singleton: exactly(SINGLETON),
    ContainerScoped: exactly(CONTAINER_SCOPED),
  });
  // A child of the global container would not do, since the user may have disposed that.
  const probe = new (tsyringe.container.constructor as new () => Probe)();
  checkContainer(probe);
  checkRegistration(probe);
  checkInterceptors(probe);
  checkParameters(tsyringe);
}

function checkContainer(probe: Probe): void {
  const isMap = (value: unknown): boolean => value instanceof Map;
  checkMembers(TSYRINGE, 'Container', probe.createChildContainer(), {
    ...allOf('function', ['resolve', 'resolveAll', 'resolveRegistration', 'isRegistered']),
    parent: exactly(probe),
    _registry: 'object',
    '_registry._registryMap': isMap,
    interceptors: 'object',
    'interceptors.preResolution._registryMap': isMap,
    'interceptors.postResolution._registryMap': isMap,
  });
}

function checkRegistration(probe: Probe): void {
  class Bean {
    dispose(): void {}
  }
  const resolveRegistration = probe.resolveRegistration.bind(probe);
  let context: unknown;
  probe.resolveRegistration = (registration, given) => resolveRegistration(registration, (context = given));
  const bean = probe.registerSingleton(Bean).resolve(Bean);
  checkMembers(TSYRINGE, 'Container', probe, { disposables: holding(bean) });
  checkMembers(TSYRINGE, 'ResolutionContext', context, { scopedResolutions: (value) => value instanceof Map });
  checkMembers(TSYRINGE, 'Registration', registryOf(probe).get(Bean)?.[0], {
    'provider.useClass': exactly(Bean),
    'options.lifecycle': exactly(SINGLETON),
    instance: exactly(bean),
  });
}

function checkInterceptors(probe: Probe): void {
  probe.beforeResolution('bean', () => {}, { frequency: 'Once' });
  probe.afterResolution('bean', () => {}, { frequency: 'Once' });
  for (const each of interceptorsOf(probe))
    checkMembers(TSYRINGE, 'Interceptor', each.get('bean')?.[0], { 'options.frequency': exactly('Once') });
}

function checkParameters({ delay, injectAll, injectWithTransform, injectable }: Tsyringe): void {
  checkFile(TSYRINGE, PRIVATE_FILE);
  const exports = loadPeer('tsyringe', `/${PRIVATE_FILE}`);
  checkMembers(TSYRINGE, 'dependency-container', exports, { typeInfo: (value) => value instanceof Map });
  class Consumer {}
  injectAll('list')(Consumer, undefined as never, 0);
  injectWithTransform('bean', 'transformer')(Consumer, undefined as never, 1);
  injectable()(Consumer);
  const [list, transformed] = injectables().get(Consumer) ?? [];
  // The adapter takes each class in there for a bean of the app.
  injectables().delete(Consumer);
  checkMembers(TSYRINGE, 'TokenDescriptor', list, { token: exactly('list'), multiple: exactly(true) });
  checkMembers(TSYRINGE, 'TransformDescriptor', transformed, { token: exactly('bean'), transform: 'string' });
  const wrap = (): typeof Consumer => Consumer;
  checkMembers(TSYRINGE, 'DelayedConstructor', delay(wrap), { wrap: exactly(wrap), createHandler: 'function' });
}
