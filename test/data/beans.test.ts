import assert from 'node:assert/strict';
import { Autowired, Context, Spec, SpecBean, Where, calls, pipes } from 'specbean';
import { onEach } from '../beans/contract/containers.js';
import { shop } from '../beans/contract/shop.js';
import { run } from '../support/embedded.js';

describe('rows with beans', () => {
  onEach(['boot', 'live'], ({ define }) => {
    it('swaps a new mock in for each row, also after one that failed', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const app = await define(registrations);
      const mocks = new Set();
      const outcomes = await run(() => {
        @Spec
        @Context(app.definition)
        class RowSpec {
          @SpecBean(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Where(pipes({ cents: [1, 2, 3], charged: [1, 0, 3] }))
          'charges #cents'({ cents, charged }) {
            given: mocks.add(this.gateway);
            when: this.checkout.pay(cents);
            then: calls(1, this.gateway).charge(charged);
          }
        }
      });
      assert.deepEqual(
        [outcomes.map(({ state }) => state), mocks.size, app.boots],
        [['passed', 'failed', 'passed'], 3, 1],
      );
      assert.match(outcomes[1].message, /^Too few calls[^]*\n\nRow #1: cents: 2, charged: 0$/);
    });
  });
});
