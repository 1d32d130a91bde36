// The app's own code, which knows no container. Each call of `load` is like a new process that imports it.
import { targetOf } from './plans.js';

/**
 * A question spells out the way that it came, such as `Cat>Ant`, so it ends with the bean that the caller meant.
 * `intercept(method, question)` comes before each real method, and may answer in its place.
 */
export function load({ beans }, intercept = (_method, _question): string | undefined => undefined) {
  /** Stands for a library's module: all containers share it, and the last to write wins. */
  const registry = new Map();
  const program = { registry, beans, intercept, ran: [], types: {} as any, Base: class Base {} };
  defineMethods(program.Base, program);
  for (const bean of beans.filter(({ shape }) => shape)) program.types[bean.name] = defineClass(bean, program);

  const tokenOf = (name) => (beans.find((each) => each.name === name).hasClassToken ? program.types[name] : name);
  const registrations = beans.map((bean) => {
    const { name, aliasOf, classOf = name } = bean;
    if (aliasOf) return { ...bean, token: name, alias: tokenOf(aliasOf) };
    const { holds, boundIn } = beans.find((each) => each.name === classOf);
    const held = holds.map((hold) => (hold.keeps.endsWith('lookup') ? 'LOOKUP' : tokenOf(hold.bean)));
    const deps = [boundIn === 'child' ? 'ROOM' : 'SITE', ...held];
    return { ...bean, token: tokenOf(name), type: program.types[classOf], deps };
  });
  return { registrations, tokenOf, ran: program.ran };
}

function methodsOf(program) {
  return {
    async answer(question) {
      const intercepted = program.intercept('answer', question);
      if (intercepted) return intercepted;
      program.ran.push(`answer ${question}`);
      const signature = this.signs ? this.sign(question) : this.title;
      const answers = [];
      for (const use of this.uses) answers.push(String(await use(question)));
      return `${signature}(${answers.join()})`;
    },
    sign(question) {
      program.intercept('sign', question);
      program.ran.push(`sign ${question}`);
      return this.title;
    },
  };
}

function defineMethods(type, program) {
  for (const [key, value] of Object.entries(methodsOf(program)))
    Object.defineProperty(type.prototype, key, { value, writable: true, configurable: true });
}

function defineClass(bean, program) {
  const { name, shape } = bean;
  class Bean extends (shape === 'inherited' ? program.Base : Object) {
    #kept = {};

    constructor(site, ...given) {
      super();
      const self: any = shape === 'plain object' ? methodsOf(program) : this;
      if (shape === 'arrows') {
        for (const [key, method] of Object.entries(methodsOf(program)))
          self[key] = (question) => method.call(self, question);
      }
      self.title = `${name}@${site}`;
      // What happens behind a forwarding proxy is not the bean's to show, so no spy need see it.
      self.signs = shape !== 'forwarding proxy' && shape !== 'binding proxy';
      self.uses = bean.holds.map((hold, index) => {
        const store = storeFor(hold.store, `${name}${index}`, self, () => this.#kept, program);
        return keep(hold, given[index], store, program);
      });
      if (bean.makes) self.uses.push(makeOwn(bean.makes, site, program));
      return PROXIES[shape]?.(self) ?? self;
    }
  }
  if (shape === 'prototype' || shape in PROXIES) defineMethods(Bean, program);
  return Object.defineProperty(Bean, 'name', { value: name });
}

const PROXIES = {
  'transparent proxy': (real) => new Proxy(real, {}),
  'forwarding proxy': (real) => new Proxy({}, { get: (_target, key) => real[key] }),
  'binding proxy': (real) =>
    new Proxy({}, { get: (_target, key) => (key === 'answer' ? real[key].bind(real) : real[key]) }),
};

function storeFor(store, prefix, self, privateField, { registry }) {
  if (store === 'registry')
    return { get: (key) => registry.get(prefix + key), set: (key, value) => registry.set(prefix + key, value) };
  const closed = {};
  const place = () => (store === 'field' ? self : store === 'closure' ? closed : privateField());
  return { get: (key) => place()[prefix + key], set: (key, value) => (place()[prefix + key] = value) };
}

/** Puts what the holder takes from its dependency into the store, and gives the function that uses it from there. */
function keep({ bean, keeps }, given, { get, set }, { beans }) {
  const { name } = targetOf(beans, bean);
  const asking = (ask) => (question) => ask(`${question}>${name}`);
  if (keeps === 'bound method') {
    set('method', given.answer.bind(given));
    return asking((question) => get('method')(question));
  }
  set('given', given);
  if (keeps === 'object') return asking((question) => get('given').answer(question));
  if (keeps === 'lookup') return asking(async (question) => (await get('given')(bean)).answer(question));
  if (keeps === 'prototype function') {
    set('function', Object.getPrototypeOf(given)?.answer ?? given.answer);
    return asking((question) => get('function').call(get('given'), question));
  }
  set('found', undefined);
  return asking(async (question) => {
    if (!get('found')) set('found', await get('given')(bean));
    return get('found').answer(question);
  });
}

function makeOwn({ bean, when }, site, { types }) {
  const own = when === 'built' ? new types[bean](site) : undefined;
  return (question) => (own ?? new types[bean](site)).answer(`${question}>own ${bean}`);
}
