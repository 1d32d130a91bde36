import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Spec, SpecBean } from 'specbean';
import { passes } from '../../support/embedded.js';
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
