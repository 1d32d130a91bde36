import type { FieldNode, SpecNode } from '../model/spec.js';

let constructing: EarlyReads | undefined;
const bySpec = new WeakMap<SpecNode, readonly FieldNode[]>();
const accessors = new Map<string, PropertyDescriptor>();

/** Answers the initialisers of one instance that read a field which a directive fills later. */
class EarlyReads {
  #given: Map<FieldNode, unknown> | undefined;
  #watched: string[] | undefined;

  constructor(private readonly fields: readonly FieldNode[]) {}

  read(instance: object, name: string): unknown {
    const field = this.fields.find((each) => each.name === name);
    const given = (this.#given ??= new Map());
    if (field && !given.has(field)) given.set(field, field.earlyValue?.(instance));
    return field && given.get(field);
  }

  watch(instance: object, name: string): void {
    const own = Reflect.getOwnPropertyDescriptor(instance, name);
    if (!own || own.value !== undefined || !this.fields.some((each) => each.name === name)) return;
    Object.defineProperty(instance, name, accessorFor(name));
    (this.#watched ??= []).push(name);
  }

  settle(instance: object): object {
    if (!this.#given && !this.#watched) return instance;
    for (const field of this.fields) {
      const wasRead = this.#given?.has(field);
      if (!wasRead && !this.#watched?.includes(field.name)) continue;
      const own: unknown = Reflect.getOwnPropertyDescriptor(instance, field.name)?.value;
      const given = this.#given?.get(field);
      if (own === undefined) define(instance, field.name, given);
      else if (wasRead && own !== given) throw readTooEarly(field);
    }
    return instance;
  }
}

/** Runs the spec's initialisers, with each field's `onEarlyRead` in force. */
export function construct(spec: SpecNode): object {
  const outer = constructing;
  const fields = bySpec.get(spec) ?? prepare(spec);
  const reads = (constructing = fields.length > 0 ? new EarlyReads(fields) : undefined);
  try {
    const instance = new (spec.type as new () => object)();
    return reads ? reads.settle(instance) : instance;
  } finally {
    constructing = outer;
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

/** The prototype answers for a field that is not defined yet, or never is, because the compiler assigns fields. */
function prepare(spec: SpecNode): readonly FieldNode[] {
  const fields = spec.fields.filter((field) => field.earlyValue && !field.shared);
  const prototype = spec.type.prototype as object;
  for (const { name } of fields) if (!(name in prototype)) Object.defineProperty(prototype, name, accessorFor(name));
  bySpec.set(spec, fields);
  return fields;
}

function accessorFor(name: string): PropertyDescriptor {
  const accessor = accessors.get(name) ?? {
    configurable: true,
    enumerable: false,
    get(this: object): unknown {
      return constructing?.read(this, name);
    },
    set(this: object, value: unknown): void {
      if (value !== undefined) define(this, name, value);
    },
  };
  accessors.set(name, accessor);
  return accessor;
}

function define(instance: object, name: string, value: unknown): void {
  Object.defineProperty(instance, name, { value, configurable: true, enumerable: true, writable: true });
}
