import assert from 'node:assert/strict';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, Timeout } from 'specbean';
import { run } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

const refusal = (name) =>
  `The bean ${name} was used by code that an earlier step left running when it failed. Mend that failure first.`;

/** Lets a feature time out, and wake while the next one runs. Gives what each of its late steps came to. */
async function lateSteps(definition, token, makeFake, steps, check) {
  let wake;
  const results = [];
  const woken = new Promise((resolve) => (wake = resolve));
  let ended;
  const outcomes = await run(() => {
    @Spec
    @Context(definition)
    class SlowSpec {
      @SpecBean(token) fake = makeFake();
      @Autowired(CONTAINER) container;
      @Timeout(20) @Feature slow() {
        return (ended = woken.then(async () => {
          for (const step of steps) results.push(await step(this.container).catch((error) => error.message));
        }));
      }
      @Feature async next() {
        wake();
        await ended;
        await check(this.fake, this.container);
      }
    }
  });
  assert.match(outcomes[0].message, /the feature timed out/);
  assert.ifError(outcomes[1].error);
  return results;
}

describe('the adapter contract: a feature that timed out and runs on', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get }) => {
    for (const scope of ['singleton', 'transient']) {
      it(`cannot reach the next iteration's fake of a ${scope}`, async () => {
        const { Gateway, Checkout } = shop();
        const { definition } = await define([
          { token: Gateway, scope },
          { token: Checkout, deps: [Gateway] },
        ]);
        const charged = [];
        const results = await lateSteps(
          definition,
          Gateway,
          () => ({ currency: 'GBP', charge: (cents) => charged.push(cents) }),
          [
            async (container) => (await get(container, Checkout)).pay(1),
            async (container) => (await get(container, Gateway)).charge(2),
            async (container) => (await get(container, Gateway)).currency,
            async (container) => ((await get(container, Gateway)).currency = 'USD'),
          ],
          async (fake, container) => {
            (await get(container, Checkout)).pay(3);
            assert.deepEqual([charged, fake.currency], [[3], 'GBP']);
          },
        );
        assert.deepEqual(results, Array(4).fill(refusal('Gateway')));
      });
    }

    it("cannot reach the next iteration's fake of a function", async () => {
      class Alarm {
        constructor(public ring: (text: string) => void) {}
      }
      const { definition } = await define([
        { token: 'RING', value: () => {} },
        { token: Alarm, deps: ['RING'] },
      ]);
      const rung = [];
      const results = await lateSteps(
        definition,
        'RING',
        () => (text) => rung.push(text),
        [async (container) => (await get(container, Alarm)).ring('late')],
        async (_fake, container) => {
          (await get(container, Alarm)).ring('own');
          assert.deepEqual(rung, ['own']);
        },
      );
      assert.deepEqual(results, [refusal("'RING'")]);
    });
  });
});
