import type { BootedContext } from './context/context.js';
import { fetchBean } from './lookup.js';
import { beanOf, type BeanField } from './plan.js';

/** `@Autowired(CONTAINER)` gives the Nest application, or the container itself. */
export const CONTAINER: unique symbol = Symbol('CONTAINER');

export async function autowire(context: BootedContext, fields: BeanField[], instance: object): Promise<void> {
  for (const declared of fields) {
    const { field } = declared;
    if (!field.shared && field.read(instance) !== undefined) {
      throw field.error('@Autowired fills the field, so its initialiser would be lost. Remove it, or use @SpecBean.');
    }
    const { value } =
      declared.token === CONTAINER
        ? { value: context.app.container }
        : await fetchBean(context, field, beanOf(declared), declared.options.all);
    field.write(instance, value);
  }
}
