import assert from 'node:assert/strict';
import sinon from 'sinon';
import {
  Autowired,
  Context,
  Feature,
  Mock,
  PendingFeature,
  RepeatUntilFailure,
  Retry,
  Spec,
  SpecBean,
  Timeout,
  Unroll,
  Where,
  calls,
  on,
  pipes,
} from 'specbean';
import { onEach } from '../beans/contract/containers.js';
import { shop } from '../beans/contract/shop.js';
import { fail, hang, results } from './outcomes.js';

let log;
const tried = (name) => log.push(name) && log.filter((each) => each === name).length;

describe('@Retry', () => {
  beforeEach(() => (log = []));

  for (const [withFixtures, expected] of [
    [false, '(!!!)'],
    [true, '(!)(!)(!)'],
  ] as const) {
    it(`stops at the first try that passes, withFixtures ${withFixtures}`, async () => {
      const found = await results(() => {
        @Spec
        class FlakySpec {
          setup() {
            log.push('(');
          }
          cleanup() {
            log.push(')');
          }
          @Retry({ withFixtures }) @Feature a() {
            if (tried('!') < 3) fail();
          }
        }
      });
      assert.deepEqual([found, log.join('')], [['passed'], expected]);
    });

    it(`shows every failure when the tries are used up, withFixtures ${withFixtures}`, async () => {
      const found = await results(() => {
        @Spec
        class BrokenSpec {
          @Retry({ withFixtures, count: 2 }) @Feature a() {
            fail(`no. ${tried('a')}`);
          }
        }
      });
      assert.deepEqual(found, ['no. 3\n\nTry 1 had failed: Error: no. 1\n\nTry 2 had failed: Error: no. 2']);
    });

    it(`starts each try with the interactions that setup left, withFixtures ${withFixtures}`, async () => {
      const found = await results(() => {
        @Spec
        class MockSpec {
          mock = Mock<{ send(): void; id(): number }>();
          setup() {
            on(this.mock).id().returns(1, 2);
          }
          @Retry({ withFixtures }) tooManyThenTooFew() {
            given: this.mock.id() === 1 || fail('the stub was not reset');
            when: for (let left = [2, 0, 1][tried('a') - 1]; left > 0; left--) this.mock.send();
            then: calls(1, this.mock).send();
          }
          @Retry({ withFixtures, count: 1 }) @Feature neverAddsUp() {
            calls(2, this.mock).send();
            this.mock.send();
          }
        }
      });
      assert.deepEqual([found[0], log.length], ['passed', 3]);
      assert.match(found[1], /^Too few calls[^]*Try 1 had failed in the same way\.$/);
    });
  }

  it('takes the nearest setting: the own, then that of the most derived class', async () => {
    await results(() => {
      @Retry
      abstract class Base {
        @Feature inherited() {
          fail(String(tried(this.constructor.name[0])));
        }
      }
      @Spec
      class ASpec extends Base {}
      @Spec
      @Retry({ count: 1 })
      class BSpec extends Base {
        @Retry({ count: 2 }) @Feature own() {
          fail(String(tried('o')));
        }
      }
    });
    assert.equal(log.join(''), 'AAAABBooo');
  });

  it('retries by error class and by condition', async () => {
    const range = (name) => {
      throw new RangeError(String(tried(name)));
    };
    await results(() => {
      @Spec
      class PickySpec {
        limit = 2;
        @Retry({ count: 1, exceptions: [RangeError] }) @Feature a() {
          range('a');
        }
        @Retry({ exceptions: [TypeError] }) @Feature b() {
          range('b');
        }
        @Retry({ exceptions: [Error], skipRetryExceptions: [RangeError] }) @Feature c() {
          range('c');
        }
        @Retry({ condition: async ({ failure, instance }) => Number(failure.message) < instance.limit }) @Feature d() {
          range('d');
        }
      }
    });
    assert.equal(log.join(''), 'aabcdd');
  });

  it("shows the feature's failure above that of its condition or its cleanup, and tries no more", async () => {
    const found = await results(() => {
      @Spec
      class ConditionSpec {
        @Retry({ condition: () => fail('oops') }) @Feature a() {
          fail();
        }
      }
      @Spec
      class CleanupSpec {
        cleanup() {
          fail('dirty');
        }
        @Retry({ withFixtures: true }) @Feature a() {
          fail();
        }
      }
    });
    assert.deepEqual(found, [
      "boom\n\nAlso failed, in teardown:\nSpecError: ConditionSpec 'a': the condition of @Retry threw Error: oops",
      'boom\n\nAlso failed, in cleanup():\nError: dirty',
    ]);
  });

  it('waits between tries outside the time limit, also under fake timers', async () => {
    const { setTimeout } = globalThis;
    const found = await results(
      () => {
        @Spec
        class SlowSpec {
          clock = sinon.useFakeTimers({ toFake: ['setTimeout'] });
          cleanup() {
            this.clock.restore();
          }
          @Retry({ delay: 400 }) @Feature a() {
            if (log.includes('waited')) return;
            setTimeout(() => log.push('waited'), 100);
            fail();
          }
        }
      },
      { timeout: 300 },
    );
    assert.deepEqual([found, log], [['passed'], ['waited']]);
  });

  it('gives the try after a timeout a new instance', async () => {
    const found = await results(() => {
      @Spec
      class HangSpec {
        @Retry @Timeout(100) @Feature a() {
          return log.push(this) === 1 && hang();
        }
      }
    });
    assert.deepEqual([found, new Set(log).size], [['passed'], 2]);
  });

  it('works with @PendingFeature in either order', async () => {
    const found = await results(() => {
      @Spec
      class BothSpec {
        @Retry @PendingFeature @Feature a() {
          fail();
        }
        @PendingFeature @Retry @Feature b() {
          fail();
        }
        @PendingFeature @Retry({ withFixtures: true }) @Feature c() {
          fail();
        }
        @Retry @PendingFeature @Feature d() {
          log.push('d');
        }
      }
    });
    assert.deepEqual(
      [...found, log],
      [
        'skipped',
        'skipped',
        'skipped',
        "BothSpec 'd': it is marked with @PendingFeature, but it passes. Remove the decorator.",
        ['d'],
      ],
    );
  });

  onEach(['boot', 'live'], ({ define }) => {
    for (const withFixtures of [false, true]) {
      it(`retries each row on its own with swapped beans, withFixtures ${withFixtures}`, async () => {
        const { Gateway, Checkout, registrations } = shop();
        const app = await define(registrations);
        const mocks = new Set();
        const found = await results(() => {
          @Spec
          @Context(app.definition)
          class RowSpec {
            @SpecBean(Gateway) gateway;
            @Autowired(Checkout) checkout;
            @Retry({ withFixtures, count: 2 }) @Where(pipes({ cents: [3, 9, 1] })) pays({ cents }) {
              given: mocks.add(this.gateway);
              when: this.checkout.pay(tried(cents));
              then: calls(1, this.gateway).charge(cents);
            }
          }
        });
        assert.match(found.splice(1, 1)[0], /^Too few calls[^]*Try 2 had failed[^]*\n\nRow #1: cents: 9$/);
        assert.deepEqual(
          [found, log.join(''), mocks.size, app.boots],
          [['passed', 'passed'], '3339991', withFixtures ? 7 : 3, 1],
        );
      });
    }
  });
});

describe('@RepeatUntilFailure', () => {
  beforeEach(() => (log = []));

  it('repeats with fixtures until a failure, and skips the other features', async () => {
    const found = await results(() => {
      @Spec
      class HuntSpec {
        setup() {
          log.push('s');
        }
        @Feature other() {}
        @RepeatUntilFailure @Feature flaky() {
          if (tried('a') === 3) fail();
        }
        @RepeatUntilFailure({ maxAttempts: 2 }) @Feature sound() {
          log.push('b');
        }
      }
    });
    assert.deepEqual(
      [found, log.join('')],
      [['skipped', 'boom\n\nIn attempt 3 of @RepeatUntilFailure.', 'passed'], 'sasasasbsb'],
    );
  });

  it('goes through all rows in each attempt', async () => {
    const found = await results(() => {
      @Spec
      class RowSpec {
        @Feature other() {}
        @RepeatUntilFailure({ ignoreRest: false }) @Unroll @Where(pipes({ n: [1, 2] })) rows({ n }) {
          if (tried(n) === 2 && n === 2) fail();
        }
      }
    });
    assert.deepEqual(
      [found, log],
      [
        ['passed', 'boom\n\nRow #1: n: 2\n\nIn attempt 2 of @RepeatUntilFailure.'],
        [1, 2, 1, 2],
      ],
    );
  });
});
