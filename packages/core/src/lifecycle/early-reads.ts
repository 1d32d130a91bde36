import type { FieldNode, SpecNode } from '../model/spec.js';

let constructing: EarlyReads | undefined;

/** Answers the initialisers of one instance that read a field which a directive fills later. */
export class EarlyReads {
  readonly #given = new Map<FieldNode, unknown>();
  readonly #watched = new Set<string>();

  private constructor(private readonly fields: readonly FieldNode[]) {}

  static during(spec: SpecNode, construct: () => object): object {
    const fields = spec.fields.filter((field) => field.earlyValue && !field.shared);
    if (fields.length === 0) return construct();
    const outer = constructing;
    const reads = (constructing = new EarlyReads(fields));
    // For a field that is not defined yet, or never is, because the compiler assigns fields.
    const prototype = spec.type.prototype as object;
    const lent = fields.filter(({ name }) => !Object.hasOwn(prototype, name));
    for (const field of lent) Object.defineProperty(prototype, field.name, reads.#accessor(field));
    try {
      return reads.#settle(construct());
    } finally {
      constructing = outer;
      for (const { name } of lent.toReversed()) Reflect.deleteProperty(prototype, name);
    }
  }

  watch(instance: object, name: string): void {
    const field = this.fields.find((each) => each.name === name);
    const own = Reflect.getOwnPropertyDescriptor(instance, name);
    if (!field || !own || own.value !== undefined) return;
    Object.defineProperty(instance, name, this.#accessor(field));
    this.#watched.add(name);
  }

  #accessor(field: FieldNode): PropertyDescriptor {
    const given = this.#given;
    return {
      configurable: true,
      enumerable: false,
      get(this: object): unknown {
        if (!given.has(field)) given.set(field, field.earlyValue?.(this));
        return given.get(field);
      },
      set(this: object, value: unknown): void {
        if (value !== undefined) define(this, field.name, value);
      },
    };
  }

  #settle(instance: object): object {
    for (const field of this.fields) {
      if (!this.#watched.has(field.name) && !this.#given.has(field)) continue;
      const own: unknown = Reflect.getOwnPropertyDescriptor(instance, field.name)?.value;
      const given = this.#given.get(field);
      if (own === undefined) define(instance, field.name, given);
      else if (this.#given.has(field) && own !== given) throw readTooEarly(field);
    }
    return instance;
  }
}

/** Called by transformed code right after a bean's field is defined without a value. */
export function watchField(instance: object, name: string): void {
  constructing?.watch(instance, name);
}

export function readTooEarly(field: FieldNode): Error {
  return field.error(
    'an initialiser read this field before it got its own value. Move that initialiser below it, or into setup().',
  );
}

function define(instance: object, name: string, value: unknown): void {
  Object.defineProperty(instance, name, { value, configurable: true, enumerable: true, writable: true });
}
