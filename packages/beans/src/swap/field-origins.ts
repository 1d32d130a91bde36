/**
 * Where a class's source shows that a field gets its value: from a path on something that the class was given, or
 * from `'elsewhere'`, which is `new`, a literal, or a variable of its module.
 */
export type Origin = readonly string[] | 'elsewhere';

const ASSIGNMENT = /(?:\bthis\.|^\s*)([\w$]+)\s*(?:\?\?|\|\|)?=(?![=>])\s*(.*)/gm;
const PATH = /^[\w$]+(?:\??\.#?[\w$]+)*(?=\s*(?:[;,})]|$))/;
const ROOT = /^(?:await |\((?:0, )?)*([\w$]*)/;
const LOCALS = /\(([^()]*)\)\s*(?:\{|=>)|([\w$]+)\s*=>|\b(?:const|let|var)\s+([^=;]*)/g;

const byPrototype = new WeakMap<object, Map<string, Origin | undefined>>();

/** Only this tells an object that a consumer took off a bean from one that both import. */
export function originOf(holder: object, field: string): Origin | undefined {
  for (let owner = Reflect.getPrototypeOf(holder); owner; owner = Reflect.getPrototypeOf(owner)) {
    let origins = byPrototype.get(owner);
    if (!origins)
      byPrototype.set(owner, (origins = read(Reflect.getOwnPropertyDescriptor(owner, 'constructor')?.value)));
    if (origins.has(field)) return origins.get(field);
  }
  return undefined;
}

function read(type: unknown): Map<string, Origin | undefined> {
  const source = typeof type === 'function' ? Function.prototype.toString.call(type) : '';
  const locals = [...source.matchAll(LOCALS)].flatMap(
    (match) =>
      match
        .slice(1)
        .join()
        .match(/[\w$]+/g) ?? [],
  );
  const origins = new Map<string, Origin | undefined>();
  for (const [, field = '', value = ''] of source.matchAll(ASSIGNMENT)) {
    const root = ROOT.exec(value)?.[1] ?? '';
    const isGiven = root === 'this' || (root !== 'new' && locals.includes(root));
    const origin = isGiven ? pathIn(value) : 'elsewhere';
    // A field often starts as null, and gets its value in a hook.
    if (!origins.has(field) || origins.get(field) === 'elsewhere') origins.set(field, origin);
  }
  return origins;
}

/** `['user']` for `db.user` and for `this.db.user`. */
function pathIn(value: string): string[] | undefined {
  const steps = PATH.exec(value)?.[0].split(/\??\./) ?? [];
  const path = steps.slice(steps[0] === 'this' ? 2 : 1);
  return path.length > 0 ? path : undefined;
}
