/** For each runner: what it keeps in a test's async context, and how a feature shows that it has its own. */
const OWN = {
  mocha: {
    setUp: 'beforeEach(function () { tests.enterWith(this.currentTest.title); });',
    name: 'tests.getStore()',
  },
  // Both are newer than the oldest versions that are supported.
  vitest: {
    setUp: `import * as vitest from 'vitest';
      vitest.aroundEach?.((run, { task }) => tests.run(task.name, run));`,
    name: 'vitest.aroundEach ? tests.getStore() : expected',
  },
  'node:test': {
    setUp: `import * as nodeTest from 'node:test';`,
    name: 'nodeTest.getTestContext ? nodeTest.getTestContext().name : expected',
  },
  jest: {
    setUp: '',
    name: `(expect(expected).toMatchSnapshot(), expected)`,
  },
};

export const IN_OWN_CONTEXT = ['first', 'last', 'row 1', 'row 2'];

export function ownContextSpec(runner) {
  return `import { AsyncLocalStorage } from 'node:async_hooks';
    import { Spec, Where, defineDirective } from 'specbean';
    const [tests, specs, features] = [1, 2, 3].map(() => new AsyncLocalStorage());
    ${OWN[runner].setUp}
    const seen = (expected) => [specs.getStore(), features.getStore(), ${OWN[runner].name}].join();
    const Entering = defineDirective({
      name: 'Entering',
      visitSpec(spec) {
        spec.intercept('spec', ({ proceed }) => specs.run('spec', proceed));
        spec.intercept('feature', ({ feature, proceed }) => features.run(feature.name, proceed));
      },
    });
    @Spec @Entering class ContextSpec {
      first() { expect: seen('first') === 'spec,first,first'; }
      @Where([{ n: 1 }, { n: 2 }]) async 'row #n'({ n }) {
        given: await new Promise((resolve) => setImmediate(resolve));
        expect: seen('row ' + n) === 'spec,row #n,row ' + n;
      }
      last() { expect: seen('last') === 'spec,last,last'; }
    }`;
}
