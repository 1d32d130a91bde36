import type { AnyClass } from '@specbean/core';
import type { InjectionPoint } from '@specbean/mock';
import type { BeanSelector, Narrowing, Token } from './token.js';

/** Takes a change back. */
export type Undo = () => void;

/** Teaches specbean one container. Give it to `defineContext`. */
export interface ContainerAdapter {
  /** How messages name the app, such as `nest(AppModule)`. */
  readonly name: string;
  /**
   * What the app is made from. Adapters with equal identities share their apps: arrays and plain objects are compared
   * by content, all else by reference. By default, the adapter itself.
   */
  readonly identity?: unknown;
  /** The app is the user's own: it is always swapped live, and cannot be booted anew. */
  readonly existing?: boolean;
  /** The narrowing options that the container understands. */
  readonly narrowsBy?: readonly (keyof Narrowing)[];
  /** Methods that the container looks for on any bean and calls by itself. Stand-ins hide them. */
  readonly lifecycleHooks?: readonly PropertyKey[];
  /** @internal A child container, which the app may make at any time, can provide tokens that its parent does not. */
  readonly hasChildren?: boolean;
  /**
   * @internal For a class whose constructor hands the bean to a library that then runs it: the method through which
   * the library asks the app. Such a bean is built although it is replaced, and the rest of it works as ever.
   */
  callbackOf?(type: AnyClass): PropertyKey | undefined;
  /** Makes the registrations, if possible without building a bean. */
  open(host: AdapterHost): App | Promise<App>;
}

/** One app. Only `container`, `tokens`, `inspect`, `get` and `replace` are needed to begin with. */
export interface App {
  /** What `@Autowired(CONTAINER)` gives. */
  readonly container: unknown;
  /** The tokens that the app provides or asks for, as suggestions for a wrong one. */
  tokens(): Iterable<Token>;
  /** Tells about a bean without building it. */
  inspect(bean: BeanSelector): BeanState;
  /** Resolves the bean. May give a promise. */
  get(bean: BeanSelector): unknown;
  /** Resolves the bean without waiting, for `useContext`. Needed where `get` gives a promise that it need not. */
  getNow?(bean: BeanSelector): unknown;
  /** Resolves every registration of the bean. */
  getAll?(bean: BeanSelector): unknown[] | Promise<unknown[]>;
  /**
   * Until undone, resolving the bean gives what `supply` returns, also if it has no registration. Nothing may be built
   * or destroyed for it. Where two replacements overlap, the later one wins.
   */
  replace(bean: BeanSelector, supply: Supply): Undo;
  /** Until undone, tells of each new instance of the bean. Spying on scoped beans needs it. */
  observe?(bean: BeanSelector, listener: (instance: unknown) => void): Undo;
  /** The built beans that were given this one. Without it, every built bean counts as held. */
  holders?(bean: BeanSelector): Holder[];
  /** Where nothing uses the class as a token: the other tokens that give instances of it, which the user may have meant. */
  providedAs?(type: AnyClass): Token[];
  /** For a name that only looks like a token: what to give instead, as a sentence that goes on from the app's name. */
  whyNoToken?(token: string | symbol): string | undefined;
  /** The parameters and fields that ask for the bean. A stub for a string or symbol token takes its type from them. */
  injectionPoints?(bean: BeanSelector): InjectionPoint[];
  /** The values that the container holds now, among which detached mocks are looked for. */
  values?(): Iterable<unknown>;
  /** Builds what the container builds eagerly. The replacements of boot mode are in force by then. */
  start?(): Promise<void>;
  /** Called as a spec begins to use the app, and again for each iteration; undone as each ends. */
  enter?(): Undo;
  /** @internal Another app was booted after this one, without specbean, and may have taken its place in a library. */
  isOvertaken?(): boolean;
  /** Runs the app's destroy hooks. Also called after a failed `start`, and never for an existing app. */
  close?(): unknown;
}

/** Gives what the container hands out in place of one registration. */
export type Supply = (real?: {
  /** The singleton, if it is built. */
  readonly instance?: unknown;
  /** Resolves the registration as the container would at that time. */
  readonly resolve?: () => unknown;
}) => unknown;

export interface BeanState {
  readonly provided: boolean;
  /** An object for each registration, by which two tokens for one bean are told apart from two beans. */
  readonly registrations?: readonly object[];
  /** Some bean asks for it. */
  readonly asked?: boolean;
  /** The instances that are built and may be in use. */
  readonly instances: readonly unknown[];
  /** There can be more than one instance for a registration. */
  readonly scoped?: boolean;
  readonly type?: AnyClass | undefined;
  /** Why patching the instances would not reach all who use them. */
  readonly unreachable?: string | undefined;
}

export interface Holder {
  readonly name: string;
  readonly instance: unknown;
}

/** What an instance is an instance of. */
export interface Source {
  readonly token: Token;
  /** The container called its constructor. A value, or what a factory gives, may be in use outside the app too. */
  readonly isConstructed: boolean;
  /** It is a value that the app was booted without, so no consumer has got it from the container. */
  readonly isUnused?: boolean;
  /** It was built earlier, perhaps before specbean knew the app. */
  readonly isOld?: boolean;
  is(bean: BeanSelector): boolean;
}

/** What can be done about an instance that was built on a test's answers. */
export interface Outdated {
  readonly name: string;
  /** Whether the container would hand it out again if it were left alone, and whether it has been made to forget it. */
  readonly kind: 'scoped' | 'forgotten' | 'unforgettable';
  /** Builds another. */
  readonly renew?: () => unknown;
}

/** What specbean offers to an adapter. */
export interface AdapterHost {
  /** Call with each bean that the container builds, after telling its observers and before any consumer gets it. */
  built(instance: unknown): void;
  /** @internal As `built`, and tells the guards whose instance it is. */
  provided(instance: unknown, source: Source): void;
  /** @internal A constructor or a factory whose product may last is about to run. Call the result when it has ended. */
  building(isScoped?: boolean): (instance?: unknown) => void;
  /** @internal The instance was built on a test's answers, so it must not serve a later test. */
  outdated(instance: unknown, how: Outdated): void;
  /** Call for a dependency that nothing provides. It gives a stub where the context asks for one. */
  missing(token: Token, optional: boolean): { readonly value: unknown } | undefined;
  /** Counts the uses of replaced and spied beans. A singleton whose building raised it has a test's answer in it. */
  answersGiven(): number;
  /** Whether the value is a stand-in that belongs to this app for as long as it lives. */
  owns(value: unknown): boolean;
}
