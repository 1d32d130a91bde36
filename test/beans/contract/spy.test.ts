import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Shared, Spec, SpecSpy, calls, on } from 'specbean';
import { failure, passes } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

describe('the adapter contract: spying', () => {
  onEach(['boot', 'live', 'existing'], ({ define, mode }) => {
    it("sees consumers' calls and the bean's own, with private fields at work, in the same app", async () => {
      const { Gateway, Checkout, registrations } = shop();
      const app = await define(registrations);
      await passes(() => {
        @Spec
        @Context(app.definition)
        class SpyingSpec {
          @SpecSpy(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Feature counts() {
            calls(1, this.gateway).charge(1);
            calls(1, this.gateway).receipt();
            assert.deepEqual([this.checkout.pay(), this.gateway.charged, this.gateway.currency], ['real', 1, 'EUR']);
          }
          @Feature stubs() {
            on(this.gateway).receipt().returns('stubbed');
            assert.equal(this.checkout.pay(), 'stubbed');
          }
        }
        @Spec
        @Context(app.definition)
        class LaterSpec {
          @Autowired(Gateway) gateway;
          @Feature real() {
            assert.deepEqual([this.gateway.charge(1), this.gateway.charged], ['real', 3]);
            assert.deepEqual(Object.getOwnPropertyNames(this.gateway), ['currency']);
          }
        }
      });
      assert.equal(app.boots, 1);
    });

    it('counts the calls of every instance of a transient bean', async () => {
      const { Gateway, Checkout } = shop();
      const { definition } = await define([
        { token: Gateway, scope: 'transient' },
        { token: Checkout, deps: [Gateway] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class TransientSpec {
          @Shared @Autowired(Checkout) checkout;
          @SpecSpy(Gateway) gateway;
          @Autowired(Gateway) another;
          @Feature counts() {
            calls(3, this.gateway).charge(1);
            assert.deepEqual(
              [this.checkout.pay(), this.another.charge(1), this.gateway.charge(1)],
              ['real', 'real', 'real'],
            );
          }
        }
      });
    });

    it("spies on a factory's product and on a function", async () => {
      class Sender {
        constructor(
          public mailer,
          public now,
        ) {}
      }
      const { definition } = await define([
        { token: 'MAILER', factory: () => ({ send: (time) => `sent at ${time}` }) },
        { token: 'NOW', value: () => 7 },
        { token: Sender, deps: ['MAILER', 'NOW'] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class FactorySpec {
          @SpecSpy('MAILER') mailer;
          @SpecSpy('NOW') now;
          @Autowired(Sender) sender;
          setup() {
            calls(1, this.mailer).send(7);
            calls(1, this.now)();
          }
          @Feature one() {
            assert.equal(this.sender.mailer.send(this.sender.now()), 'sent at 7');
          }
          @Feature two() {
            assert.equal(this.sender.mailer.send(this.sender.now()), 'sent at 7');
          }
        }
      });
    });

    it('refuses a frozen bean', async () => {
      const { definition } = await define([{ token: 'FROZEN', value: Object.freeze({ run() {} }) }]);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class FrozenSpec {
          @SpecSpy('FROZEN') frozen;
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        "FrozenSpec.frozen: 'FROZEN' cannot be spied on, because it is frozen. Replace it with @SpecBean.",
      );
    });

    if (mode === 'existing') return;

    it('sees a method that a consumer bound while it was built', async () => {
      const { Gateway } = shop();
      class Binder {
        charge;
        constructor(gateway) {
          this.charge = gateway.charge.bind(gateway);
        }
      }
      const { definition } = await define([{ token: Gateway }, { token: Binder, deps: [Gateway] }]);
      await passes(() => {
        @Spec
        @Context(definition)
        class BoundSpec {
          @Shared @Autowired(Binder) binder;
          @SpecSpy(Gateway) gateway;
          @Feature counts() {
            calls(1, this.gateway).charge(1);
            assert.equal(this.binder.charge(1), 'real');
          }
        }
      });
    });
  });
});
