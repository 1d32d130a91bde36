import { inspect } from 'node:util';
import type { AnyClass, FieldModel, ModelNode, SpecModel } from '@specbean/core';
import { createDouble, describeMock, type InjectionPoint } from '@specbean/mock';
import type { ContextDefinition } from './context/definition.js';
import type { Replacement } from './swap/replacement.js';
import { NARROWINGS, beanName, isNarrowed, isToken, overlaps } from './token.js';
import type { BeanSelector, Narrowing, Token } from './token.js';

export type Role = 'SpecBean' | 'SpecSpy' | 'Autowired';

export interface BeanField {
  readonly role: Role;
  readonly field: FieldModel;
  readonly token: Token | undefined;
  readonly options: Narrowing & { readonly add?: boolean; readonly all?: boolean };
}

const OWN_OPTIONS: Record<Role, string[]> = { SpecBean: ['add'], SpecSpy: [], Autowired: ['all'] };

/** All that a spec's decorators say about beans. */
export class BeanPlan {
  definition: ContextDefinition | undefined;
  readonly stubs = new Set<Token>();
  readonly #fields: BeanField[] = [];

  constructor(readonly spec: SpecModel) {}

  addField(role: Role, field: FieldModel, args: unknown[]): void {
    const other = this.#fields.find((each) => each.field === field);
    if (other) throw field.error(`it has both @${other.role} and @${role}. Keep one.`);
    const onlyOptions = args.length === 1 && typeof args[0] === 'object' && args[0] !== null;
    const [token, options = {}] = onlyOptions ? [undefined, args[0]] : args;
    if (!onlyOptions && (token !== undefined || args.length === 1)) checkToken(field, `@${role}`, token);
    checkOptions(field, `@${role}`, options, OWN_OPTIONS[role]);
    const declared = { role, field, token: token as Token | undefined, options };
    this.#fields.push(declared);
    field.onEarlyRead((instance) => {
      if (role === 'SpecBean') return mockFor(field, beanOf(declared), instance);
      throw field.error(
        `an initialiser reads this @${role} field, which is filled after the initialisers have run. ` +
          `Read it in ${field.shared ? 'setupSpec' : 'setup'}().`,
      );
    });
  }

  /** A shared field without an initialiser has one mock, from `setupSpec` on. */
  fillSharedMocks(shared: object): void {
    for (const declared of this.fields('SpecBean')) {
      const { field, token } = declared;
      if (!field.shared || field.read(shared) !== undefined || !(token ?? field.declaredClass)) continue;
      field.write(shared, mockFor(field, beanOf(declared), shared));
    }
  }

  fields(role: Role): BeanField[] {
    return this.#fields.filter((each) => each.role === role);
  }

  /** Throws what can be known to be wrong before anything boots. */
  check(): ContextDefinition {
    const { definition } = this;
    if (!definition) {
      const [first] = this.#fields;
      const mend = 'Add one to the class, such as @Context(nest(AppModule)).';
      throw (first?.field ?? this.spec).error(
        `${first ? `@${first.role} needs` : 'its beans need'} a @Context. ${mend}`,
      );
    }
    for (const { field, options } of this.#fields) checkNarrowing(field, definition, options);
    return definition;
  }

  /**
   * Stubs come first, so that a field for a narrower bean wins over them.
   *
   * @param instanceFor gives the object that holds a field's value.
   * @param injectedAt tells where the running app asks for a bean.
   */
  replacements(
    instanceFor: (field: FieldModel) => object,
    injectedAt: (bean: BeanSelector) => InjectionPoint[],
  ): Replacement[] {
    const { spec } = this;
    const fields = this.fields('SpecBean').map((each) => replacementFor(each, instanceFor));
    const { adapter, options } = this.check();
    const stubs = [...new Set([...(adapter.existing ? options.stubs : []), ...this.stubs])]
      .filter((token) => !fields.some(({ bean }) => bean.token === token && !isNarrowed(bean)))
      .map((token) => {
        const bean = { token };
        const stub = (): object =>
          createDouble({ kind: 'stub', name: beanName(bean), type: classOf(bean), injectedAt: () => injectedAt(bean) });
        return { bean, spec, field: undefined, add: true, value: once(stub) };
      });
    this.#checkClashes([...stubs, ...fields], options.stubs);
    return [...stubs, ...fields];
  }

  #checkClashes(replacements: Replacement[], neverBuilt: readonly Token[]): void {
    const seen: { bean: BeanSelector; by: string }[] = [];
    const claim = (bean: BeanSelector, field: FieldModel, role: Role): void => {
      const other = seen.find((each) => overlaps(each.bean, bean));
      if (other) throw field.error(clash(bean, `@${role}`, other.by));
      seen.push({ bean, by: `@${role} ${field.name}` });
    };
    for (const { bean, field } of replacements) if (field) claim(bean, field, 'SpecBean');
    for (const token of this.stubs) seen.push({ bean: { token }, by: '@StubBeans' });
    for (const token of neverBuilt) seen.push({ bean: { token }, by: "the context's stubs" });
    for (const spy of this.fields('SpecSpy')) claim(beanOf(spy), spy.field, 'SpecSpy');
  }
}

export function clash(bean: BeanSelector, role: string, other: string): string {
  return `${beanName(bean)} is claimed by this ${role} and by ${other}. A bean has one double at a time: keep one of them.`;
}

export function beanOf({ role, field, token, options }: BeanField, value?: () => unknown): BeanSelector {
  const found = token ?? field.declaredClass ?? describeMock(value?.())?.type;
  if (found) return { token: found, name: options.name, tag: options.tag, module: options.module };
  throw field.error(
    `@${role} cannot tell which bean is meant, because the field's type is not known to be a class. ` +
      `Give the token: @${role}(TOKEN).`,
  );
}

export function checkToken(node: ModelNode, taker: string, token: unknown): void {
  if (isToken(token)) return;
  const hint = token === undefined ? ' If it is imported, look for an import cycle.' : '';
  throw node.error(`${taker} got ${inspect(token)} as a token. Give a class, a string or a symbol.${hint}`);
}

export function checkNarrowing(node: ModelNode, { adapter }: ContextDefinition, options: Narrowing): void {
  const foreign = NARROWINGS.find((key) => options[key] !== undefined && !adapter.narrowsBy?.includes(key));
  if (foreign) throw node.error(`${adapter.name} cannot narrow a token by ${foreign}. Remove that option.`);
}

export function checkOptions(
  field: ModelNode,
  taker: string,
  options: unknown,
  own: readonly string[],
): asserts options is BeanField['options'] {
  const known = [...NARROWINGS, ...own];
  if (typeof options !== 'object' || options === null) throw field.error(`the options of ${taker} must be an object.`);
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray) throw field.error(`${taker} has no option '${stray}'. Use any of: ${known.join(', ')}.`);
  const { tag, module } = options as Narrowing;
  if (tag !== undefined && !('key' in Object(tag) && 'value' in Object(tag))) {
    throw field.error("the option tag must be { key, value }, such as { key: 'region', value: 'eu' }.");
  }
  if ('module' in options && typeof module !== 'function') {
    throw field.error(`the option module must be a module's class, but is ${inspect(module)}.`);
  }
}

function replacementFor(declared: BeanField, instanceFor: (field: FieldModel) => object): Replacement {
  const { field, options } = declared;
  const given = once(() => field.read(instanceFor(field)));
  const bean = beanOf(declared, given);
  const value = once(() => (given() === undefined ? mockFor(field, bean, instanceFor(field)) : given()));
  return { bean, spec: field.spec, field, add: options.add === true, value };
}

function mockFor({ name, declaredClass, shared }: FieldModel, bean: BeanSelector, instance: object): object {
  const injectedAt = (): InjectionPoint[] => [{ owner: instance.constructor, member: name }];
  return createDouble({ kind: 'mock', name, type: declaredClass ?? classOf(bean), detached: shared, injectedAt });
}

export function classOf({ token }: BeanSelector): AnyClass | undefined {
  return typeof token === 'function' ? token : undefined;
}

function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
