import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Feature, Retry, Rollup, Spec, Where, defineDirective } from 'specbean';
import { passes } from '../support/embedded.js';

describe('an AsyncLocalStorage that a fixture enters', () => {
  it('holds for the rest of its iteration or spec, and for no other', async () => {
    const tenants = new AsyncLocalStorage<string>();
    const atStart = [];
    const inFeature = [];
    let count = 0;
    const note = () => inFeature.push(tenants.getStore());
    await passes(() => {
      @Spec
      class TenantSpec {
        setupSpec() {
          tenants.enterWith('spec');
        }
        setup() {
          atStart.push(tenants.getStore());
          tenants.enterWith(`iteration ${count++}`);
        }
        @Feature plain() {
          note();
        }
        @Where([{ n: 1 }, { n: 2 }, { n: 3 }]) unrolled() {
          note();
        }
        @Rollup @Where([{ n: 1 }, { n: 2 }]) rolledUp() {
          note();
        }
        @Retry({ withFixtures: true }) @Feature retried() {
          assert.equal(note(), 8);
        }
      }
      @Spec
      class NextSpec {
        @Feature plain() {
          assert.equal(tenants.getStore(), undefined);
        }
      }
    });
    assert.deepEqual(atStart, Array(8).fill('spec'));
    assert.deepEqual(
      inFeature,
      atStart.map((_, index) => `iteration ${index}`),
    );
  });

  it("does not reach a feature's interceptor, nor the next row, when nothing waits in between", async () => {
    const tenants = new AsyncLocalStorage<string>();
    const seen = [];
    const Watched = defineDirective({
      visitFeature: (feature) =>
        feature.intercept('feature', async (invocation) => {
          await invocation.proceed();
          seen.push(tenants.getStore());
        }),
    });
    const enter = () => (seen.push(tenants.getStore()), tenants.enterWith('feature'));
    await passes(() => {
      @Spec
      class TenantSpec {
        @Feature first() {
          enter();
        }
        @Watched @Feature plain() {
          enter();
        }
        @Watched @Where([{ n: 1 }, { n: 2 }, { n: 3 }]) unrolled() {
          enter();
        }
      }
    });
    assert.deepEqual(seen, Array(7).fill(undefined));
  });
});
