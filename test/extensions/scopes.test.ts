import assert from 'node:assert/strict';
import {
  AutoCleanup,
  ClassRule,
  ConfinePrototypeChanges,
  Feature,
  PendingFeature,
  RestoreEnv,
  Retry,
  Rule,
  Shared,
  Spec,
  Use,
} from 'specbean';
import { passes } from '../support/embedded.js';
import { fail, results } from './outcomes.js';

describe('directives that undo', () => {
  let log;
  beforeEach(() => (log = []));

  it('@RestoreEnv puts back what an iteration, its fixtures or setupSpec changed', async () => {
    const { env } = process;
    const before = { ...env };
    const found = await results(() => {
      @RestoreEnv
      abstract class Base {
        setupSpec() {
          Object.assign(env, { SB_CHANGED: 'a', SB_DELETED: 'b' });
        }
      }
      @Spec
      class EnvSpec extends Base {
        cleanup() {
          env.SB_ADDED = 'c';
        }
        @Feature changes() {
          env.SB_CHANGED = 'x';
          delete env.SB_DELETED;
          process.env = {};
          fail();
        }
        @Feature next() {
          log.push(process.env.SB_CHANGED, env.SB_DELETED, env.SB_ADDED);
        }
      }
      @Spec
      class OneSpec {
        setup() {
          env.SB_ADDED = 'd';
        }
        @RestoreEnv @Feature a() {}
      }
    });
    assert.deepEqual(
      [found, log],
      [
        ['boom', 'passed', 'passed'],
        ['a', 'b', undefined],
      ],
    );
    assert.equal(process.env, env);
    assert.deepEqual({ ...env }, before);
  });

  it('@ConfinePrototypeChanges undoes a feature before cleanup, and a spec after cleanupSpec', async () => {
    class Cart {
      static count = 0;
      static make() {
        return 'real';
      }
      total() {
        return 'real';
      }
      clear() {}
    }
    const before = Object.getOwnPropertyDescriptors(Cart.prototype);
    const found = await results(() => {
      @Spec
      @ConfinePrototypeChanges(Cart)
      class CartSpec {
        setupSpec() {
          Cart.prototype.total = () => 'spec';
        }
        cleanup() {
          log.push(new Cart().total(), Cart.make());
        }
        cleanupSpec() {
          log.push(new Cart().total());
        }
        @ConfinePrototypeChanges(Map, Cart) @Feature a() {
          Object.assign(Cart.prototype, { total: () => 'feature', extra: 1 });
          Object.assign(Cart, { make: () => 'fake', count: 1 });
          Object.setPrototypeOf(Cart.prototype, null);
          delete Cart.prototype.clear;
          fail();
        }
      }
    });
    assert.deepEqual(
      [found, log, Cart.count, new Cart() instanceof Object],
      [['boom'], ['spec', 'real', 'spec'], 1, true],
    );
    assert.deepEqual(Object.getOwnPropertyDescriptors(Cart.prototype), before);
  });

  it('@Use adds members for a spec, a feature or a fixture', async () => {
    class Cart {
      total() {
        return 1;
      }
    }
    const before = Object.getOwnPropertyDescriptors(Cart.prototype);
    const cart: any = new Cart();
    const look = () => void log.push([cart.total(), cart.double, Object.keys(Cart.prototype).length].join());
    await passes(() => {
      @Use(Cart, {
        get double() {
          return this.total() * 2;
        },
      })
      abstract class Base {}
      @Spec
      class UseSpec extends Base {
        setupSpec() {
          look();
        }
        @Use(Cart, { total: () => 2 }) setup() {
          look();
        }
        @Use(Cart, { total: () => 9 }) @Use(Cart, { total: () => 3 }) @Feature a() {
          look();
        }
        cleanup() {
          look();
        }
      }
    });
    assert.deepEqual(log, ['1,2,0', '2,4,0', '3,6,0', '1,2,0']);
    assert.deepEqual(Object.getOwnPropertyDescriptors(Cart.prototype), before);
  });

  it('fails where a change cannot be made or undone', async () => {
    class Cart {}
    const found = await results(() => {
      @Spec
      class StuckSpec {
        @PendingFeature @ConfinePrototypeChanges(Cart) @Feature a() {
          Object.freeze(Object.assign(Cart.prototype, { extra: 1 }));
          fail();
        }
        @Use(Cart, { more() {} }) @Feature b() {}
      }
    });
    assert.deepEqual(found, [
      "StuckSpec 'a': @ConfinePrototypeChanges cannot restore Cart.prototype.constructor, Cart.prototype.extra. Keep members configurable, and do not freeze the class.",
      "StuckSpec 'b': @Use cannot set Cart.prototype.more, which is frozen or not configurable. Use a subclass.",
    ]);
  });

  it('@Rule wraps each try with its fixtures, and @ClassRule the spec, the first declared outermost', async () => {
    const around = (name) => async (invocation) => {
      log.push(`<${name}`);
      await invocation.proceed().finally(() => log.push('>'));
    };
    let tries = 0;
    await passes(() => {
      abstract class Base {
        @Rule first = around('a');
      }
      @Spec
      class RuleSpec extends Base {
        @Rule second = {
          name: 'b',
          intercept(invocation) {
            return around(this.name)(invocation);
          },
        };
        @ClassRule @Shared all = around('all');
        @AutoCleanup file = { close: () => log.push('close') };
        setupSpec() {
          log.push('[');
        }
        setup() {
          log.push('(');
        }
        cleanup() {
          log.push(')');
        }
        cleanupSpec() {
          log.push(']');
        }
        @Retry({ withFixtures: true }) @Feature a() {
          if (tries++ === 0) fail();
        }
      }
    });
    assert.equal(log.join(' '), '<all [ <a <b ( ) close > > <a <b ( ) close > > ] >');
  });

  it('fails for a rule that is none, or does not proceed', async () => {
    const found = await results(() => {
      @Spec
      class EmptySpec {
        @Rule rule;
        @Feature a() {}
      }
      @Spec
      class LazySpec {
        @Rule rule = () => {};
        @Feature a() {}
      }
    });
    assert.deepEqual(found, [
      'EmptySpec.rule: @Rule found undefined in the field. Initialise it with an interceptor, or an object with the method intercept(invocation).',
      "LazySpec 'a': an interceptor at 'iteration' ended without proceeding. Await invocation.proceed(), or call skip().",
    ]);
  });
});
