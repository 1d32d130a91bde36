import { defineDirective, type Directive, type FieldModel, type Interceptor } from '@specbean/core';
import { ArgumentCheck, shown } from './arguments.js';

/**
 * The field's value wraps each iteration, from before `setup()` to after `cleanup()`. It is an interceptor, or an object
 * with the method `intercept(invocation)`. The first declared is the outermost.
 */
export const Rule: Directive = defineDirective<[]>({
  name: 'Rule',
  visitField(field, ...args) {
    new ArgumentCheck(field, 'Rule').positional(args);
    if (field.shared) throw field.error('@Rule cannot stand on a @Shared field. Use @ClassRule, or remove @Shared.');
    field.spec.intercept('initializer', (invocation) => {
      invocation.wrap(applying(field, 'Rule'));
      return invocation.proceed();
    });
  },
});

/** Like `@Rule`, on a `@Shared` field, whose value wraps the spec: from before `setupSpec()` to after `cleanupSpec()`. */
export const ClassRule: Directive = defineDirective<[]>({
  name: 'ClassRule',
  visitField(field, ...args) {
    new ArgumentCheck(field, 'ClassRule').positional(args);
    if (!field.shared) throw field.error('@ClassRule needs a @Shared field. Add @Shared, or use @Rule.');
    field.spec.intercept('spec', applying(field, 'ClassRule'));
  },
});

function applying(field: FieldModel, directive: string): Interceptor {
  return (invocation) => {
    const rule = field.read(invocation.instance) as Interceptor | { intercept?: Interceptor } | undefined;
    if (typeof rule === 'function') return rule(invocation);
    if (typeof rule?.intercept === 'function') return rule.intercept(invocation);
    throw field.error(
      `@${directive} found ${shown(rule)} in the field. ` +
        'Initialise it with an interceptor, or an object with the method intercept(invocation).',
    );
  };
}
