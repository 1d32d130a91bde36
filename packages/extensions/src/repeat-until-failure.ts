import * as timers from 'node:timers';
import { defineDirective, type Directive, type Invocation } from '@specbean/core';
import { ArgumentCheck, FLAG, wholeNumber } from './arguments.js';
import { focusOn } from './ignore-rest.js';

export interface RepeatUntilFailureOptions {
  /** Pass after so many runs. By default there is no end. */
  readonly maxAttempts?: number;
  /** Skip the spec's other features, which is the default. */
  readonly ignoreRest?: boolean;
}

type Args = [options?: RepeatUntilFailureOptions];

// Taken now, before a spec can install fake timers.
const { setImmediate } = timers;

/** Runs a feature, with its fixtures and all its rows, again and again as one test. For hunting a flaky failure. */
export const RepeatUntilFailure: Directive<Args> = defineDirective<Args>({
  name: 'RepeatUntilFailure',
  visitFeature(feature, ...args) {
    const known = { maxAttempts: wholeNumber(1), ignoreRest: FLAG };
    new ArgumentCheck(feature, 'RepeatUntilFailure').options<RepeatUntilFailureOptions>(args, [], known);
    const { maxAttempts = Infinity, ignoreRest = true } = args[0] ?? {};
    if (ignoreRest) focusOn(feature, 'Another feature has @RepeatUntilFailure.');
    feature.spec.afterVisits(() => feature.rollUp());
    feature.intercept('feature', (invocation) => invocation.untimed(() => repeat(invocation, maxAttempts)));
    feature.intercept('iteration', async (invocation) => {
      await invocation.proceed();
      // Timers, signals and rejections that nothing handles wait for the event loop.
      await new Promise((resolve) => setImmediate(resolve));
    });
  },
});

async function repeat(invocation: Invocation, maxAttempts: number): Promise<void> {
  for (let attempt = 1; attempt <= maxAttempts; attempt++) {
    try {
      await invocation.proceed();
    } catch (error) {
      invocation.note(`In attempt ${attempt} of @RepeatUntilFailure.`);
      throw error;
    }
  }
}
