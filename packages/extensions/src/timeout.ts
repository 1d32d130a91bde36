import { defineDirective, type Directive, type Interceptor, type ModelNode } from '@specbean/core';
import { ArgumentCheck, MILLISECONDS } from './arguments.js';

type Args = [milliseconds: number];

/**
 * The time limit of a feature or a fixture, in place of the runner's; 0 is none. On a spec, it holds for each feature
 * and fixture without its own.
 */
export const Timeout: Directive<Args> = defineDirective<Args>({
  name: 'Timeout',
  // The innermost limit wins: that of a subclass over its base's, and a method's own over both.
  visitSpec(spec, ...args) {
    const limit = limiting(spec, args);
    for (const point of ['setupSpec', 'setup', 'featureMethod', 'cleanup', 'cleanupSpec'] as const) {
      spec.intercept(point, limit);
    }
  },
  visitFeature: (feature, ...args) => feature.intercept('featureMethod', limiting(feature, args)),
  visitFixture: (fixture, ...args) => fixture.intercept(fixture.name, limiting(fixture, args)),
});

function limiting(node: ModelNode, args: Args): Interceptor {
  new ArgumentCheck(node, 'Timeout').positional(args, MILLISECONDS);
  return (invocation) => {
    invocation.timeLimit = args[0];
    return invocation.proceed();
  };
}
