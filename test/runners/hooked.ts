import assert from 'node:assert/strict';

const HOOKS = {
  mocha: '',
  vitest: `import { afterAll as after, afterEach, beforeAll as before, beforeEach, describe, expect } from 'vitest';`,
  jest: 'const [before, after] = [beforeAll, afterAll];',
  'node:test': `import { after, afterEach, before, beforeEach, describe } from 'node:test';`,
};

const EXPECTING = `@Spec class ExpectingSpec {
  'counts assertions'() { given: expect.assertions(3); expect: true; }
  'has a snapshot'() { expect: expect(1).toMatchInlineSnapshot('2'); }
  'holds'() { expect: true; }
}`;

const hasExpect = (runner) => runner === 'jest' || runner === 'vitest';

/** Specs that hold, and that the runner fails all the same. */
export function failedByRunner(runner) {
  const file = (code) => `${HOOKS[runner]}\nimport { Spec, Where } from 'specbean';\n${code}`;
  const failing = (hook) => `${hook}(() => { throw new Error('The ${hook} hook broke.'); });`;
  return {
    'specs/hooked.spec.ts': file(`
      describe('a', () => { ${failing('afterEach')} @Spec class AfterEachSpec { @Where([{ n: 1 }]) row() { expect: true; } } });
      describe('b', () => { ${failing('before')} @Spec class BeforeSpec { a() { expect: true; } } });
      describe('c', () => { ${failing('after')} @Spec class AfterSpec { a() { expect: true; } } });
      ${hasExpect(runner) ? EXPECTING : ''}`),
    'specs/unreached.spec.ts': file(`${failing('beforeEach')} @Spec class BeforeEachSpec { a() { expect: true; } }`),
  };
}

export function assertVerdicts(runner, log, history) {
  const features = (spec) => log.specs.find(({ name }) => name === spec)?.features ?? [];
  assert.match(features('AfterEachSpec')[0].rows[0].error.message, /^The afterEach hook broke/);
  assert.match(features('BeforeEachSpec')[0].error.message, /^The beforeEach hook broke/);
  assert.equal(features('AfterSpec')[0].status, 'passed');
  // The others run no test after a failed hook, and fail none.
  const failsUnreached = runner === 'jest' || runner === 'node:test';
  const told = failsUnreached ? features('BeforeSpec').map(({ error }) => error) : log.errors;
  assert.equal(told.filter(({ message }) => message === 'The before hook broke.').length, 1);
  assert.equal(log.errors.filter(({ message }) => message === 'The after hook broke.').length, 1);
  const failed = Object.fromEntries(history.failures.map((entry) => [entry.spec, entry.features]));
  assert.deepEqual([failed.AfterEachSpec, failed.BeforeEachSpec, failed.AfterSpec], [['row'], ['a'], undefined]);
  if (!hasExpect(runner)) return;
  assert.deepEqual(failed.ExpectingSpec, ['counts assertions', 'has a snapshot']);
  assert.match(features('ExpectingSpec')[0].error.message, /assertions/);
  assert.match(features('ExpectingSpec')[1].error.message, /snapshot/i);
}
