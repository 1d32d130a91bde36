import assert from 'node:assert/strict';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, isMock } from 'specbean';
import { run } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

const fail = () => assert.fail('injected');
const hang = () => new Promise(() => {});
const ENDINGS = {
  passed: {},
  failed: { feature: fail },
  'threw in setup': { setup: fail },
  'threw in cleanup': { cleanup: fail },
  'timed out': { feature: hang },
};

describe('the adapter contract: restoring', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get, bindings, mode }) => {
    for (const [ending, faults] of Object.entries<any>(ENDINGS)) {
      it(`leaves the container as it was after an iteration that ${ending}`, async () => {
        const { Gateway, Checkout, registrations, log } = shop();
        const { definition } = await define([...registrations, { token: 'NEIGHBOUR', value: { kept: true } }]);
        const states = [];
        const outcomes = await run(
          () => {
            @Context(definition)
            abstract class Looking {
              @Autowired(CONTAINER) container;
              @Feature async looks() {
                const beans = [
                  await get(this.container, Gateway),
                  await get(this.container, Checkout),
                  await get(this.container, 'NEIGHBOUR'),
                ];
                const members = beans.flatMap((bean) => Object.entries(Object.getOwnPropertyDescriptors(bean)));
                states.push({
                  objects: [...beans, ...bindings(this.container)],
                  members,
                  log: [...log],
                  paid: beans[1].pay(),
                });
              }
            }
            // In boot mode, only specs that replace the same beans look at the same app.
            abstract class LookingAtBoot extends Looking {
              @SpecBean(Gateway) gateway = { charge: () => 'real' };
            }
            const Base = mode === 'boot' ? LookingAtBoot : Looking;
            @Spec
            class BeforeSpec extends Base {}
            @Spec
            @Context(definition)
            class SwappingSpec {
              @SpecBean(Gateway) gateway;
              @SpecSpy(Checkout) checkout;
              setup() {
                return faults.setup?.();
              }
              cleanup() {
                return faults.cleanup?.();
              }
              @Feature swaps() {
                assert.deepEqual([isMock(this.checkout), this.checkout.pay()], [true, undefined]);
                return faults.feature?.();
              }
            }
            @Spec
            class AfterSpec extends Base {}
          },
          { timeout: ending === 'timed out' ? 300 : 5000 },
        );

        assert.deepEqual(
          outcomes.map(({ state }) => state),
          ['passed', ending === 'passed' ? 'passed' : 'failed', 'passed'],
        );
        assert.match(
          outcomes[1].message ?? 'injected',
          ending === 'timed out' ? /the feature timed out/ : /^injected$/,
        );
        const [before, after] = states;
        assert.equal(after.objects.length, before.objects.length);
        after.objects.forEach((object, index) =>
          assert.ok(object === before.objects[index], `object ${index} changed`),
        );
        if (mode !== 'boot') assert.deepEqual(after.members, before.members);
        assert.deepEqual(after.log, before.log);
        assert.equal(after.paid, 'real');
        const destroyed = { boot: ['destroy Checkout'], live: ['destroy Checkout', 'destroy Gateway'], existing: [] };
        assert.deepEqual(
          log.filter((line) => line.startsWith('destroy')).toSorted((a, b) => a.localeCompare(b)),
          destroyed[mode],
        );
      });
    }
  });
});
