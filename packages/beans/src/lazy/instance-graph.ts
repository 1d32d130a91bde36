import { types } from 'node:util';
import type { Holder } from '../adapter.js';
import { isPrimitive } from '../swap/replacement.js';
import type { Token } from '../token.js';
import { WeakList } from '../weak-list.js';
import type { Registry } from './registry.js';

/** The instances that the container does not remember. Several definitions may use one container, so they share these. */
const others = new WeakMap<object, WeakList<object>>();
/** The instances whose building was seen, so that all that they got is known. */
const seen = new WeakSet<object>();
/** For a scoped instance: whether something that lasts is known to hold it. */
const keepers = new WeakMap<object, () => boolean>();

/** Which instances of a lazy container exist, and who holds them. The container itself only remembers singletons. */
export class InstanceGraph<R extends object> {
  readonly #dependents = new Map<R | Token, Set<R>>();
  readonly #built = new WeakSet<R>();
  #indexed = false;

  constructor(private readonly registry: Registry<R>) {}

  /** Registrations may have changed since the app was last in use. */
  refresh(): void {
    this.#indexed = false;
  }

  link(dependency: R | Token, dependent: R): void {
    if (!this.registry.isLasting(dependent)) return;
    this.#dependents.set(dependency, (this.#dependents.get(dependency) ?? new Set<R>()).add(dependent));
  }

  add(registration: R, instance: unknown, keeper: () => boolean): void {
    if (isPrimitive(instance)) return;
    const object = instance as object;
    seen.add(object);
    // It may have been registered after the index was made.
    if (!this.#built.has(registration)) this.#index(registration);
    this.#built.add(registration);
    if (this.registry.isSingleton(registration)) return;
    // A factory that gives an object twice keeps it.
    if (keepers.has(object)) return void keepers.set(object, () => true);
    keepers.set(object, keeper);
    this.addOther(registration, object);
  }

  /** Also for a singleton that the container has forgotten, and that the app may not have. */
  addOther(registration: R, object: object): void {
    const known = others.get(registration) ?? new WeakList(isKept);
    others.set(registration, known);
    known.add(object);
  }

  isAsked(dependency: R | Token): boolean {
    return this.#dependentsOf(dependency).length > 0;
  }

  instances(registration: R): unknown[] {
    const kept = this.#kept(registration, []);
    return others.has(registration) ? [...new Set([...this.#known(registration), ...kept])] : kept;
  }

  holders(dependency: R | Token, path: (R | Token)[] = []): Holder[] {
    if (path.includes(dependency)) return [];
    return this.#dependentsOf(dependency).flatMap((dependent) =>
      this.#kept(dependent, [...path, dependency]).map((instance) => ({
        name: this.registry.name(dependent),
        instance,
      })),
    );
  }

  /** Singletons that a factory made unseen, and that keep the value in a field. */
  holdersByField(value: unknown): Holder[] {
    return [...this.registry.all()].flatMap((registration) => {
      const instance = this.registry.instance(registration)?.value;
      const isUnknown = !this.registry.dependencies(registration) && !this.#built.has(registration);
      return isUnknown && fieldsOf(instance).includes(value)
        ? [{ name: this.registry.name(registration), instance }]
        : [];
    });
  }

  /** A holder that got an instance of a scoped registration unseen, and does not show it. */
  hiddenHolder(registration: R): Holder | undefined {
    if (this.registry.isSingleton(registration)) return undefined;
    return this.holders(registration).find(
      ({ instance }) => !seen.has(instance as object) && this.#foundIn(instance, registration).length === 0,
    );
  }

  #kept(registration: R, path: (R | Token)[]): unknown[] {
    if (this.registry.isSingleton(registration)) {
      const built = this.registry.instance(registration);
      return built && !types.isPromise(built.value) ? [built.value] : [];
    }
    const known = this.#known(registration).filter(isKept);
    const found = this.holders(registration, path).flatMap(({ instance }) => this.#foundIn(instance, registration));
    return [...new Set([...known, ...found])];
  }

  #foundIn(holder: unknown, registration: R): unknown[] {
    const prototype = this.registry.type(registration)?.prototype;
    const isInstance = (value: unknown): boolean =>
      !isPrimitive(value) && !types.isProxy(value) && Object.getPrototypeOf(value) === prototype;
    const known = new Set<unknown>(this.#known(registration));
    // All that a seen holder got is known, so another instance of the class is another token's, or its own.
    return fieldsOf(holder).filter((value) => known.has(value) || (!seen.has(holder as object) && isInstance(value)));
  }

  #known(registration: R): object[] {
    return others.get(registration)?.items() ?? [];
  }

  #index(dependent: R): void {
    for (const each of this.registry.dependencies(dependent) ?? []) this.link(each, dependent);
  }

  #dependentsOf(dependency: R | Token): R[] {
    if (!this.#indexed) for (const dependent of this.registry.all()) this.#index(dependent);
    this.#indexed = true;
    return [...(this.#dependents.get(dependency) ?? [])];
  }
}

function isKept(instance: object): boolean {
  return keepers.get(instance)?.() === true;
}

/** With the elements of arrays, as which multi-bindings arrive. */
function fieldsOf(holder: unknown): unknown[] {
  if (isPrimitive(holder) || types.isProxy(holder)) return [];
  return Object.values(Object.getOwnPropertyDescriptors(holder)).flatMap(({ value }) =>
    Array.isArray(value) ? [value, ...(value.slice(0, 1000) as unknown[])] : [value as unknown],
  );
}
