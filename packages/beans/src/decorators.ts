import { defineDirective, type Directive, type SpecModel } from '@specbean/core';
import { checkDefinition, type ContextDefinition } from './context/definition.js';
import { BeanPlan, checkToken, type Role } from './plan.js';
import { SpecBeans } from './spec-beans.js';
import type { Narrowing, Token } from './token.js';

export interface SpecBeanOptions extends Narrowing {
  /** Add the bean although the app neither provides nor asks for its token. */
  readonly add?: boolean;
}

export interface AutowiredOptions extends Narrowing {
  /** Give an array of every registration of the token. */
  readonly all?: boolean;
}

type BeanArgs<Options> = [token?: Token, options?: Options] | [options: Options];

const bySpec = new WeakMap<SpecModel, SpecBeans>();

/** Says which app the spec runs against, such as `@Context(nest(AppModule))`. A subclass may give another. */
export const Context: Directive<[definition: ContextDefinition]> = defineDirective<[ContextDefinition]>({
  name: 'Context',
  visitSpec(spec, definition) {
    checkDefinition(definition, (cause) => spec.error(`@Context ${cause}`));
    beansOf(spec).plan.definition = definition;
  },
});

/**
 * The field's value replaces the bean for each iteration: a mock, a stub, a fake or a plain value. With no initialiser
 * it is a new `Mock`. The token defaults to the field's class.
 */
export const SpecBean: Directive<BeanArgs<SpecBeanOptions>> = beanField<SpecBeanOptions>('SpecBean');

/** The field is a spy on the real bean. It sees every consumer's calls, and the bean's calls to itself. */
export const SpecSpy: Directive<BeanArgs<Narrowing>> = beanField<Narrowing>('SpecSpy');

/** The field gets the bean. `@Autowired(CONTAINER)` gives the Nest application or the container. */
export const Autowired: Directive<BeanArgs<AutowiredOptions>> = beanField<AutowiredOptions>('Autowired');

/** Replaces or adds beans as stubs that only satisfy dependencies. A `@SpecBean` for the same token wins. */
export const StubBeans: Directive<[Token, ...Token[]]> = defineDirective<[Token, ...Token[]]>({
  name: 'StubBeans',
  visitSpec(spec, ...tokens) {
    if (tokens.length === 0) throw spec.error('@StubBeans got no token. Write @StubBeans(Mailer, Metrics).');
    for (const token of tokens) {
      checkToken(spec, '@StubBeans', token);
      beansOf(spec).plan.stubs.add(token);
    }
  },
});

/** Closes the app after the feature or the spec, so that it boots anew when it is next needed. */
export const DirtiesContext: Directive = defineDirective({
  name: 'DirtiesContext',
  visitSpec: (spec) => spec.intercept('spec', beansOf(spec).dirtying(spec)),
  visitFeature: (feature) => feature.intercept('iteration', beansOf(feature.spec).dirtying(feature)),
});

function beanField<Options>(role: Role): Directive<BeanArgs<Options>> {
  return defineDirective<BeanArgs<Options>>({
    name: role,
    visitField: (field, ...args) => beansOf(field.spec).plan.addField(role, field, args),
  });
}

function beansOf(spec: SpecModel): SpecBeans {
  let beans = bySpec.get(spec);
  if (!beans) bySpec.set(spec, (beans = new SpecBeans(new BeanPlan(spec))));
  return beans;
}
