// What the adapter needs of inversify's private parts; version-6.ts and version-7.ts reach into them. The public API
// cannot serve: `rebind` destroys the real singleton and drops every binding of the identifier, `restore` brings
// destroyed objects back, and `onActivation` misses singletons that are already built. So no binding is ever added or
// removed; the container is shown others while it plans.
import { peerLibrary } from '@specbean/beans';
import type { AnyClass, BeanSelector, Built, InjectionPoint, Token, Undo } from '@specbean/beans';

export const INVERSIFY = peerLibrary('inversify', '6, 7 from 7.5.2, or 8');

/** One container, and the bindings of it and of its relatives. */
export interface Internals {
  /** The container first, then its ancestors. */
  chain(): Level[];
  tokens(level: Level): Iterable<Token>;
  own(level: Level, token: Token): Binding[];
  autobinds(token: Token): boolean;
  lay(overlay: Overlay): Undo;
  /** Lays it over every container of this copy of inversify. */
  layEverywhere(overlay: Overlay): Undo;
  /**
   * Makes every container plan anew, also children and parents that cannot be reached from here.
   * @param isNeeded is asked when a plan is next wanted, by which time a change may have been taken back.
   */
  replanIf(isNeeded: () => boolean): void;
  /** A binding that hands out what `give` returns, with no activation. */
  constant(token: Token, isSatisfiedBy: Binding['isSatisfiedBy'], give: () => unknown): Binding;

  get(bean: BeanSelector, isSynchronous: boolean): unknown;
  getAll(bean: BeanSelector): Promise<unknown[]>;
  /** The container that is planning now, if that is known. It may be a child. */
  asking(): object | undefined;
  /** Resolves this very binding, whatever its constraints, in the given container or else in the app's. */
  resolve(binding: Binding, container?: object): unknown;
  resolveAsync(binding: Binding): Promise<unknown[]>;

  instance(binding: Binding): Built;
  setInstance(binding: Binding, built: Built): void;
  /** Undefined for a binding whose function asks the container by itself. */
  asks(binding: Binding): Ask[] | undefined;
  /** Whether it or its token has an activation, or it has a `@postConstruct`. Each may give a promise. */
  isActivated(binding: Binding): boolean;
  deactivations(token: Token): Iterable<Deactivation>;
  preDestroyMethods(binding: Binding, instance: unknown): PropertyKey[];
}

/** Where one container keeps its own bindings. */
export type Level = object;

export type Deactivation = (instance: unknown) => unknown;

export interface Constraints {
  readonly name: PropertyKey | undefined;
  readonly tags: Map<PropertyKey, unknown>;
}

export interface Binding {
  readonly type: string;
  readonly serviceIdentifier: Token;
  readonly scope?: string | undefined;
  readonly implementationType?: AnyClass | undefined;
  readonly targetServiceIdentifier?: Token | undefined;
  readonly value?: unknown;
  readonly onDeactivation?: Deactivation | undefined;
  isSatisfiedBy(constraints: Constraints & { serviceIdentifier: Token; getAncestor(): undefined }): boolean;
}

/** One dependency that a binding declares. */
export interface Ask extends Constraints {
  readonly token: Token;
  readonly optional: boolean;
  readonly point: InjectionPoint | undefined;
}

/** Told of what happens in a container and in its relatives. */
export interface Overlay {
  /** The bindings that the planner is to see in place of one container's own. */
  show(token: Token, own: Binding[], level: Level): Binding[];
  /** Whether a replacement serves the token, be it bound or not. */
  isReplaced(token: Token, asked?: Constraints): boolean;
  /** @param chain begins with the container that binds the token. */
  bound(token: Token, chain: Level[]): void;
  begin(binding: Binding): void;
  end(binding: Binding, instance: unknown): void;
  reuse(binding: Binding, instance: unknown): void;
}

/** The overlays that are laid, each over one container and its relatives. */
export class Overlays<L extends Level> {
  readonly #laid: { overlay: Overlay; level: (() => L) | undefined }[] = [];

  constructor(private readonly chainOf: (level: L) => L[]) {}

  /** @param level gives the container's level, which `restore()` may exchange. With none, it lies over all. */
  lay(overlay: Overlay, level?: () => L): Undo {
    const entry = { overlay, level };
    this.#laid.push(entry);
    return () => void this.#laid.splice(this.#laid.indexOf(entry), 1);
  }

  has(overlay: Overlay): boolean {
    return this.#laid.some((each) => each.overlay === overlay);
  }

  over(level: L): Overlay | undefined {
    const isRelative = (ours: L): boolean =>
      ours === level || this.chainOf(level).includes(ours) || this.chainOf(ours).includes(level);
    return this.#laid.findLast((each) => !each.level || isRelative(each.level()))?.overlay;
  }
}

const exactTokens = new WeakMap<object, Binding>();
const tokensOf = new WeakMap<Binding, AnyClass>();

/** A token that stands for one binding alone. It is the same each time, since the container keeps a plan for it. */
export function exactToken(binding: Binding): AnyClass {
  const known = tokensOf.get(binding);
  if (known) return known;
  const token = class {};
  tokensOf.set(binding, token);
  exactTokens.set(token, binding);
  Object.defineProperty(token, 'name', {
    value: String(Reflect.get(Object(binding.serviceIdentifier), 'name') ?? 'binding'),
  });
  return token;
}

export function bindingBehind(token: unknown): Binding | undefined {
  return exactTokens.get(token as object);
}
