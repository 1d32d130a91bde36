import assert from 'node:assert/strict';
import {
  Context,
  FailsWith,
  Feature,
  IgnoreIf,
  Mock,
  PendingFeature,
  PendingFeatureIf,
  Retry,
  Rollup,
  Spec,
  Timeout,
  Where,
  calls,
  defineContext,
  pipes,
} from 'specbean';
import { run } from '../support/embedded.js';
import { TIMEOUT_MEND, fail, hang, results } from './outcomes.js';

describe('@PendingFeature', () => {
  it('skips a feature that fails in any way, and fails one that passes', async () => {
    const found = await results(() => {
      @Spec
      class PendingSpec {
        mock = Mock<{ send(): void }>();
        @PendingFeature condition() {
          expect: [].length === 1;
        }
        @PendingFeature('not built') @Feature error() {
          fail();
        }
        @PendingFeature @Timeout(5) @Feature timeout() {
          return hang();
        }
        @PendingFeature tooFew() {
          when: void 0;
          then: calls(1, this.mock).send();
        }
        @PendingFeature tooMany() {
          when: this.mock.send();
          then: calls(0, this.mock).send();
        }
        @PendingFeature @Feature done() {}
      }
    });
    assert.deepEqual(found, [
      ...Array(5).fill('skipped'),
      "PendingSpec 'done': it is marked with @PendingFeature, but it passes. Remove the decorator.",
    ]);
  });

  it('takes only the listed errors, and failed assertions', async () => {
    const only = { exceptions: [RangeError] };
    const found = await results(() => {
      @Spec
      class ListedSpec {
        @PendingFeature(only) @Feature listed() {
          throw new RangeError('range');
        }
        @PendingFeature(only) @Feature assertion() {
          assert.equal(1, 2);
        }
        @PendingFeature(only) @Feature other() {
          fail();
        }
        @PendingFeature(only) @PendingFeatureIf(() => true, { exceptions: [TypeError] }) @Feature either() {
          throw new TypeError('type');
        }
      }
    });
    assert.deepEqual(found, ['skipped', 'skipped', 'boom', 'skipped']);
  });

  const allPass = (name) =>
    `RowSpec '${name}': it is marked with @PendingFeature, but every row that ran passes. Remove the decorator.`;

  for (const retries of [0, 1]) {
    it(`is pending while any row fails, with --retries ${retries}`, async () => {
      const found = await results(
        () => {
          @Spec
          class RowSpec {
            @PendingFeature @Where(pipes({ ok: [false, true] })) some({ ok }) {
              expect: ok;
            }
            @PendingFeature @Where(pipes({ ok: [1, 2] })) all({ ok }) {
              expect: ok;
            }
            @PendingFeature @Rollup @Where(pipes({ ok: [false, true] })) someRolled({ ok }) {
              expect: ok;
            }
            @PendingFeature @Rollup @Where(pipes({ ok: [1, 2] })) allRolled({ ok }) {
              expect: ok;
            }
            @PendingFeature @Where(() => pipes({ ok: [true, false] })) someLazy({ ok }) {
              expect: ok;
            }
            @PendingFeature @Where(() => pipes({ ok: [1] })) allLazy({ ok }) {
              expect: ok;
            }
            @PendingFeature({ exceptions: [] }) @Where(pipes({ ok: [0, 1] })) broken({ ok }) {
              if (!ok) fail();
            }
          }
        },
        { retries },
      );
      assert.deepEqual(found, [
        'skipped',
        'passed',
        'passed',
        allPass('all'),
        'skipped',
        allPass('allRolled'),
        'passed',
        'skipped',
        'passed',
        allPass('allLazy'),
        'boom\n\nRow #0: ok: 0',
        'passed',
      ]);
    });
  }

  it('@PendingFeatureIf judges rows one by one only if it reads them', async () => {
    const found = await results(() => {
      @Spec
      class IfSpec {
        @PendingFeatureIf(() => false) @Feature off() {
          fail();
        }
        @PendingFeatureIf(async () => true, 'why') @Where(pipes({ ok: [0, 1] })) whole({ ok }) {
          expect: ok;
        }
        @PendingFeatureIf(({ data }) => data.n < 2) @Where(pipes({ n: [0, 1, 2] })) each({ n }) {
          expect: n;
        }
      }
    });
    assert.deepEqual(found, [
      'boom',
      'skipped',
      'passed',
      'skipped',
      "IfSpec 'each': it is marked with @PendingFeatureIf, but this row passes. Remove the decorator, or narrow its condition.\n\nRow #1: n: 1",
      'passed',
    ]);
  });
});

describe('@FailsWith', () => {
  it('passes only for the error that it names', async () => {
    const found = await results(() => {
      @Spec
      class BugSpec {
        @FailsWith(Error, { reason: 'a bug' }) @Feature subclass() {
          throw new RangeError('range');
        }
        @FailsWith(SyntaxError) inCondition() {
          expect: JSON.parse('{');
        }
        @FailsWith(Error, { expectedMessage: 'boom' }) message() {
          when: fail();
          then: true;
        }
        @FailsWith(Error, { expectedMessage: 'boo' }) @Feature otherMessage() {
          fail();
        }
        @FailsWith(RangeError) @Feature otherType() {
          fail();
        }
        @FailsWith(RangeError) @Feature none() {}
        @PendingFeature @FailsWith(RangeError) @Feature pending() {}
      }
    });
    assert.deepEqual(found, [
      'passed',
      'passed',
      'passed',
      "BugSpec 'otherMessage': @FailsWith expects Error with the message 'boo', but it failed with Error: boom",
      "BugSpec 'otherType': @FailsWith expects RangeError, but it failed with Error: boom",
      "BugSpec 'none': @FailsWith expects RangeError, but it did not fail.",
      'skipped',
    ]);
  });

  it('takes a call too many as the expected failure, but not one that the code swallowed beside it', async () => {
    const found = await results(() => {
      @Spec
      class CallSpec {
        mock = Mock<{ send(): void }>();
        @FailsWith(Error) expected() {
          when: this.mock.send();
          then: calls(0, this.mock).send();
        }
        @FailsWith(RangeError) @Feature swallowed() {
          calls(0, this.mock).send();
          assert.throws(() => this.mock.send());
          throw new RangeError('range');
        }
      }
    });
    assert.deepEqual(
      found.map((each) => each.split('\n')[0]),
      ['passed', 'Too many calls for:'],
    );
  });

  it('holds for each row, for each feature of a spec without its own, and for setup', async () => {
    const found = await results(() => {
      @FailsWith(TypeError)
      abstract class Base {
        @FailsWith(Error) setup() {
          fail();
        }
        @Where(pipes({ n: [1, 2] })) rows() {
          throw new RangeError('range');
        }
      }
      @Spec
      @FailsWith(RangeError)
      class SubSpec extends Base {
        @FailsWith(URIError) @Feature own() {
          throw new URIError('uri');
        }
      }
    });
    assert.deepEqual(found, ['passed', 'passed', 'passed']);
  });
});

for (const [name, Excusing] of Object.entries({
  '@PendingFeature': PendingFeature(),
  '@FailsWith': FailsWith(Error),
  '@Retry': Retry(),
  '@Retry with fixtures': Retry({ withFixtures: true }),
})) {
  describe(`what ${name} never excuses`, () => {
    it('a skip, above or under it', async () => {
      let asked = 0;
      const always = ({ instance }) => instance && ++asked;
      const found = await results(() => {
        @Spec
        class SkipSpec {
          @Excusing @IgnoreIf(always) @Feature under() {}
          @IgnoreIf(always) @Excusing @Feature above() {}
        }
      });
      assert.deepEqual([found, asked], [['skipped', 'skipped'], 2]);
    });

    it('a misuse, bad data or a failed boot', async () => {
      let runs = 0;
      const found = await results(() => {
        @Spec
        class MisuseSpec {
          @Excusing @Where([{ a: 1 }]) variable({ b }: any) {
            fail(b);
          }
          @Excusing @Where([]) empty() {}
          @Excusing promise() {
            given: runs++;
            expect: Promise.resolve(true) as unknown;
          }
        }
        @Spec
        @Context(defineContext({ name: 'app', open: () => fail() }))
        class BootSpec {
          @Excusing @Feature a() {}
        }
      });
      assert.match(found.splice(2, 1)[0], /await/);
      assert.deepEqual(
        [runs, ...found],
        [
          1,
          "MisuseSpec 'variable': it takes b, but its data has only: a. Correct the name.\n\nRow #0: a: 1",
          "MisuseSpec 'empty': its data has no rows, so nothing would be tested. Give it at least one.",
          'BootSpec: app failed to boot: boom',
        ],
      );
    });

    it('a failure of setup or of the teardown', async () => {
      let runs = 0;
      const flaky = () => runs++ % 2 === 0 && fail();
      const outcomes = await run(() => {
        @Spec
        class SetupSpec {
          setup() {
            fail('setup');
          }
          @Excusing @Feature a() {}
        }
        @Spec
        class CleanupSpec {
          cleanup() {
            fail('dirty');
          }
          @Excusing @Feature a() {
            flaky();
          }
        }
        @Spec
        class HangSpec {
          @Timeout(5) cleanup() {
            return hang();
          }
          @Excusing @Feature a() {
            fail();
          }
        }
        @Spec
        class BlockSpec {
          @Excusing alone() {
            expect: true;
            cleanup: fail('dirty');
          }
          @Excusing both() {
            when: fail();
            then: true;
            cleanup: fail('dirty');
          }
        }
      });
      const [setup, cleanup, hung, alone, both] = outcomes.map(({ state, message }) => message ?? state);
      assert.deepEqual([setup, alone], ['setup', 'dirty\n\nIn the cleanup: block.']);
      assert.match(cleanup, /dirty/);
      assert.ok(hung.includes(`HangSpec 'a': cleanup() timed out after 5 ms. ${TIMEOUT_MEND}`), hung);
      assert.equal(both, 'boom\n\nIn the when: block.\n\nAlso failed, in the cleanup: block:\nError: dirty');
    });
  });
}
