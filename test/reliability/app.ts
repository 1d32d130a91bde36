/** Who asks whom. `Ticket` and `Report` are transient, `Audit` comes from a factory, and the others are singletons. */
export const DEPENDENCIES = {
  Clock: [],
  Gateway: [],
  Store: ['Clock'],
  Ticket: ['Clock'],
  Audit: ['Store'],
  Checkout: ['Store', 'Gateway', 'Ticket'],
  Report: ['Checkout', 'Ticket', 'Audit'],
};
export const BEANS = Object.keys(DEPENDENCIES);
export const TRANSIENT = ['Ticket', 'Report'];

export class Bean {
  readonly #name = this.constructor.name;
  readonly dependencies: Bean[];
  destroyed = false;

  constructor(...dependencies: Bean[]) {
    this.dependencies = dependencies;
  }

  /** Spells out all that it reaches, such as `Audit(Store(Clock()))`. */
  answer(asker: unknown): string {
    return `${this.#name}(${this.dependencies.map((each) => each.answer(asker)).join()})`;
  }

  zone(): string {
    return 'real';
  }
}

/** Fresh classes for each app, because containers keep metadata on them. */
export function beans() {
  const types: Record<string, typeof Bean> = {};
  for (const name of BEANS) {
    types[name] = Object.defineProperty(class extends Bean {}, 'name', { value: name });
    if (!TRANSIENT.includes(name)) Object.assign(types[name].prototype, { destroy });
  }
  /** Keeps an answer that it got while it was built, which may be in the middle of a test. */
  class Calendar {
    readonly zone: string;
    constructor(clock: Bean) {
      this.zone = clock.zone();
    }
  }
  const registrations: any[] = BEANS.map((name) => ({
    token: types[name],
    deps: DEPENDENCIES[name].map((each) => types[each]),
    scope: TRANSIENT.includes(name) ? 'transient' : 'singleton',
    factory: name === 'Audit' ? (store) => new types.Audit(store) : undefined,
  }));
  return { types, Calendar, registrations: [...registrations, { token: Calendar, deps: [types.Clock] }] };
}

function destroy(this: Bean) {
  this.destroyed = true;
}

/** What asking the bean should give, where `doubled` gives the answer of a replaced one. `reached` sees each on the way. */
export function expectedAnswer(name, doubled = (_name) => undefined, reached = (_name) => {}) {
  reached(name);
  return doubled(name) ?? `${name}(${DEPENDENCIES[name].map((each) => expectedAnswer(each, doubled, reached)).join()})`;
}
