import { attach, currentSession, describeMock, guardClass, isDiverted } from '@specbean/mock';
import type { Source } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { isPrimitive } from '../swap/replacement.js';
import { isStandIn } from '../swap/stand-in.js';
import type { BeanSelector } from '../token.js';
import { origins } from './origins.js';

/** The objects that one app's container has built or holds, and as which beans. */
export class Instances {
  /** Null for an object that is known to be no bean. */
  readonly #sources = new WeakMap<object, Source[] | null>();
  #detachedMocks: object[] | undefined;

  /** @param container gives the app's, once it is open. */
  constructor(
    private readonly context: BootedContext,
    private readonly container: () => unknown,
  ) {}

  /** Guards the instance. */
  add(instance: unknown, source?: Source): void {
    if (isPrimitive(instance) || isStandIn(instance)) return;
    const bean = instance as object;
    if (source && this.#isKnown(bean, source)) return;
    const others = (this.#sources.get(bean) ?? []).filter(({ token }) => token !== source?.token);
    this.#sources.set(bean, source ? [...others, source] : others);
    if (isDetachedMock(bean)) {
      this.#detachedMocks = undefined;
      if (currentSession()) attach(bean);
    }
    // A real instance passes for its double while it is patched.
    if (describeMock(bean) && !isDiverted(bean)) return;
    const { builds, definition, id } = this.context;
    builds.add(bean, source);
    if (!source) return;
    const { token, isConstructed } = source;
    if (typeof token === 'function') guardClass(token);
    const own = definition.adapter.existing ? { container: this.container(), source } : undefined;
    origins.set(bean, { token, isConstructed, boot: id, own });
  }

  /** Whether the container provides the object. */
  has(value: object): boolean {
    if (!this.#sources.has(value)) this.#sources.set(value, this.#values().includes(value) ? [] : null);
    return this.#sources.get(value) !== null;
  }

  isOf(instance: object, bean: BeanSelector): boolean {
    return this.#sources.get(instance)?.some((source) => source.is(bean)) === true;
  }

  /** Whether the container is not known to have handed the value out. */
  isUnused(value: unknown): boolean {
    return (this.#sources.get(value as object) ?? []).every(({ isUnused }) => isUnused);
  }

  /** The container may have been given other values since the app was last in use. */
  refresh(): void {
    this.#detachedMocks = undefined;
  }

  attachDetachedMocks(): void {
    this.#detachedMocks ??= this.#values().filter(isDetachedMock);
    for (const mock of this.#detachedMocks) attach(mock);
  }

  #isKnown(bean: object, source: Source): boolean {
    const { builds, id } = this.context;
    const isAlike = ({ token, isUnused }: Source): boolean => token === source.token && isUnused === source.isUnused;
    return !builds.isWatching && origins.get(bean)?.boot === id && this.#sources.get(bean)?.some(isAlike) === true;
  }

  #values(): unknown[] {
    return [...(this.context.app.values?.() ?? [])];
  }
}

function isDetachedMock(value: unknown): value is object {
  return !isStandIn(value) && describeMock(value)?.detached === true;
}
