import { defineDirective, type Directive, type FieldModel } from '@specbean/core';

export interface AutoCleanupOptions {
  /** The method to call, in place of the first of `Symbol.asyncDispose`, `Symbol.dispose` and `close`. */
  readonly method?: string | symbol;
  /** Ignore an error that the method throws. */
  readonly quiet?: boolean;
}

type Args = [methodOrOptions?: string | symbol | AutoCleanupOptions];

const DEFAULT_METHODS = [Symbol.asyncDispose, Symbol.dispose, 'close'];

/**
 * Closes the field's value after `cleanup()`, or after `cleanupSpec()` if the field is `@Shared`. The last declared
 * field goes first, and a null value is skipped.
 */
export const AutoCleanup: Directive<Args> = defineDirective<Args>({
  name: 'AutoCleanup',
  visitField(field, given = {}) {
    const options = typeof given === 'string' || typeof given === 'symbol' ? { method: given } : given;
    if (typeof options !== 'object' || Object.keys(options).some((key) => key !== 'method' && key !== 'quiet')) {
      throw field.error("@AutoCleanup takes a method's name, or the options method and quiet.");
    }
    field.onRelease(async (value) => {
      if (value == null) return;
      const close = findMethod(field, value, options.method);
      try {
        await close.call(value);
      } catch (error) {
        if (!options.quiet) throw error;
      }
    });
  },
});

function findMethod(field: FieldModel, value: unknown, name: string | symbol | undefined): () => unknown {
  const methods = (name === undefined ? DEFAULT_METHODS : [name]).map(
    (key) => Reflect.get(Object(value), key) as unknown,
  );
  const method = methods.find((each) => typeof each === 'function');
  if (method) return method as () => unknown;
  throw field.error(
    name === undefined
      ? "@AutoCleanup found no Symbol.asyncDispose, Symbol.dispose or close on its value. Name the method: @AutoCleanup('stop')."
      : `@AutoCleanup found no method ${String(name)} on its value. Name one that it has.`,
  );
}
