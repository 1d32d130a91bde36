// `#private` fields show only in a class's source, as they are or as tsc, esbuild and swc compile them down.
import { prototypesOf } from './shape.js';

const FIELD = String.raw`\bthis\.(#[\w$]+)(?![\w$(])|\b_\w*[pP]rivate\w*(?:[gG]et|[sS]et)[\w$.)]*\(this, ([\w$]+)(?:, "f")?\)?`;
const USES = new RegExp(FIELD, 'g');
const PLAIN_GETTER = new RegExp(String.raw`\{\s*return (?:\(0, )?(?:[\w$]+\.)?(?:${FIELD});?\s*\}$`);

const fieldsByPrototype = new WeakMap<object, string[]>();

export function hasPrivateFields(object: object): boolean {
  return prototypesOf(object).some((prototype) => privateFieldsOf(prototype).length > 0);
}

/** The getters that give the private fields as they are. Undefined unless there is one for each. */
export function revealingGetters(object: object): string[] | undefined {
  const keys: string[] = [];
  for (const prototype of prototypesOf(object)) {
    const getters = Object.entries(Object.getOwnPropertyDescriptors(prototype)).map(([key, member]) => {
      const match = PLAIN_GETTER.exec(sourceOf(Reflect.get(member, 'get')));
      return { key, field: match?.[1] ?? match?.[2] };
    });
    for (const field of privateFieldsOf(prototype)) {
      const getter = getters.find((each) => each.field === field);
      if (!getter) return undefined;
      keys.push(getter.key);
    }
  }
  return keys;
}

function privateFieldsOf(prototype: object): string[] {
  let fields = fieldsByPrototype.get(prototype);
  if (!fields) {
    const uses = [...sourceOf(prototype.constructor).matchAll(USES)];
    fieldsByPrototype.set(prototype, (fields = [...new Set(uses.flatMap((use) => use[1] ?? use[2] ?? []))]));
  }
  return fields;
}

function sourceOf(code: unknown): string {
  return typeof code === 'function' ? Function.prototype.toString.call(code) : '';
}
