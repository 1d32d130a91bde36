import type { DirectiveDefinition } from './declarations.js';
import { defineDirective, type Directive } from './directive.js';
import type { FieldNode, Method } from './spec.js';

// These shape the model, as @Where does, so the builder reads them before any other directive.

export const FEATURE: DirectiveDefinition = { name: 'Feature', visitFeature() {} };

export const SHARED: DirectiveDefinition<[initializer?: () => unknown]> = {
  name: 'Shared',
  visitField(field, initializer) {
    if (initializer !== undefined && typeof initializer !== 'function') {
      throw field.error('@Shared takes a function that makes the value. Write @Shared(() => value).');
    }
    Object.assign(field as FieldNode, { shared: true, sharedInitializer: initializer as Method | undefined });
  },
};

/** Makes a method a feature. A method with block labels or `@Where` is one already. */
export const Feature: Directive = defineDirective(FEATURE);

/**
 * Makes a field hold one value for the whole spec, which `setupSpec` and `cleanupSpec` can use too. Without the
 * transform, give the initialiser as an argument: `@Shared(() => connect()) db!: Database`.
 */
export const Shared: Directive<[initializer?: () => unknown]> = defineDirective(SHARED);
