import { inspect } from 'node:util';
import type { AnyClass, FieldModel, ModelNode, SpecModel } from '@specbean/core';
import { createDouble, describeMock, type InjectionPoint } from '@specbean/mock';
import type { ContextDefinition } from './context/definition.js';
import type { Replacement } from './swap/replacement.js';
import { NARROWINGS, beanName, isNarrowed, isSameBean, isToken, overlaps } from './token.js';
import type { BeanSelector, Narrowing, Token } from './token.js';

export type Role = 'SpecBean' | 'SpecSpy' | 'Autowired';

export interface BeanField {
  readonly role: Role;
  readonly field: FieldModel;
  readonly token: Token | undefined;
  /** Once it is known from the declaration alone. */
  bean?: BeanSelector | undefined;
  readonly options: Narrowing & { readonly add?: boolean; readonly all?: boolean };
}

const OWN_OPTIONS: Record<Role, string[]> = { SpecBean: ['add'], SpecSpy: [], Autowired: ['all'] };

/** All that a spec's decorators say about beans. */
export class BeanPlan {
  definition: ContextDefinition | undefined;
  readonly stubs = new Set<Token>();
  readonly #fields: BeanField[] = [];
  readonly #byRole: Record<Role, BeanField[]> = { SpecBean: [], SpecSpy: [], Autowired: [] };
  /** The definition that the fields were found to fit. */
  #checked: ContextDefinition | undefined;
  /** The replacements that were last found not to clash. */
  #unclashing: readonly BeanSelector[] | undefined;

  constructor(readonly spec: SpecModel) {}

  addField(role: Role, field: FieldModel, args: unknown[]): void {
    const other = this.#fields.find((each) => each.field === field);
    if (other) throw field.error(`it has both @${other.role} and @${role}. Keep one.`);
    const onlyOptions = args.length === 1 && typeof args[0] === 'object' && args[0] !== null;
    const [token, options = {}] = onlyOptions ? [undefined, args[0]] : args;
    if (!onlyOptions && (token !== undefined || args.length === 1)) checkToken(field, `@${role}`, token);
    checkOptions(field, `@${role}`, options, OWN_OPTIONS[role]);
    const declared = { role, field, token: token as Token | undefined, bean: undefined, options };
    this.#fields.push(declared);
    this.#byRole[role].push(declared);
    this.#checked = this.#unclashing = undefined;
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

  fields(role: Role): readonly BeanField[] {
    return this.#byRole[role];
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
    if (definition === this.#checked) return definition;
    for (const { field, options } of this.#fields) checkNarrowing(field, definition, options);
    return (this.#checked = definition);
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
    const fields = this.fields('SpecBean').map((each) => replacementFor(each, instanceFor));
    const { adapter, options } = this.check();
    const tokens =
      adapter.existing && options.stubs.length > 0 ? new Set([...options.stubs, ...this.stubs]) : this.stubs;
    const all = tokens.size > 0 ? [...this.#stubsBeside(fields, tokens, injectedAt), ...fields] : fields;
    const known = this.#unclashing;
    if (known?.length === all.length && all.every(({ bean }, index) => isSameBean(bean, known[index]!))) return all;
    this.#checkClashes(all, options.stubs);
    this.#unclashing = all.map(({ bean }) => bean);
    return all;
  }

  #stubsBeside(
    fields: Replacement[],
    tokens: Set<Token>,
    injectedAt: (bean: BeanSelector) => InjectionPoint[],
  ): Replacement[] {
    return [...tokens]
      .filter((token) => !fields.some(({ bean }) => bean.token === token && !isNarrowed(bean)))
      .map((token) => {
        const bean = { token };
        let stub: object | undefined;
        const value = (): object =>
          (stub ??= createDouble({
            kind: 'stub',
            name: beanName(bean),
            type: classOf(bean),
            injectedAt: () => injectedAt(bean),
          }));
        return { bean, spec: this.spec, field: undefined, add: true, value };
      });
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

export function beanOf(declared: BeanField, value?: () => unknown): BeanSelector {
  if (declared.bean) return declared.bean;
  const { role, field, options } = declared;
  const known = declared.token ?? field.declaredClass;
  const token = known ?? describeMock(value?.())?.type;
  const bean = token && { token, name: options.name, tag: options.tag, module: options.module };
  if (bean) return known ? (declared.bean = bean) : bean;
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
  let isRead = false;
  let made: unknown;
  const given = (): unknown => {
    if (!isRead) made = field.read(instanceFor(field));
    isRead = true;
    return made;
  };
  const bean = beanOf(declared, given);
  const value = (): unknown => (given() === undefined ? (made = mockFor(field, bean, instanceFor(field))) : made);
  return { bean, spec: field.spec, field, add: options.add === true, value };
}

function mockFor({ name, declaredClass, shared }: FieldModel, bean: BeanSelector, instance: object): object {
  const injectedAt = (): InjectionPoint[] => [{ owner: instance.constructor, member: name }];
  return createDouble({ kind: 'mock', name, type: declaredClass ?? classOf(bean), detached: shared, injectedAt });
}

export function classOf({ token }: BeanSelector): AnyClass | undefined {
  return typeof token === 'function' ? token : undefined;
}
