import { attach, describeMock, nameMock, refuseAbandoned } from '@specbean/mock';
import type { FieldNode, SpecNode } from '../model/spec.js';
import { transformAdvice } from '../transform-advice.js';
import { construct, readTooEarly } from './early-reads.js';

let constructing: { readonly shared: SharedFields; readonly bound: Set<string> } | undefined;

/** The values of a spec's `@Shared` fields for one run, and the instances that see them. */
export class SharedFields {
  readonly fields: readonly FieldNode[];
  /** The `this` of `setupSpec`, `cleanupSpec` and shared initialisers. No constructor has run on it. */
  readonly instance: object;
  readonly #values = new Map<string, unknown>();
  #isInitializing = false;

  constructor(private readonly spec: SpecNode) {
    this.fields = spec.fields.filter((field) => field.shared);
    const bare = Object.create(spec.type.prototype as object) as object;
    for (const { name } of this.fields) this.bind(bare, name);
    this.instance = refuseOtherFields(bare, spec);
  }

  initialize(): void {
    this.#isInitializing = true;
    try {
      for (const { name, sharedInitializer } of this.fields) {
        if (sharedInitializer) this.#values.set(name, sharedInitializer.call(this.instance));
      }
    } finally {
      this.#isInitializing = false;
    }
  }

  /** Makes an instance of the spec whose shared fields are those of this run, and attaches the mocks among them. */
  instantiate(): object {
    if (this.fields.length === 0) return construct(this.spec);
    this.#attachMocks();
    const outer = constructing;
    const bound = new Set<string>();
    constructing = { shared: this, bound };
    const restorePrototype = this.#lendToPrototype();
    let instance: object;
    try {
      instance = construct(this.spec);
    } finally {
      constructing = outer;
      restorePrototype();
    }
    for (const field of this.fields) {
      const own = Reflect.getOwnPropertyDescriptor(instance, field.name);
      if (own?.value !== undefined) throw plainInitializer(field, bound.has(field.name));
      this.bind(instance, field.name);
    }
    return instance;
  }

  bind(instance: object, name: string): void {
    Object.defineProperty(instance, name, {
      configurable: true,
      enumerable: true,
      get: () => (this.#isInitializing && !this.#values.has(name) ? this.#readEarly(name) : this.#values.get(name)),
      set: (value: unknown) => {
        refuseAbandoned(`The @Shared field ${name}`);
        this.#values.set(name, value);
      },
    });
  }

  #attachMocks(): void {
    for (const [name, value] of this.#values) {
      nameMock(value, name);
      if (describeMock(value)) attach(value as object);
    }
  }

  #readEarly(name: string): unknown {
    const field = this.fields.find((each) => each.name === name);
    if (!field?.earlyValue) return undefined;
    if (field.sharedInitializer) throw readTooEarly(field);
    this.#values.set(name, field.earlyValue(this.instance));
    return this.#values.get(name);
  }

  /** Lets other fields' initialisers read shared ones, where the compiler assigns fields and does not define them. */
  #lendToPrototype(): () => void {
    const prototype = this.spec.type.prototype as object;
    const lent = this.fields.filter(({ name }) => !Object.hasOwn(prototype, name));
    for (const { name } of lent) {
      Object.defineProperty(prototype, name, {
        configurable: true,
        get: () => this.#values.get(name),
        set(this: object, value: unknown) {
          if (value !== undefined) Object.defineProperty(this, name, { value, configurable: true, writable: true });
        },
      });
    }
    return () => lent.forEach(({ name }) => Reflect.deleteProperty(prototype, name));
  }
}

/** Called by transformed code right after a `@Shared` field is defined, so that later initialisers see its value. */
export function bindShared(instance: object, name: string): void {
  if (!constructing?.shared.fields.some((field) => field.name === name)) return;
  constructing.shared.bind(instance, name);
  constructing.bound.add(name);
}

function plainInitializer(field: FieldNode, transformed: boolean): Error {
  return field.error(
    transformed
      ? 'a subclass gives this @Shared field an initialiser that would run for every iteration. Add @Shared there too.'
      : 'without the transform, the initialiser of a @Shared field would run for every iteration. ' +
          `Write @Shared(() => …) ${field.name}, assign it in setupSpec(), or ${transformAdvice()}.`,
  );
}

function refuseOtherFields(instance: object, spec: SpecNode): object {
  const notShared = (key: string | symbol): Error =>
    spec.error(
      `this.${String(key)} is not shared, so setupSpec(), cleanupSpec() and @Shared initialisers cannot use it. ` +
        'Decorate the field with @Shared, or use it in setup().',
    );
  // Promises, loggers and assertion libraries ask any object for these.
  const isProbe = (key: string | symbol): boolean => typeof key === 'symbol' || ['then', 'toJSON'].includes(key);
  // The prototype has accessors for some fields of the instances.
  const isUsable = (key: string | symbol): boolean =>
    key in instance && !spec.fields.some((field) => field.name === key && !field.shared);
  return new Proxy(instance, {
    get(target, key, receiver): unknown {
      if (!isUsable(key) && !isProbe(key)) throw notShared(key);
      return Reflect.get(target, key, receiver);
    },
    set(target, key, value, receiver): boolean {
      if (!isUsable(key)) throw notShared(key);
      return Reflect.set(target, key, value, receiver);
    },
  });
}
