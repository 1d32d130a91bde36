import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Mock, Spec, SpecBean, calls } from 'specbean';
import { failure, passes } from '../../support/embedded.js';
import { onEach } from './containers.js';

const logger = { log: () => 'logged' };

function database() {
  class Clock {
    now() {
      return 'now';
    }
  }
  class Db {
    #orders = { wipe: () => 'real' };
    user = { wipe: () => 'real' };
    models = { cart: { wipe: () => 'real' } };
    options = { pool: 1 };
    logger = logger;
    listener;
    constructor(public clock) {}
    get orders() {
      return this.#orders;
    }
  }
  return { Db, Clock, registrations: [{ token: Clock }, { token: Db, deps: [Clock] }] };
}

describe('the adapter contract: a consumer that kept a member object of a bean', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get, mode, name }) => {
    /** The consumer is built before any swap, also by a lazy container. */
    async function consumedBy(registrations) {
      const { definition, container } = await define(registrations);
      if (container) await get(container, 'USERS');
      @Context(definition)
      abstract class Base {
        @Autowired('USERS') users;
      }
      const seen = [];
      const declareReal = () => {
        @Spec
        class RealSpec extends Base {
          @Feature works() {
            seen.push({ ...this.users });
          }
        }
      };
      return { Base, declareReal, seen };
    }

    it("meets the replacement's member, and the real one afterwards", async () => {
      const { Db, registrations } = database();
      class Users {
        users;
        carts;
        orders;
        options;
        constructor(public db) {
          this.users = db.user;
          this.carts = this.db.models.cart;
          this.orders = db.orders;
          this.options = db.options;
        }
      }
      const { Base, declareReal, seen } = await consumedBy([
        ...registrations,
        { token: 'USERS', type: Users, deps: [Db] },
      ]);
      await passes(() => {
        declareReal();
        @Spec
        class FakeSpec extends Base {
          mock = Mock<any>();
          @SpecBean(Db) db = { user: this.mock, models: { cart: this.mock }, orders: this.mock, options: { pool: 9 } };
          @Feature works() {
            calls(3, this.mock).wipe();
            for (const field of ['users', 'carts', 'orders']) this.users[field].wipe();
            assert.equal(this.users.options.pool, 9);
          }
        }
        declareReal();
      });
      const { db, ...kept } = seen[1];
      const real = { users: db.user, carts: db.models.cart, orders: db.orders, options: db.options };
      for (const key of Object.keys(real)) assert.equal(kept[key], real[key]);
      assert.equal(kept.users.wipe(), 'real');
    });

    if (mode === 'boot') return;

    it('keeps what it got from the container, from a module, or made itself', async () => {
      const { Db, Clock, registrations } = database();
      class Users {
        logger = logger;
        listener = { heard: () => 'heard' };
        constructor(
          db,
          public clock,
        ) {
          db.listener = this.listener;
        }
      }
      const { Base, declareReal } = await consumedBy([
        ...registrations,
        { token: 'USERS', type: Users, deps: [Db, Clock] },
      ]);
      await passes(() => {
        declareReal();
        @Spec
        class MockSpec extends Base {
          @SpecBean(Db) db;
          @Feature works() {
            const { clock, logger: own, listener } = this.users;
            assert.deepEqual([clock.now(), own.log(), listener.heard()], ['now', 'logged', 'heard']);
          }
        }
      });
    });

    it('takes a bean that a factory hands on for no consumer of itself', async () => {
      class Db {
        user = { wipe: () => 'real' };
        parse = () => 'real';
      }
      const { Base, declareReal } = await consumedBy([
        { token: Db },
        { token: 'USERS', factory: (db) => db, deps: [Db] },
      ]);
      await passes(() => {
        declareReal();
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Db) db = { parse: () => 'fake' };
          @Feature works() {
            assert.equal(this.users.parse(), 'fake');
          }
        }
      });
    });

    it('fails where the replacement lacks that member', async () => {
      const { Db, registrations } = database();
      class Users {
        users;
        constructor(db) {
          this.users = db.user;
        }
      }
      const { Base, declareReal } = await consumedBy([...registrations, { token: 'USERS', type: Users, deps: [Db] }]);
      const message = await failure(() => {
        declareReal();
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Db) db = {};
          @Feature works() {
            this.users.users.wipe();
          }
        }
      });
      assert.equal(
        message,
        'FakeSpec.db: the app used Users.users, which holds Db.user. The replacement has no user: give it one.',
      );
    });

    it('fails at the use of one that may have come from elsewhere, even if the app swallows that', async () => {
      const { Db, registrations } = database();
      class Users {
        constructor(public users) {}
        wipe() {
          try {
            return this.users.wipe();
          } catch {}
        }
      }
      const factory = (db) => new Users(db.user);
      class Destructuring {
        users;
        wipe = Users.prototype.wipe;
        constructor({ user }) {
          this.users = user;
        }
      }
      // A lazy container does not tell what a factory asked for before specbean knew it.
      const made = mode === 'existing' && name !== 'Nest' ? { type: Destructuring } : { factory };
      const { Base, declareReal } = await consumedBy([...registrations, { token: 'USERS', ...made, deps: [Db] }]);
      const message = await failure(() => {
        declareReal();
        @Spec
        class MockSpec extends Base {
          @SpecBean(Db) db;
          @Feature unused() {}
          @Feature used() {
            assert.equal(this.users.wipe(), undefined);
          }
        }
      });
      const mend = mode === 'live' ? "Use swap: 'boot'" : "Let specbean boot the app, with swap: 'boot'";
      assert.equal(
        message.replace(/'USERS'|Destructuring/, 'USERS'),
        'MockSpec.db: the swap of Db cannot reach its consumers: USERS.users holds Db.user, taken earlier. ' +
          `${mend}, so that the bean is replaced before anything holds it.`,
      );
    });
  });
});
