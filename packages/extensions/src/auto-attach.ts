import { defineDirective, type Directive } from '@specbean/core';
import { attach, isMock } from '@specbean/mock';

/** Attaches the detached mock in this field to each iteration. */
export const AutoAttach: Directive = defineDirective({
  name: 'AutoAttach',
  visitField(field) {
    // Not at 'initializer', because another extension may fill the field there.
    field.spec.intercept('setup', (invocation) => {
      const value = field.read(invocation.instance);
      if (!isMock(value)) {
        throw field.error(
          '@AutoAttach needs a mock in the field before setup(). Initialise it with a detached.Mock(…).',
        );
      }
      attach(value as object);
      return invocation.proceed();
    });
  },
});
