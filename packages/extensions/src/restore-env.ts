import { defineDirective, type Directive, type Invocation } from '@specbean/core';
import { ArgumentCheck } from './arguments.js';

/**
 * Puts `process.env` back after each iteration, with its fixtures. On a spec it holds for every feature, and what
 * `setupSpec` changes is undone when the spec ends.
 */
export const RestoreEnv: Directive = defineDirective<[]>({
  name: 'RestoreEnv',
  visitSpec(spec, ...args) {
    new ArgumentCheck(spec, 'RestoreEnv').positional(args);
    spec.intercept('sharedInitializer', restoreAtEnd);
    spec.intercept('initializer', restoreAtEnd);
  },
  visitFeature(feature, ...args) {
    new ArgumentCheck(feature, 'RestoreEnv').positional(args);
    feature.intercept('initializer', restoreAtEnd);
  },
});

function restoreAtEnd(invocation: Invocation): Promise<void> {
  const { env } = process;
  const saved = new Map(Object.entries(env));
  invocation.defer(() => {
    // Only the original object is tied to the real environment.
    process.env = env;
    for (const name of Object.keys(env)) if (!saved.has(name)) delete env[name];
    for (const [name, value] of saved) if (env[name] !== value) env[name] = value;
  });
  return invocation.proceed();
}
