import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Mock, Shared, Spec, SpecBean, SpecSpy, Where, calls } from 'specbean';
import { failure, passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

describe("the adapter contract: reading a bean's field in an initialiser", () => {
  onEach(['boot', 'live', 'existing'], ({ define }) => {
    it('gives the mock of a bare @SpecBean, shared, inherited or declared later', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Autowired(Checkout) wired;
          @Where([{ cents: 1 }, { cents: 2 }]) works(this: any, { cents }) {
            calls(2, this.gateway).charge(cents);
            this.subject.pay(cents);
            this.wired.pay(cents);
          }
        }
        @Spec
        class BareSpec extends Base {
          @SpecBean(Gateway) gateway;
          subject = new Checkout(this.gateway);
        }
        abstract class Mocking extends Base {
          @SpecBean(Gateway) gateway;
        }
        @Spec
        class HeirSpec extends Mocking {
          subject = new Checkout(this.gateway);
        }
        @Spec
        class LaterSpec extends Base {
          subject = new Checkout((this as any).gateway);
          @SpecBean(Gateway) gateway;
        }
        @Spec
        class SharedSpec extends Base {
          @Shared @SpecBean(Gateway) gateway;
          subject = new Checkout(this.gateway);
        }
        @Spec
        class AllSharedSpec extends Base {
          @Shared @SpecBean(Gateway) gateway;
          @Shared subject = new Checkout(this.gateway);
        }
      });
    });

    it('refuses a field that cannot have its value yet', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      const outcomes = await run(() => {
        @Context(definition)
        abstract class Base {
          @Feature works() {}
        }
        @Spec
        class WiredSpec extends Base {
          @Autowired(Gateway) gateway;
          subject = new Checkout(this.gateway);
        }
        @Spec
        class SpySpec extends Base {
          @SpecSpy(Gateway) gateway;
          subject = new Checkout(this.gateway);
        }
        @Spec
        class SharedSpec extends Base {
          @Shared @Autowired(Gateway) gateway;
          @Shared subject = new Checkout(this.gateway);
        }
        abstract class Mocking extends Base {
          @SpecBean(Gateway) gateway;
          subject = new Checkout(this.gateway);
        }
        @Spec
        class HeirSpec extends Mocking {
          override gateway = Mock(Gateway);
        }
      });
      const early = (role) =>
        `an initialiser reads this @${role} field, which is filled after the initialisers have run.`;
      assert.deepEqual(
        outcomes.map(({ message }) => message),
        [
          `WiredSpec.gateway: ${early('Autowired')} Read it in setup().`,
          `SpySpec.gateway: ${early('SpecSpy')} Read it in setup().`,
          `SharedSpec.gateway: ${early('Autowired')} Read it in setupSpec().`,
          'HeirSpec.gateway: an initialiser read this field before it got its own value. Move that initialiser below it, or into setup().',
        ],
      );
    });

    it('keeps cleanupSpec from the field of an iteration', async () => {
      const { Gateway, registrations } = shop();
      const { definition } = await define(registrations);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class LateSpec {
          @SpecBean(Gateway) gateway;
          @Feature works() {}
          cleanupSpec() {
            this.gateway.charge();
          }
        }
      });
      assert.equal(
        message,
        'LateSpec: this.gateway is not shared, so setupSpec(), cleanupSpec() and @Shared initialisers cannot use it. Decorate the field with @Shared, or use it in setup().',
      );
    });

    it('lets an initialiser read a shared @Autowired field, and keep a function that reads any', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class LateSpec {
          @Shared @Autowired(Gateway) gateway;
          @Autowired(Checkout) checkout;
          subject = new Checkout(this.gateway);
          pay = () => this.checkout.pay();
          @Feature works() {
            assert.deepEqual([this.subject.pay(), this.pay()], ['real', 'real']);
          }
        }
      });
    });
  });
});
