import assert from 'node:assert/strict';
import Mocha from 'mocha';

/**
 * Runs the specs that `declare` defines under a mocha of their own, in this process, and gives one outcome for each
 * test and each failed hook: `{ spec, title, state, error, message }`.
 */
export async function run(declare, options = {}) {
  const mocha = new Mocha({ reporter: class {}, ...options });
  const outerGlobals = Object.getOwnPropertyDescriptors(globalThis);
  mocha.suite.emit('pre-require', globalThis, 'embedded.spec.ts', mocha);
  try {
    await declare();
  } finally {
    for (const name of ['describe', 'it', 'before', 'after', 'beforeEach', 'afterEach']) {
      if (outerGlobals[name]) Object.defineProperty(globalThis, name, outerGlobals[name]);
    }
  }
  const outcomes = [];
  const record = (state) => (test, error?) =>
    outcomes.push({ spec: test.parent.title, title: test.title, state, error, message: error?.message });
  await new Promise((resolve) => {
    const runner = mocha.run(resolve);
    runner.on('pass', record('passed')).on('fail', record('failed')).on('pending', record('skipped'));
  });
  mocha.dispose();
  return outcomes;
}

/** Asserts that at least one test ran and that all passed. */
export async function passes(declare, options = {}) {
  const outcomes = await run(declare, options);
  const other = outcomes.find(({ state }) => state !== 'passed');
  if (other) throw other.error ?? new Error(`${other.title} was skipped`);
  assert.notEqual(outcomes.length, 0, 'no test ran');
  return outcomes;
}

/** Asserts that exactly one test failed, and gives its message. */
export async function failure(declare, options = {}) {
  const failed = (await run(declare, options)).filter(({ state }) => state === 'failed');
  assert.equal(failed.length, 1, `expected one failure, got: ${failed.map(({ error }) => error.stack).join('\n')}`);
  return failed[0].message;
}
