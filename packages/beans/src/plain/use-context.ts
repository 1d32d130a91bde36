import { PlainTest, SpecError, captureSite, declareGroup, errorAt } from '@specbean/core';
import type { AnyClass, ModelNode, TestGroup } from '@specbean/core';
import { CONTAINER } from '../autowire.js';
import type { BootedContext } from '../context/context.js';
import { checkDefinition, type ContextDefinition } from '../context/definition.js';
import type { AutowiredOptions } from '../decorators.js';
import { fetchBean, fetchBeanNow } from '../lookup.js';
import { checkNarrowing, checkOptions, checkToken } from '../plan.js';
import type { BeanSelector, Narrowing, Token } from '../token.js';
import { GroupBeans } from './group-beans.js';
import { entriesOf, type UseContextOptions } from './options.js';

/** A class, whose instance type is the bean's, or a string or symbol, for which you name the type. */
type TokenOf<T> = (abstract new (...args: never[]) => T) | AnyClass<T> | string | symbol;

/** The app's beans, for the test that is running. */
export interface Beans {
  /** The bean, or its mock or spy. `get(CONTAINER)` gives the Nest application or the container. */
  get<T>(this: void, token: TokenOf<T>, options?: Narrowing): T;
  /** Every registration of the token. */
  resolve<T>(this: void, token: TokenOf<T>, options: Narrowing & { readonly all: true }): Promise<T[]>;
  /** As `get`, also for a bean that is built asynchronously, such as a request-scoped one of Nest. */
  resolve<T>(this: void, token: TokenOf<T>, options?: Narrowing): Promise<T>;
}

interface Request {
  readonly context: BootedContext;
  readonly source: ModelNode;
  readonly bean: BeanSelector;
  readonly known: { readonly value: unknown } | undefined;
}

/**
 * Runs each plain test of the `describe` block against an app, with beans swapped for that test and its interactions
 * verified. A nested block may call it again with the same definition, to add or overrule beans.
 *
 * @example
 * const beans = useContext(nest(AppModule), { mocks: [PaymentGateway] });
 * it('charges once', async () => {
 *   calls(1, beans.get(PaymentGateway)).charge(_).resolves({ id: 'ch_1' });
 *   await beans.get(Checkout).pay(cart);
 * });
 */
export function useContext(definition: ContextDefinition, options: UseContextOptions = {}): Beans {
  const site = captureSite(useContext);
  const refuse = (cause: string): Error => errorAt(site, `useContext: ${cause}`);
  checkDefinition(definition, (cause) => refuse(`it ${cause}`));
  const entries = entriesOf(options, refuse);
  let running: GroupBeans | undefined;
  const group: TestGroup = {
    name: 'useContext',
    site,
    visit(spec, addField) {
      const all = GroupBeans.of(spec, definition);
      all.add(entries, addField);
      if (options.dirtiesContext) spec.intercept('spec', all.beans.dirtying(spec));
      spec.intercept('spec', (invocation) => {
        running = all;
        return invocation.proceed();
      });
    },
  };
  declareGroup(group);

  function request(method: 'get' | 'resolve', token: Token, given: AutowiredOptions): Request {
    const name = `beans.${method}`;
    PlainTest.refuseOutside(group, `${name}()`);
    const source: ModelNode = { name, error: (message, more) => new SpecError(`${name}(): ${message}`, more) };
    const context = running?.beans.context;
    if (!running || !context) throw source.error('its test is still being set up. Call it in the test, or in a hook.');
    checkToken(source, 'it', token);
    checkOptions(source, 'this method', given, method === 'get' ? [] : ['all']);
    checkNarrowing(source, definition, given);
    const bean = { token, name: given.name, tag: given.tag, module: given.module };
    const double = given.all ? undefined : running.double(bean);
    return { context, source, bean, known: token === CONTAINER ? { value: context.app.container } : double };
  }

  return {
    get(token: Token, given: Narrowing = {}): unknown {
      const { context, source, bean, known } = request('get', token, given);
      return known ? known.value : fetchBeanNow(context, source, bean, 'Write await beans.resolve(…).');
    },
    async resolve(token: Token, given: AutowiredOptions = {}): Promise<unknown> {
      const { context, source, bean, known } = request('resolve', token, given);
      return (known ?? (await fetchBean(context, source, bean, given.all))).value;
    },
  } as Beans;
}
