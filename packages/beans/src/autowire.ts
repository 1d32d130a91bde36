import type { BootedContext } from './context/context.js';
import { resolveBean, unknownBean } from './lookup.js';
import { beanOf, type BeanField } from './plan.js';

/** `@Autowired(CONTAINER)` gives the Nest application, or the container itself. */
export const CONTAINER: unique symbol = Symbol('CONTAINER');

export async function autowire(context: BootedContext, fields: BeanField[], instance: object): Promise<void> {
  for (const declared of fields) {
    const { field } = declared;
    if (!field.shared && field.read(instance) !== undefined) {
      throw field.error('@Autowired fills the field, so its initialiser would be lost. Remove it, or use @SpecBean.');
    }
    field.write(
      instance,
      declared.token === CONTAINER ? context.app.container : (await lookUp(context, declared)).value,
    );
  }
}

function lookUp(context: BootedContext, declared: BeanField): Promise<{ readonly value: unknown }> {
  const { app } = context;
  const { field, options } = declared;
  const bean = beanOf(declared);
  const { provided, asked } = app.inspect(bean);
  if (!provided && !asked && !context.isReplaced(bean)) {
    throw unknownBean(context, field, bean, 'Correct the token, or register the bean.');
  }
  if (options.all && !app.getAll)
    throw field.error(`${context.definition.adapter.name} has no multi-bindings. Remove all: true.`);
  return resolveBean(context, field, bean, () => (options.all ? app.getAll?.(bean) : app.get(bean)));
}
