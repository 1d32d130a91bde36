import assert from 'node:assert/strict';
import { Feature, Ignore, IgnoreIf, IgnoreRest, Requires, Shared, Spec, Where, pipes } from 'specbean';
import { fail, results } from './outcomes.js';

describe('skipping', () => {
  let log;
  beforeEach(() => (log = []));

  it('@Ignore skips a feature, a spec and its subclasses, and runs nothing of them', async () => {
    const found = await results(() => {
      @Spec
      class OneSpec {
        @Ignore @Feature a() {
          fail();
        }
        @Ignore('later') @Where(() => fail()) b() {}
        @Feature c() {}
      }
      @Ignore
      abstract class Base {
        setupSpec() {
          log.push('setupSpec');
        }
      }
      @Spec
      class SubSpec extends Base {
        @Requires(() => fail()) @Feature a() {}
      }
    });
    assert.deepEqual([found, log], [['skipped', 'skipped', 'passed', 'skipped'], []]);
  });

  it('@IgnoreRest keeps each feature that has it, and skips inherited ones', async () => {
    const found = await results(() => {
      abstract class Base {
        @Feature a() {}
      }
      @Spec
      class FocusSpec extends Base {
        @IgnoreRest @Feature b() {}
        @Feature c() {}
        @IgnoreRest @Feature d() {}
        @IgnoreRest @Ignore @Feature e() {}
      }
      @Spec
      class OtherSpec extends Base {}
    });
    assert.deepEqual(found, ['skipped', 'passed', 'skipped', 'passed', 'skipped', 'passed']);
  });

  it('a condition sees env, os and the version of Node', async () => {
    const [major, minor, patch] = process.versions.node.split('.').map(Number);
    let seen;
    await results(() => {
      @Spec
      class SeenSpec {
        @Requires(({ env, os, node }) => (seen = { env, os, node })) @Feature a() {}
      }
    });
    const { env, os, node } = seen;
    assert.deepEqual(
      [env.PATH, os.platform, os.isLinux, node.major],
      [process.env.PATH, process.platform, process.platform === 'linux', major],
    );
    const versions = [[major], [major - 1, 999], [major, minor, patch], [major, minor, patch + 1], [major + 1]];
    assert.deepEqual(
      versions.map((each) => node.atLeast(...each)),
      [true, true, true, false, false],
    );
  });

  it('several @IgnoreIf are an or, and several @Requires an and', async () => {
    const found = await results(() => {
      @Spec
      class LogicSpec {
        @IgnoreIf(() => false) @IgnoreIf(() => true, 'why') @Feature a() {}
        @IgnoreIf(() => false)
        @IgnoreIf(function () {
          return 0;
        })
        @Feature
        b() {}
        @Requires(() => true) @Requires(({ env }) => env.SPECBEAN_NOT_SET) @Feature c() {}
        @Requires(() => true) @Requires(() => 'yes') @Feature d() {}
      }
    });
    assert.deepEqual(found, ['skipped', 'passed', 'skipped', 'passed']);
  });

  for (const [reads, condition, expected] of [
    ['nothing', () => false, []],
    ['a promise', () => Promise.resolve(false), []],
    ['nothing, async', async () => false, []],
    ['an initialised shared field', ({ shared }) => shared.early === 0, ['shared']],
    ['a field that setupSpec fills', ({ shared }) => shared.late === 0, ['shared', 'setupSpec', 'cleanupSpec']],
    ['the instance', ({ instance }) => !instance, ['shared', 'setupSpec', 'setup', 'cleanup', 'cleanupSpec']],
  ] as const) {
    it(`a base class's condition that reads ${reads} skips as early as it can`, async () => {
      const found = await results(() => {
        @Requires(condition)
        abstract class Base {}
        @Spec
        class EarlySpec extends Base {
          @Shared early = log.push('shared');
          @Shared late;
          setupSpec() {
            this.late = log.push('setupSpec');
          }
          setup() {
            log.push('setup');
          }
          cleanup() {
            log.push('cleanup');
          }
          cleanupSpec() {
            log.push('cleanupSpec');
          }
          @Feature a() {
            fail();
          }
        }
      });
      assert.deepEqual([found, log], [['skipped'], expected]);
    });
  }

  it('judges a spec once, and waits for setupSpec to fill a field', async () => {
    const found = await results(() => {
      @Spec
      @Requires(({ shared }) => shared.isUp)
      class UpSpec {
        @Shared isUp;
        setupSpec() {
          this.isUp = true;
        }
        @Feature a() {
          this.isUp = false;
        }
        @Feature b() {}
      }
    });
    assert.deepEqual(found, ['passed', 'passed']);
  });

  it('judges a feature before its data is read, and again for each row', async () => {
    const found = await results(() => {
      @Spec
      class RowSpec {
        @Shared count = 0;
        @IgnoreIf(({ data }) => data.n === 2) @Where(pipes({ n: [1, 2, 3] })) a() {}
        @IgnoreIf(({ shared }) => shared.count > 0) @Where(pipes({ n: [1, 2] })) b() {
          this.count++;
        }
        @IgnoreIf(({ shared }) => shared.count > 0) @Where(() => fail()) c() {}
      }
    });
    assert.deepEqual(found, ['passed', 'skipped', 'passed', 'passed', 'skipped', 'skipped']);
  });

  it('is not misled by a condition that catches errors', async () => {
    const isOne = (context) => {
      try {
        return context.data.n === 1;
      } catch {
        return false;
      }
    };
    const found = await results(() => {
      @Spec
      class CatchSpec {
        @Requires(isOne) @Where(pipes({ n: [1, 2] })) a() {}
      }
    });
    assert.deepEqual(found, ['passed', 'skipped']);
  });

  it('fails for a condition that throws, or reads a variable that the data lacks', async () => {
    const found = await results(() => {
      @Spec
      class LoadSpec {
        @IgnoreIf(() => fail()) @Feature a() {}
      }
      @Spec
      class RunSpec {
        @Requires(async () => fail()) @Feature a() {}
        @Requires(({ data }) => data.m) @Where([{ n: 1 }]) b() {}
      }
    });
    assert.deepEqual(found, [
      "LoadSpec 'a': the condition of @IgnoreIf threw Error: boom",
      "RunSpec 'a': the condition of @Requires threw Error: boom",
      "RunSpec 'b': the condition of @Requires threw ReferenceError: the data has no m. Use one of: n.\n\nRow #0: n: 1",
    ]);
  });
});
