import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { AutoCleanup, Autowired, Context, Feature, RestoreEnv, Spec, SpecBean, Timeout, Use } from 'specbean';
import { onEach } from '../beans/contract/containers.js';
import { shop } from '../beans/contract/shop.js';
import { TIMEOUT_MEND, hang, results } from './outcomes.js';

const overran = (what, ms) => `${what} timed out after ${ms} ms. ${TIMEOUT_MEND}`;

describe('@Timeout', () => {
  it("takes the place of the runner's limit, in either direction, for its own method alone", async () => {
    const found = await results(
      () => {
        @Spec
        class TimedSpec {
          @Timeout(5) @Feature shorter() {
            return hang();
          }
          @Timeout(30_000) @Feature longer() {
            return sleep(300);
          }
          @Timeout(0) @Feature none() {
            return sleep(300);
          }
          @Feature usual() {
            return hang();
          }
        }
        @Spec
        class FixtureSpec {
          @Timeout(30_000) setup() {
            return sleep(300);
          }
          @Timeout(200) @Feature a() {}
        }
      },
      { timeout: 200 },
    );
    assert.deepEqual(found, [
      overran("TimedSpec 'shorter': the feature", 5),
      'passed',
      'passed',
      overran("TimedSpec 'usual': the feature", 200),
      'passed',
    ]);
  });

  it('on a spec holds for features and fixtures, and the nearest one wins', async () => {
    const found = await results(() => {
      @Timeout(5)
      abstract class Base {}
      @Spec
      class InheritSpec extends Base {
        @Feature a() {
          return hang();
        }
        @Timeout(6) @Feature b() {
          return hang();
        }
      }
      @Spec
      @Timeout(7)
      class SubSpec extends Base {
        setupSpec() {
          return hang();
        }
        @Feature a() {}
      }
      @Spec
      class OwnSpec extends Base {
        @Timeout(8) setup() {
          return hang();
        }
        @Feature a() {}
      }
    });
    assert.deepEqual(found, [
      overran("InheritSpec 'a': the feature", 5),
      overran("InheritSpec 'b': the feature", 6),
      overran('SubSpec: setupSpec()', 7),
      overran("OwnSpec 'a': setup()", 8),
    ]);
  });

  onEach(['live'], ({ define }) => {
    it('is followed by the whole teardown, and the real bean is back', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const app = await define(registrations);
      const log = [];
      const found = await results(() => {
        @Spec
        @Context(app.definition)
        class HangSpec {
          @SpecBean(Gateway) gateway;
          @AutoCleanup file = { close: () => log.push('close') };
          cleanup() {
            log.push('cleanup');
          }
          @Timeout(50) @RestoreEnv @Use(Checkout, { extra() {} }) async hangs() {
            when: process.env.SPECBEAN_LEFT = 'x';
            await hang();
            then: true;
            cleanup: log.push('block');
          }
        }
        @Spec
        @Context(app.definition)
        class NextSpec {
          @Autowired(Checkout) checkout;
          @Feature a() {
            log.push(this.checkout.pay(), this.checkout.extra, process.env.SPECBEAN_LEFT);
          }
        }
      });
      assert.deepEqual(found, [overran("HangSpec 'hangs': the feature", 50), 'passed']);
      assert.deepEqual(log, ['block', 'cleanup', 'close', 'real', undefined, undefined]);
    });
  });
});
