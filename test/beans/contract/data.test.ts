import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Spec, SpecBean, Stub, calls } from 'specbean';
import { passes } from '../../support/embedded.js';
import { onEach } from './containers.js';

describe("the adapter contract: a replaced bean's data", () => {
  onEach(['boot', 'live', 'existing'], ({ define }) => {
    async function holding(bean) {
      class User {
        constructor(public bean) {}
      }
      const app = await define([
        { token: 'BEAN', value: bean },
        { token: User, deps: ['BEAN'] },
      ]);
      @Context(app.definition)
      abstract class Base {
        @Autowired(User) user;
      }
      return Base;
    }

    it('reads back from a mock what the app or the spec wrote to it, and leaves the real bean as it was', async () => {
      const real = { count: 0, limit: 1 };
      const Base = await holding(real);
      await passes(() => {
        @Spec
        class MockSpec extends Base {
          @SpecBean('BEAN') counter;
          @Feature works() {
            calls(1, this.counter).count.set(50);
            this.user.bean.count = 50;
            this.counter.limit = 7;
            this.user.bean.added = true;
            assert.deepEqual([this.user.bean.count, this.counter.count, this.user.bean.limit], [50, 50, 7]);
            assert.equal(this.user.bean.added, true);
          }
        }
      });
      assert.deepEqual(Object.entries(real), Object.entries({ count: 0, limit: 1 }));
    });

    it('shows the keys of the replacement, and none of the real bean', async () => {
      const real = { url: 'real', pool: 1, retries: 2, close() {} };
      const before = Object.entries(Object.getOwnPropertyDescriptors(real));
      const Base = await holding(real);
      await passes(() => {
        @Spec
        class ValueSpec extends Base {
          @SpecBean('BEAN') config = { url: 'fake', tls: true };
          @Feature works() {
            assert.deepEqual({ pool: 10, ...this.user.bean }, { pool: 10, url: 'fake', tls: true });
            this.user.bean.retries = 3;
            assert.deepEqual({ ...this.user.bean }, { url: 'fake', tls: true, retries: 3 });
          }
        }
        @Spec
        class StubSpec extends Base {
          @SpecBean('BEAN') config = Stub();
          @Feature works() {
            assert.deepEqual({ ...this.user.bean }, {});
          }
        }
      });
      assert.deepEqual(Object.entries(Object.getOwnPropertyDescriptors(real)), before);
    });
  });
});
