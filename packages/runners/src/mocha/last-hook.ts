import { Failures } from '@specbean/core';
import type { Suite } from './internals.js';

interface Hook {
  run(done: (error?: unknown) => void): void;
}

/**
 * Runs `step` after the suite's `after` hooks. Mocha leaves out the hooks that follow a failed one, and nothing public
 * waits for work at that point, so each earlier hook takes the step along if it fails.
 */
export function afterLastHook(suite: Suite, title: string, step: () => Promise<void>): void {
  for (const hook of (suite as Suite & { _afterAll: Hook[] })._afterAll) {
    const run = hook.run.bind(hook);
    hook.run = (done) => run((error) => (error ? void failWith(error, title, step).catch(done) : done()));
  }
  suite.afterAll(title, function () {
    this.timeout(0);
    return step();
  });
}

async function failWith(error: unknown, title: string, step: () => Promise<void>): Promise<void> {
  const failures = new Failures();
  failures.add(error);
  await failures.attempt(title, step);
  failures.throwIfAny();
}
