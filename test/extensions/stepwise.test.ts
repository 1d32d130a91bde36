import assert from 'node:assert/strict';
import { Feature, Ignore, IgnoreIf, PendingFeature, Retry, Rollup, Spec, Stepwise, Where, pipes } from 'specbean';
import { Visit, fail, results } from './outcomes.js';

describe('@Stepwise', () => {
  it('skips the steps after a failure, also in a subclass, but not the rows of the failing step', async () => {
    const found = await results(() => {
      @Stepwise
      abstract class Base {
        @Feature a() {}
        @Where(pipes({ n: [0, 1] })) b({ n }) {
          if (!n) fail();
        }
      }
      @Spec
      class StepSpec extends Base {
        @Where(pipes({ n: [0, 1] })) c() {}
        @Where(() => fail()) d() {}
        @Feature e() {}
      }
    });
    assert.deepEqual(found, ['passed', 'boom\n\nRow #0: n: 0', 'passed', 'skipped', 'skipped', 'skipped', 'skipped']);
  });

  it('counts a failed teardown, and no skip, pending step or try that was made good', async () => {
    let tries = 0;
    const found = await results(() => {
      @Spec
      @Stepwise
      class StepSpec {
        isDirty = false;
        cleanup() {
          if (this.isDirty) fail('dirty');
        }
        @Ignore @Feature a() {}
        @IgnoreIf(({ shared }) => shared) @Feature b() {}
        @PendingFeature @Feature c() {
          fail();
        }
        @Retry({ withFixtures: true }) @Feature d() {
          if (tries++ === 0) fail();
        }
        @Feature e() {
          this.isDirty = true;
        }
        @Feature f() {}
      }
    });
    assert.deepEqual(found, ['skipped', 'skipped', 'skipped', 'passed', 'dirty', 'skipped']);
  });

  it('on a feature, skips the rows after a failure and no other feature', async () => {
    const ran = [];
    const step = (n) => ran.push(n) && n === 2 && fail();
    const found = await results(() => {
      @Spec
      class RowSpec {
        @Stepwise @Where(pipes({ n: [1, 2, 3] })) a({ n }) {
          step(n);
        }
        @Stepwise @Where(() => pipes({ n: [1, 2, 3] })) lazy({ n }) {
          step(n);
        }
        @Stepwise @Rollup @Where(pipes({ n: [1, 2, 3] })) rolled({ n }) {
          step(n);
        }
      }
    });
    const boom = 'boom\n\nRow #1: n: 2';
    assert.deepEqual([found, ran.join('')], [['passed', boom, 'skipped', 'passed', boom, 'skipped', boom], '121212']);
  });

  it('under --retries goes by the last result of each step and row', async () => {
    const seen = new Set();
    const flaky = (key) => seen.has(key) || (seen.add(key) && fail());
    const found = await results(
      () => {
        @Spec
        @Stepwise
        class StepSpec {
          @Feature a() {
            flaky('a');
          }
          @Stepwise @Where(pipes({ n: [1, 2] })) b({ n }) {
            flaky(n);
          }
          @Stepwise @Rollup @Where(pipes({ n: [3] })) c({ n }) {
            flaky(n);
          }
          @Where(pipes({ n: [0, 4] })) d({ n }) {
            if (n) flaky(n);
            else fail();
          }
          @Feature e() {}
        }
      },
      { retries: 1 },
    );
    assert.deepEqual(found, ['passed', 'passed', 'passed', 'passed', 'boom\n\nRow #0: n: 0', 'passed', 'skipped']);
  });

  it('under --grep runs the first steps, and refuses one whose earlier steps were left out', async () => {
    const declare = () => {
      @Spec
      @Stepwise
      class StepSpec {
        @Feature first() {}
        @Feature second() {}
        @Feature third() {}
      }
      @Spec
      class RowSpec {
        @Stepwise @Where(pipes({ n: [1, 2] })) 'row #n'() {}
      }
    };
    assert.deepEqual(await results(declare, { grep: /first|second|row 1/ }), ['passed', 'passed', 'passed']);
    assert.deepEqual(await results(declare, { grep: /second|third|row 2/ }), [
      "StepSpec 'second': @Stepwise needs the earlier step 'first', which did not run. If a filter left it out, pick the whole spec.",
      'skipped',
      "RowSpec 'row #n': @Stepwise needs the earlier row #0, which did not run. If a filter left it out, pick the whole feature.\n\nRow #1: n: 2",
    ]);
  });

  it('keeps an excluded step that a later one needs', async () => {
    const ran = [];
    await results(() => {
      @Spec
      @Stepwise
      @Visit(({ features }) => [features[0].exclude(), features[2].exclude()])
      class StepSpec {
        @Feature a() {
          ran.push('a');
        }
        @Feature b() {
          ran.push('b');
        }
        @Feature c() {
          ran.push('c');
        }
      }
    });
    assert.deepEqual(ran, ['a', 'b']);
  });
});
