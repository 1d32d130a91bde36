// Nest's private parts. Its public API cannot serve: the overrides of @nestjs/testing need a boot for each set of
// mocks, and miss aliases, global enhancers and middleware. So interception.ts takes over from the injector.
import { checkMembers, holdPeer, loadPeer, peerLibrary, type AnyClass, type Token } from '@specbean/beans';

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

export interface Ask {
  readonly token: Token;
  readonly optional: boolean;
  /** The index of the parameter, or the name of the field. */
  readonly member: number | string;
}

type Injected = Token | { token: Token; optional?: boolean } | { forwardRef(): Token } | undefined;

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
let staticContext: object | undefined;

export function containerOf(app: object): Container {
  // The app need not come from the copy of Nest that was checked.
  checkMembers(NEST, 'NestApplicationContext', app, { 'container.getModules': 'function' });
  return (app as { container: Container }).container;
}

export function isInitialized(app: object): boolean {
  return Reflect.get(app, 'isInitialized') === true;
}

/** Where a wrapper keeps its one instance. */
export function staticSlot(wrapper: Wrapper): { instance: unknown; isResolved?: boolean } {
  staticContext ??= core('injector/constants') as object;
  return wrapper.getInstanceByContextId(staticContext);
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
