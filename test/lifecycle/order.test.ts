import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { AutoCleanup, Feature, Shared, Spec } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

describe('the lifecycle', () => {
  let log;
  const resource = (name) => (log.push(`make ${name}`), { close: () => log.push(`close ${name}`) });
  beforeEach(() => (log = []));

  it('runs initialisers, fixtures, features and cleanups in order, across a hierarchy', async () => {
    await passes(() => {
      abstract class Base {
        @Shared @AutoCleanup pool = resource('pool');
        @AutoCleanup first = resource('first');
        setupSpec() {
          log.push('base setupSpec');
        }
        setup() {
          log.push('base setup');
        }
        cleanup() {
          log.push('base cleanup');
        }
        cleanupSpec() {
          log.push('base cleanupSpec');
        }
        @Feature inherited() {
          log.push('inherited');
        }
      }
      @Spec
      class OrderSpec extends Base {
        @AutoCleanup second = resource('second');
        async setupSpec() {
          await setImmediate();
          log.push('setupSpec');
        }
        async setup() {
          await setImmediate();
          log.push('setup');
        }
        async cleanup() {
          await setImmediate();
          log.push('cleanup');
        }
        async cleanupSpec() {
          await setImmediate();
          log.push('cleanupSpec');
        }
        @Feature() async own() {
          await setImmediate();
          log.push('own');
        }
      }
    });
    const iteration = (name) => [
      'make first',
      'make second',
      'base setup',
      'setup',
      name,
      'cleanup',
      'base cleanup',
      'close second',
      'close first',
    ];
    assert.deepEqual(log, [
      'make pool',
      'base setupSpec',
      'setupSpec',
      ...iteration('inherited'),
      ...iteration('own'),
      'cleanupSpec',
      'base cleanupSpec',
      'close pool',
    ]);
  });

  it('runs an overriding method in place of the inherited feature', async () => {
    await passes(() => {
      abstract class Base {
        @Feature works() {
          log.push('base');
        }
      }
      @Spec()
      class OverridingSpec extends Base {
        works() {
          log.push('override');
        }
      }
    });
    assert.deepEqual(log, ['override']);
  });

  it('shows the failure of the feature first, and every later one under it', async () => {
    const [outcome] = await run(() => {
      @Spec
      class BrokenSpec {
        @AutoCleanup kept = resource('kept');
        @AutoCleanup broken = { close: () => Promise.reject(new RangeError('in close')) };
        cleanup() {
          throw new Error('in cleanup');
        }
        @Feature fails() {
          throw new TypeError('in the feature');
        }
      }
    });
    assert.ok(outcome.error instanceof TypeError);
    assert.equal(
      outcome.message,
      'in the feature\n\nAlso failed, in cleanup():\nError: in cleanup\n\nAlso failed, in the cleanup of broken:\nRangeError: in close',
    );
    assert.match(outcome.error.stack, /in the feature[^]*in cleanup[^]*in close/);
    assert.deepEqual(log, ['make kept', 'close kept']);
  });

  it('skips the feature after a failed setup, cleans up, and goes on with the next', async () => {
    const outcomes = await run(() => {
      @Spec
      class SetupSpec {
        setup() {
          if (log.length === 0) throw new Error('no setup');
        }
        cleanup() {
          log.push('cleanup');
        }
        @Feature one() {
          log.push('one');
        }
        @Feature two() {
          log.push('two');
        }
      }
    });
    assert.deepEqual(
      outcomes.map(({ state, message }) => message ?? state),
      ['no setup', 'passed'],
    );
    assert.deepEqual(log, ['cleanup', 'two', 'cleanup']);
  });

  it('fails each feature when setupSpec fails, and still tears the spec down once', async () => {
    const outcomes = await run(() => {
      @Spec
      class NoStartSpec {
        @Shared @AutoCleanup pool = resource('pool');
        setupSpec() {
          throw new Error('no database');
        }
        cleanupSpec() {
          log.push('cleanupSpec');
        }
        @Feature one() {
          log.push('one');
        }
        @Feature two() {
          log.push('two');
        }
      }
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      ['no database', 'no database'],
    );
    assert.deepEqual(log, ['make pool', 'cleanupSpec', 'close pool']);
  });

  it('reports a failed cleanupSpec, and closes the shared fields all the same', async () => {
    const message = await failure(() => {
      @Spec
      class NoEndSpec {
        @Shared @AutoCleanup pool = resource('pool');
        cleanupSpec() {
          throw new Error('no end');
        }
        @Feature one() {}
      }
    });
    assert.equal(message, 'no end');
    assert.deepEqual(log, ['make pool', 'close pool']);
  });

  it('ends the teardown of a feature that timed out before the next one starts', async () => {
    const outcomes = await run(
      () => {
        @Spec
        class SlowSpec {
          setup() {
            log.push('setup');
          }
          async cleanup() {
            await new Promise((resolve) => setTimeout(resolve, 5));
            log.push('cleanup');
          }
          @Feature hangs() {
            return new Promise(() => {});
          }
          @Feature next() {}
        }
      },
      { timeout: 150 },
    );
    assert.deepEqual(
      outcomes.map(({ state, message }) => message ?? state),
      [
        "SlowSpec 'hangs': the feature timed out after 150 ms. Look for a promise that never settles, or raise the time limit.",
        'passed',
      ],
    );
    assert.deepEqual(log, ['setup', 'cleanup', 'setup', 'cleanup']);
  });

  it('goes on tearing down after a cleanup that hangs', async () => {
    const message = await failure(
      () => {
        @Spec
        class StuckSpec {
          @AutoCleanup file = resource('file');
          cleanup() {
            return new Promise(() => {});
          }
          @Feature works() {}
        }
      },
      { timeout: 150 },
    );
    assert.match(message, /^StuckSpec 'works': cleanup\(\) timed out after 150 ms\./);
    assert.deepEqual(log, ['make file', 'close file']);
  });

  it('fails a feature that overruns its time without awaiting', async () => {
    const message = await failure(
      () => {
        @Spec
        class BusySpec {
          @Feature spins() {
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
          }
        }
      },
      { timeout: 150 },
    );
    assert.match(message, /the feature timed out after 150 ms/);
  });

  for (const thrown of [undefined, 'text']) {
    it(`fails a feature that throws ${thrown}`, async () => {
      const message = await failure(() => {
        @Spec
        class OddSpec {
          @Feature throws() {
            throw thrown;
          }
        }
      });
      assert.equal(message, `${thrown ? "'text'" : 'undefined'} was thrown, which is not an Error.`);
    });
  }

  it("gives each of mocha's retries a new instance and its fixtures", async () => {
    await passes(
      () => {
        @Spec
        class FlakySpec {
          @AutoCleanup file = resource('file');
          @Feature flaky() {
            assert.ok(log.length > 1);
          }
        }
      },
      { retries: 1 },
    );
    assert.deepEqual(log, ['make file', 'close file', 'make file', 'close file']);
  });

  it('starts no spec that --grep leaves out, and tears down after --bail', async () => {
    const outcomes = await run(
      () => {
        @Spec
        class OtherSpec {
          setupSpec() {
            log.push('other');
          }
          @Feature unrelated() {}
        }
        @Spec
        class ChosenSpec {
          cleanupSpec() {
            log.push('cleanupSpec');
          }
          @Feature one() {
            throw new Error('stop');
          }
          @Feature two() {}
        }
      },
      { grep: 'Chosen', bail: true },
    );
    assert.deepEqual(
      outcomes.map(({ title }) => title),
      ['one'],
    );
    assert.deepEqual(log, ['cleanupSpec']);
  });
});
