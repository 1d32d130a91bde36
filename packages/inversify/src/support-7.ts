// The members of inversify 7 and 8 that version-7.ts relies on.
import { checkMembers, exactly, holding, isAtLeast, unsupported, type Token } from '@specbean/beans';
import type { Container } from 'inversify';
import { INVERSIFY } from './internals.js';
import type { Binding, Services } from './version-7-shapes.js';
import { CLASS_METADATA, MULTIPLE, UNMANAGED, hooksOf, metadataOf, servicesOf } from './version-7.js';

export type Inversify7 = typeof import('inversify');

/** Gives the probe's binding of a token. */
type Lookup = (token: Token) => Binding | undefined;

export function checkVersion7(inversify: Inversify7): void {
  const probe = new inversify.Container();
  const services = servicesOf(probe);
  const bindingOf: Lookup = (token) => [...(services.bindingService.getNonParentBindings(token) ?? [])][0];
  if (isAtLeast(INVERSIFY, '8.1.2'))
    checkMembers(INVERSIFY, 'planResultCacheService', services.planResultCacheService, {
      getByServiceIdentifier: 'function',
    });
  checkSingleton(probe, bindingOf);
  checkOtherBindings(probe, bindingOf);
  checkConstraints(probe);
  checkHandlers(probe, services);
  checkClassMetadata(inversify, probe, bindingOf);
}

function checkSingleton(probe: Container, bindingOf: Lookup): void {
  class Bean {}
  const handler = (): void => {};
  const activation = (_context: unknown, instance: Bean): Bean => instance;
  const syntax = probe.bind<Bean>('bean').to(Bean).inSingletonScope();
  syntax.onActivation(activation);
  syntax.onDeactivation(handler);
  const bean = probe.get('bean');
  checkMembers(INVERSIFY, 'Binding', bindingOf('bean'), {
    id: 'number',
    type: exactly('Instance'),
    scope: exactly('Singleton'),
    serviceIdentifier: exactly('bean'),
    implementationType: exactly(Bean),
    isSatisfiedBy: 'function',
    onActivation: exactly(activation),
    onDeactivation: exactly(handler),
    cache: 'object',
    'cache.isRight': exactly(true),
    'cache.value': exactly(bean),
  });
}

function checkOtherBindings(probe: Container, bindingOf: Lookup): void {
  const give = (): (() => void) => give;
  probe.bind('constant').toConstantValue(1);
  checkMembers(INVERSIFY, 'ConstantValueBinding', bindingOf('constant'), {
    type: exactly('ConstantValue'),
    value: exactly(1),
  });
  probe.bind('dynamic').toDynamicValue(give);
  checkMembers(INVERSIFY, 'DynamicValueBinding', bindingOf('dynamic'), {
    type: exactly('DynamicValue'),
    value: exactly(give),
  });
  probe.bind<() => void>('factory').toFactory(give);
  checkMembers(INVERSIFY, 'FactoryBinding', bindingOf('factory'), { type: exactly('Factory') });
  probe.bind('alias').toService('constant');
  checkMembers(INVERSIFY, 'ServiceRedirectionBinding', bindingOf('alias'), {
    targetServiceIdentifier: exactly('constant'),
  });
  const resolved = (list: unknown[]): unknown => list;
  probe.bind('resolved').toResolvedValue(resolved, [{ serviceIdentifier: 'constant', isMultiple: true }]);
  checkMembers(INVERSIFY, 'ResolvedValueBinding', bindingOf('resolved'), {
    factory: exactly(resolved),
    'metadata.arguments': 'array',
    'metadata.arguments.0.kind': exactly(MULTIPLE),
    'metadata.arguments.0.value': exactly('constant'),
  });
}

/** The adapter makes such objects itself, to ask a binding whether it serves a name or a tag. */
function checkConstraints(probe: Container): void {
  let constraints: unknown;
  probe
    .bind('constrained')
    .toConstantValue(1)
    .when((given) => Boolean((constraints = given)));
  probe.get('constrained', { name: 'name', tag: { key: 'tag', value: 1 } });
  checkMembers(INVERSIFY, 'BindingConstraints', constraints, {
    name: exactly('name'),
    tags: holding('tag'),
    serviceIdentifier: exactly('constrained'),
    getAncestor: 'function',
  });
}

function checkHandlers(probe: Container, services: Services): void {
  const handler = (): void => {};
  probe.onActivation('handled', handler);
  probe.onDeactivation('handled', handler);
  for (const name of ['activationService', 'deactivationService'] as const) {
    const [found] = services[name].get('handled') ?? [];
    if (found !== handler) throw unsupported(INVERSIFY, `${name}.get`);
  }
}

function checkClassMetadata(inversify: Inversify7, probe: Container, bindingOf: Lookup): void {
  const { LazyServiceIdentifier, inject, multiInject, named, optional, tagged, unmanaged } = inversify;
  class Consumer {
    hook(): void {}
  }
  const hook = Object.getOwnPropertyDescriptor(Consumer.prototype, 'hook')!;
  for (const each of [multiInject('list'), named('name'), tagged('tag', 1), optional()]) each(Consumer, undefined, 0);
  unmanaged()(Consumer, undefined, 1);
  inject(new LazyServiceIdentifier(() => 'lazy'))(Consumer.prototype, 'field');
  for (const each of [inversify.postConstruct(), inversify.preDestroy()]) each(Consumer.prototype, 'hook', hook);
  probe.bind(Consumer).toSelf();
  const binding = bindingOf(Consumer)!;
  const metadata = metadataOf(binding);
  if (!metadata) throw unsupported(INVERSIFY, `metadata.${CLASS_METADATA}`);
  checkMembers(INVERSIFY, 'ClassMetadata', metadata, {
    constructorArguments: 'array',
    properties: holding('field'),
    lifecycle: 'object',
  });
  const [list, ignored] = metadata.constructorArguments;
  checkMembers(INVERSIFY, 'ClassElementMetadata', list, {
    kind: exactly(MULTIPLE),
    value: exactly('list'),
    name: exactly('name'),
    tags: holding('tag'),
    optional: exactly(true),
  });
  checkMembers(INVERSIFY, 'UnmanagedClassElementMetadata', ignored, { kind: exactly(UNMANAGED) });
  checkMembers(INVERSIFY, 'LazyServiceIdentifier', metadata.properties.get('field')?.value, { unwrap: 'function' });
  for (const kind of ['postConstruct', 'preDestroy'] as const) {
    if (!hooksOf(binding, kind).includes('hook'))
      throw unsupported(INVERSIFY, `ClassMetadata.lifecycle.${kind}MethodNames`);
  }
}
