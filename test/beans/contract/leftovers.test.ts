import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Mock, Spec, SpecBean, Where, calls, on } from 'specbean';
import { failure, passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';

describe('the adapter contract: nothing outlives its spec', () => {
  onEach(['boot', 'live'], ({ define, mode, name }) => {
    it("keeps each app's own entry in a module's registry, in which the last boot wins", async () => {
      const registry = new Map();
      const appFor = (region) =>
        define([{ token: 'CLIENT', factory: () => ({ region: registry.set('region', region).get('region') }) }]);
      const apps = { eu: await appFor('eu'), us: await appFor('us') };
      await passes(() => {
        for (const region of ['eu', 'us', 'eu']) {
          @Spec
          @Context(apps[region].definition)
          class RegionSpec {
            @Autowired('CLIENT') client;
            @Feature works() {
              assert.equal(registry.get('region'), region);
            }
          }
        }
      });
    });

    it("fails the use of a mock that a singleton kept from an earlier test's answer, and boots anew", async () => {
      class Sdk {
        client(): any {}
      }
      class Mailer {
        #client;
        constructor(private readonly sdk) {}
        mail() {
          (this.#client ??= this.sdk.client()).send();
        }
      }
      const { definition } = await define([{ token: Sdk }, { token: Mailer, deps: [Sdk] }]);
      const outcomes = await run(() => {
        @Spec
        @Context(definition)
        class MailSpec {
          @SpecBean(Sdk) sdk;
          @Autowired(Mailer) mailer;
          client = Mock<any>();
          @Where([{ sent: 1 }, { sent: 0 }, { sent: 1 }]) works({ sent }) {
            on(this.sdk).client().returns(this.client);
            calls(sent, this.client).send();
            this.mailer.mail();
          }
        }
      });
      assert.deepEqual(
        outcomes.map(({ state }) => state),
        ['passed', 'failed', 'passed'],
      );
      assert.match(
        outcomes[1].message,
        /^MailSpec: Mock\(client\), which a double gave as an answer in an earlier test, was used at \S*leftovers\.test\.ts:\d+\. The app has kept it\. Reset that in the earlier test, or add @DirtiesContext there\./,
      );
    });

    if (mode === 'boot' && name === 'Nest') {
      it('tells of an earlier boot where a registry refuses the second', async () => {
        const names = new Set();
        const register = () => (names.has('orders') ? assert.fail('orders is taken') : names.add('orders'));
        const { definition } = await define([
          { token: 'MAILER', value: {} },
          { token: 'COUNTER', factory: register },
        ]);
        const message = await failure(() => {
          @Context(definition)
          abstract class Base {
            @Autowired('COUNTER') counter;
            @Feature works() {}
          }
          @Spec
          class FirstSpec extends Base {}
          @Spec
          class SecondSpec extends Base {
            @SpecBean('MAILER') mailer;
          }
        });
        assert.match(message, /^SecondSpec.*: orders is taken\n\nThe same app has booted in this process before\./);
      });
    }

    // A live Nest app has built its singletons before any mock could answer.
    if (name === 'Nest' && mode === 'live') return;

    it("keeps no mock's answer in what a caching factory made", async () => {
      class Dice {
        roll() {
          return 'real';
        }
      }
      const { definition } = await define([
        { token: Dice },
        { token: 'NAME', factory: (dice) => ({ value: dice.roll() }), deps: [Dice] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class FakeSpec {
          @SpecBean(Dice) dice = { roll: () => 'fake' };
          @Autowired('NAME') name;
          @Feature works() {
            assert.equal(this.name.value, 'fake');
          }
        }
        @Spec
        @Context(definition)
        class RealSpec {
          @Autowired('NAME') name;
          @Feature works() {
            assert.equal(this.name.value, 'real');
          }
        }
      });
    });
  });
});
