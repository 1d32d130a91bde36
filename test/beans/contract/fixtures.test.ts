import assert from 'node:assert/strict';
import { Autowired, Context, DirtiesContext, Feature, Shared, Spec, SpecBean, StubBeans, Where, calls } from 'specbean';
import { passes } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

describe('the adapter contract: outside the iterations', () => {
  onEach(['boot', 'live', 'existing'], ({ define, mode }) => {
    it('keeps setupSpec, initialisers, data providers and cleanupSpec from the real bean', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      const seen = {};
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Shared @Autowired(Checkout) checkout;
          pay() {
            const answer = this.checkout.pay();
            (seen[this.constructor.name] ??= []).push(['real', 'fake'].includes(answer) ? answer : 'stub');
          }
          setupSpec() {
            this.pay();
          }
          // A spare instance is made before the app is there.
          paid = (this as any).checkout && this.pay();
          @Feature first() {}
          @Where(function* (shared) {
            for (const row of [1, 2]) yield (shared.pay(), { row });
          })
          works() {}
          cleanupSpec() {
            this.pay();
          }
        }
        @Spec
        class SharedSpec extends Base {
          @Shared @SpecBean(Gateway) gateway = { charge: () => 'fake' };
        }
        @Spec
        class FieldSpec extends Base {
          @SpecBean(Gateway) gateway = { charge: () => 'fake' };
        }
        @Spec
        @StubBeans(Gateway)
        class StubSpec extends Base {}
        @Spec
        class RealSpec extends Base {}
      });
      const [fake, stub, real] = ['fake', 'stub', 'real'].map((answer) => Array(7).fill(answer));
      assert.deepEqual(seen, { SharedSpec: fake, FieldSpec: stub, StubSpec: stub, RealSpec: real });
    });

    it('gives each iteration the one mock of a bare @Shared @SpecBean', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class BareSpec {
          @Shared @SpecBean(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Where([{ cents: 1 }, { cents: 2 }]) works({ cents }) {
            calls(1, this.gateway).charge(cents);
            this.checkout.pay(cents);
          }
        }
      });
    });

    if (mode === 'existing') return;

    it('does so too in the app that cleanupSpec gets after @DirtiesContext', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      let answer;
      await passes(() => {
        @Spec
        @Context(definition)
        class DirtySpec {
          @Shared @SpecBean(Gateway) gateway = { charge: () => 'fake' };
          @Shared @Autowired(Checkout) checkout;
          @DirtiesContext @Feature works() {}
          cleanupSpec() {
            answer = this.checkout.pay();
          }
        }
      });
      assert.equal(answer, 'fake');
    });
  });
});
