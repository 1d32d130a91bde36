// The members of inversify 6 that version-6.ts relies on.
import { allOf, checkMembers, exactly, unsupported, type Token } from '@specbean/beans';
import { INVERSIFY } from './internals.js';
import type { Container, RealBinding } from './version-6-shapes.js';
import { checkContainer, hookOf } from './version-6.js';

type Decorator = (target: object, key?: string, index?: number) => void;
type TagDecorator = 'inject' | 'multiInject' | 'named' | 'targetName' | 'optional' | 'unmanaged';
type To = 'to' | 'toConstantValue' | 'toFunction' | 'toDynamicValue' | 'toFactory' | 'toProvider';

/** The public API that the probes are made with. The installed declarations are those of a later major. */
export type Inversify6 = Record<TagDecorator | 'postConstruct' | 'preDestroy', (value?: unknown) => Decorator> & {
  readonly Container: new (options?: object) => Probe;
  readonly LazyServiceIdentifier?: new (give: () => Token) => object;
  readonly LazyServiceIdentifer: new (give: () => Token) => object;
  injectable(): Decorator;
};

type Probe = Omit<Container, 'bind'> & {
  bind(token: Token): Record<To | 'toService', (target: unknown) => Syntax>;
  createChild(): Probe;
  applyMiddleware(middleware: (next: (args: unknown) => unknown) => (args: unknown) => unknown): void;
};

type Syntax = Record<'when' | 'onActivation' | 'onDeactivation', (handler: (...args: never[]) => unknown) => void>;

const TYPES: Record<To, string> = {
  to: 'Instance',
  toConstantValue: 'ConstantValue',
  toFunction: 'Function',
  toDynamicValue: 'DynamicValue',
  toFactory: 'Factory',
  toProvider: 'Provider',
};

const TAGS: Record<TagDecorator, string> = {
  inject: 'inject',
  multiInject: 'multi_inject',
  named: 'named',
  targetName: 'name',
  optional: 'optional',
  unmanaged: 'unmanaged',
};

export function checkVersion6(inversify: Inversify6): void {
  const probe = new inversify.Container({ defaultScope: 'Singleton' });
  checkContainer(probe);
  checkMembers(INVERSIFY, 'Container', probe.createChild(), { parent: exactly(probe) });
  checkBindings(probe);
  checkRequest(probe);
  // The earliest versions do not load reflect-metadata, and an app that binds no class can do without it.
  if (!('getMetadata' in Reflect)) return;
  checkTags(inversify, probe);
  checkHooks(inversify);
}

function checkBindings(probe: Probe): void {
  const bindingOf = (token: Token): RealBinding | undefined => probe._bindingDictionary._map.get(token)?.[0];
  class Bean {}
  const handler = (): void => {};
  const activation = (_context: unknown, instance: Bean): Bean => instance;
  const build = (): Bean => new Bean();
  const syntax = probe.bind('bean').toDynamicValue(build);
  syntax.onActivation(activation);
  syntax.onDeactivation(handler);
  const bean = probe.get('bean');
  checkMembers(INVERSIFY, 'Binding', bindingOf('bean'), {
    ...allOf('function', ['constraint', 'clone']),
    scope: exactly('Singleton'),
    serviceIdentifier: exactly('bean'),
    dynamicValue: exactly(build),
    onActivation: exactly(activation),
    onDeactivation: exactly(handler),
    activated: exactly(true),
    cache: exactly(bean),
  });
  for (const [to, type] of Object.entries(TYPES)) {
    probe.bind(to)[to as To](Bean);
    checkMembers(INVERSIFY, `${type}Binding`, bindingOf(to), { type: exactly(type) });
  }
  checkMembers(INVERSIFY, 'Binding', bindingOf('to'), { implementationType: exactly(Bean) });
  probe.bind('alias').toService('bean');
  checkMembers(INVERSIFY, 'ServiceBinding', bindingOf('alias'), { dynamicValue: 'function' });
}

/** The adapter puts a middleware around each `get`, and makes requests itself to ask a binding what it serves. */
function checkRequest(probe: Probe): void {
  let args: unknown;
  let request: unknown;
  probe.applyMiddleware((next) => (given) => next((args = given)));
  probe
    .bind('constrained')
    .toConstantValue(1)
    .when((given: unknown) => Boolean((request = given)));
  probe.getTagged('constrained', 'tag', 1);
  checkMembers(INVERSIFY, 'NextArgs', args, {
    serviceIdentifier: exactly('constrained'),
    contextInterceptor: 'function',
  });
  checkMembers(INVERSIFY, 'Request', request, { parentRequest: 'present', target: 'object' });
  checkMembers(INVERSIFY, 'Target', (request as { target: unknown }).target, {
    ...allOf('function', ['isNamed', 'isTagged', 'getNamedTag', 'getCustomTags']),
    ...allOf('function', ['hasTag', 'matchesNamedTag', 'matchesTag']),
    metadata: 'array',
  });
}

function checkTags(inversify: Inversify6, { _metadataReader: reader }: Probe): void {
  for (const [decorator, key] of Object.entries(TAGS)) {
    class Consumer {}
    inversify[decorator as TagDecorator]('bean')(Consumer, undefined, 0);
    inversify.injectable()(Consumer);
    const metadata = reader.getConstructorMetadata(Consumer);
    checkMembers(INVERSIFY, 'ConstructorMetadata', metadata, {
      compilerGeneratedMetadata: 'array',
      userGeneratedMetadata: 'object',
    });
    const tag = metadata.userGeneratedMetadata[0]?.[0];
    checkMembers(INVERSIFY, 'Metadata', tag, { key: 'string', value: Boolean });
    if (tag?.key !== key) throw unsupported(INVERSIFY, `metadata.${key}`);
  }
  // The earliest versions have only the misspelt name.
  const Lazy = inversify.LazyServiceIdentifier ?? inversify.LazyServiceIdentifer;
  checkMembers(INVERSIFY, 'LazyServiceIdentifier', new Lazy(() => 'bean'), { unwrap: 'function' });
}

function checkHooks({ postConstruct, preDestroy }: Inversify6): void {
  class Bean {}
  for (const [key, decorator] of Object.entries({ post_construct: postConstruct, pre_destroy: preDestroy })) {
    decorator()(Bean.prototype, 'hook');
    if (!hookOf(key, Bean).includes('hook')) throw unsupported(INVERSIFY, `metadata.${key}`);
  }
}
