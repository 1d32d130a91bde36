// Every reach into tsyringe's private parts. Its public API cannot serve: there is no unregister and no snapshot,
// `register` only appends, and `reset` and `clearInstances` lose registrations. So no registration is ever changed;
// resolution itself is intercepted, in the container and in its relatives.
import {
  isToken,
  holdPeer,
  loadPeer,
  peerLibrary,
  unsupported,
  type AnyClass,
  type InjectionPoint,
  type Token,
} from '@specbean/beans';

export interface Registration {
  readonly provider: {
    readonly useClass?: AnyClass | Delayed;
    readonly useValue?: unknown;
    readonly useToken?: Token;
    readonly useFactory?: unknown;
  };
  readonly options: { readonly lifecycle: number };
  instance?: unknown;
}

export interface Interceptor {
  readonly options: { readonly frequency: string };
}

export interface Container {
  readonly parent?: Container;
  readonly disposables: Set<{ dispose(): unknown }>;
  readonly _registry: { readonly _registryMap: Map<Token, Registration[]> };
  readonly interceptors: Record<
    'preResolution' | 'postResolution',
    { readonly _registryMap: Map<Token, Interceptor[]> }
  >;
  register(token: Token, ...how: unknown[]): unknown;
  resolve(token: unknown, context?: unknown, optional?: boolean): unknown;
  resolveAll(token: unknown, context?: unknown, optional?: boolean): unknown[];
  resolveRegistration(registration: Registration, context: unknown): unknown;
  isRegistered(token: unknown, recursive?: boolean): boolean;
}

/** Stands between a container and whoever resolves from it. */
export interface Overlay {
  /** With none, it stands before every container. */
  readonly container: Container | undefined;
  /** Stands around the whole resolution of a token, with its interceptors. */
  resolving<T>(token: Token, container: Container, resolve: () => T): T;
  /** For a token that has no registration; `build` constructs it, if it is a class. */
  unregistered(token: Token, optional: boolean, container: Container, build: () => unknown): unknown;
  registered(token: Token, registration: Registration, container: Container, resolve: () => unknown): unknown;
  isReplaced(token: Token): boolean;
  registering(token: Token, container: Container): void;
}

interface Delayed {
  wrap(): AnyClass;
  createHandler(target: () => unknown): ProxyHandler<object>;
}

type Parameter = Token | Delayed | { readonly token: Token | Delayed } | undefined;

export const TSYRINGE = peerLibrary('tsyringe', '4, from 4.7');
export const PRIVATE_FILE = 'dist/cjs/dependency-container.js';
export const TRANSIENT = 0;
export const SINGLETON = 1;
export const CONTAINER_SCOPED = 3;

const overlays: Overlay[] = [];
const patched = new WeakSet<object>();
const tokens = new WeakMap<Registration, Token>();

/** Keeps to the copy of tsyringe that the app has imported, with its global container. */
export function holdTsyringe(): void {
  holdPeer('tsyringe');
  holdPeer('tsyringe', `/${PRIVATE_FILE}`);
}

export function globalContainer(): Container {
  return (loadPeer('tsyringe') as { container: Container }).container;
}

export function registryOf(container: Container): Map<Token, Registration[]> {
  const registry = (container as Partial<Container>)._registry?._registryMap;
  // The app's container need not come from the copy of tsyringe that was checked.
  if (!registry) throw unsupported(TSYRINGE, 'Container._registry._registryMap');
  return registry;
}

/** The container first, then its ancestors. */
export function chainOf(container: Container): Container[] {
  return container.parent ? [container, ...chainOf(container.parent)] : [container];
}

export function registrationsOf(container: Container, token: Token): Registration[] {
  const own = registryOf(container).get(token) ?? [];
  return container.parent ? [...own, ...registrationsOf(container.parent, token)] : [...own];
}

export function isCached({ options }: Registration): boolean {
  return options.lifecycle === SINGLETON || options.lifecycle === CONTAINER_SCOPED;
}

/** The classes that carry one of tsyringe's decorators, with their constructors' parameters. */
export function injectables(): Map<AnyClass, Parameter[]> {
  return (loadPeer('tsyringe', `/${PRIVATE_FILE}`) as { typeInfo: Map<AnyClass, Parameter[]> }).typeInfo;
}

export function tokenOf(parameter: Parameter): Token | undefined {
  if (isToken(parameter) || !parameter) return parameter;
  return 'token' in parameter ? tokenOf(parameter.token) : parameter.wrap();
}

/** A parameter with a transform gets something else than the bean, so its type says nothing. */
export function injectionPointsOf(token: Token): InjectionPoint[] {
  return [...injectables()].flatMap(([owner, parameters]) =>
    parameters.flatMap((parameter, member) => {
      const { multiple, transform } = (typeof parameter === 'object' ? parameter : {}) as Record<string, unknown>;
      return tokenOf(parameter) === token && !transform ? { owner, member, isList: multiple === true } : [];
    }),
  );
}

export function interceptorsOf({ interceptors }: Container): Map<Token, Interceptor[]>[] {
  return [interceptors.preResolution._registryMap, interceptors.postResolution._registryMap];
}

/** tsyringe's own caching factories keep their instance in a closure, and only their text tells them from others. */
export function isCachingFactory(factory: unknown): boolean {
  const all = loadPeer('tsyringe') as Record<string, (...args: unknown[]) => unknown>;
  const makers = ['instanceCachingFactory', 'instancePerContainerCachingFactory', 'predicateAwareClassFactory'];
  return makers.some((name) => String(all[name]?.()) === String(factory));
}

/** The one that the container would pick goes through `resolve`, so that the token's interceptors run. */
export function resolveExactly(container: Container, token: Token, registration: Registration): unknown {
  const picked = chainOf(container)
    .map((each) => registryOf(each).get(token)?.at(-1))
    .find(Boolean);
  if (!picked || picked === registration) return container.resolve(token);
  tokens.set(registration, token);
  return container.resolveRegistration(registration, { scopedResolutions: new Map() });
}

export function lay(overlay: Overlay): () => void {
  patch(Object.getPrototypeOf(overlay.container ?? globalContainer()) as Container);
  overlays.push(overlay);
  return () => void overlays.splice(overlays.lastIndexOf(overlay), 1);
}

function overlayOf(container: Container): Overlay | undefined {
  return overlays.findLast(
    ({ container: ours }) => !ours || chainOf(container).includes(ours) || chainOf(ours).includes(container),
  );
}

function patch(prototype: Container): void {
  if (patched.has(prototype)) return;
  patched.add(prototype);
  // oxlint-disable-next-line typescript/unbound-method
  const { register, resolve, resolveAll, resolveRegistration, isRegistered } = prototype;
  prototype.register = function (token, ...how) {
    overlayOf(this)?.registering(token, this);
    return register.call(this, token, ...how);
  };
  prototype.resolve = function (token, context, optional = false) {
    const overlay = overlayOf(this);
    const build = (): unknown => resolve.call(this, token, context, optional);
    if (overlay && isDelayed(token)) return delayed(this, token, context);
    if (!overlay || !isToken(token)) return build();
    return overlay.resolving(
      token,
      this,
      noteTokens(this, token) ? build : () => overlay.unregistered(token, optional, this, build),
    );
  };
  prototype.resolveAll = function (token, context, optional = false) {
    const overlay = overlayOf(this);
    const build = (): unknown[] => resolveAll.call(this, token, context, optional);
    if (!overlay || !isToken(token)) return build();
    if (noteTokens(this, token)) return overlay.resolving(token, this, build);
    const instance = overlay.unregistered(token, optional, this, () => build()[0]);
    return instance === undefined ? [] : [instance];
  };
  prototype.resolveRegistration = function (registration, context) {
    const overlay = overlayOf(this);
    const token = tokens.get(registration);
    const build = (): unknown => resolveRegistration.call(this, registration, context);
    return overlay && token !== undefined ? overlay.registered(token, registration, this, build) : build();
  };
  prototype.isRegistered = function (token, recursive = false) {
    if (isRegistered.call(this, token, recursive)) return true;
    const overlay = overlayOf(this);
    if (!overlay || !isToken(token) || !(recursive || overlay.container === this)) return false;
    return registrationsOf(this, token).length === 0 && overlay.isReplaced(token);
  };
}

/** A registration does not know its token. Gives false if the token has none. */
function noteTokens(container: Container, token: Token): boolean {
  const registrations = registrationsOf(container, token);
  for (const registration of registrations) tokens.set(registration, token);
  return registrations.length > 0;
}

function isDelayed(token: unknown): token is Delayed {
  return typeof token === 'object' && token !== null && 'createHandler' in token;
}

/** As `delay()`, which keeps its target from the first use; this one does not keep a replacement. */
function delayed(container: Container, token: Delayed, context: unknown): object {
  let kept: unknown;
  const target = (): unknown => {
    if (overlayOf(container)?.isReplaced(token.wrap())) return container.resolve(token.wrap());
    return (kept ??= container.resolve(token.wrap(), context));
  };
  return new Proxy({}, token.createHandler(target));
}
