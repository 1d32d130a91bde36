import 'reflect-metadata';
import assert from 'node:assert/strict';
import {
  Autowired,
  CONTAINER,
  Context,
  DirtiesContext,
  Feature,
  Shared,
  Spec,
  SpecBean,
  SpecSpy,
  calls,
} from 'specbean';
import { tsyringe } from 'specbean/tsyringe';
import {
  Lifecycle,
  autoInjectable,
  container,
  delay,
  inject,
  injectable,
  instanceCachingFactory,
  scoped,
  singleton,
} from 'tsyringe';
import { failure, passes } from '../support/embedded.js';

const fake = (name = 'fake') => ({ name: () => name });

function globalShop() {
  @singleton()
  class Gateway {
    name() {
      return 'real';
    }
  }
  @singleton()
  class Checkout {
    constructor(public gateway: Gateway) {}
  }
  return { Gateway, Checkout };
}

const DEFINITIONS = {
  'a child, boot': () => tsyringe(() => container.createChildContainer()),
  'a child, live': () => tsyringe(() => container.createChildContainer(), { swap: 'live' }),
  'the global container from a function': () => tsyringe(() => container),
  'the global container': () => tsyringe(),
};

for (const [name, define] of Object.entries(DEFINITIONS)) {
  describe(`tsyringe on ${name}`, () => {
    /** Runs `read` with a fake, with the real bean, with another fake, and outside any spec. */
    const alternates = (token, read) => {
      const definition = define();
      return passes(() => {
        for (const name of ['one', 'two']) {
          @Context(definition)
          abstract class Base {
            @Autowired(CONTAINER) container;
          }
          @Spec
          class FakeSpec extends Base {
            @SpecBean(token) bean = fake(name);
            @Feature works() {
              assert.equal(read(this.container), name);
            }
          }
          describe('a plain test', () => it('works', () => assert.equal(read(container), 'real')));
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              assert.equal(read(this.container), 'real');
            }
          }
        }
      });
    };

    it('leaves no mock in a global singleton', () => {
      const { Gateway, Checkout } = globalShop();
      return alternates(Gateway, (from) => from.resolve(Checkout).gateway.name());
    });

    it('swaps a class that is built without a registration', () => {
      @injectable()
      class Gateway {
        name() {
          return 'real';
        }
      }
      @injectable()
      class Checkout {
        constructor(public gateway: Gateway) {}
      }
      return alternates(Gateway, (from) => from.resolve(Checkout).gateway.name());
    });

    it('swaps behind delay(), which keeps its first target', () => {
      const { Gateway } = globalShop();
      @singleton()
      class Lazy {
        constructor(@inject(delay(() => Gateway)) public gateway) {}
      }
      return alternates(Gateway, (from) => from.resolve(Lazy).gateway.name());
    });

    it('swaps for @autoInjectable', () => {
      const { Gateway } = globalShop();
      @autoInjectable()
      class Auto {
        constructor(@inject(Gateway) public gateway?) {}
      }
      return alternates(Gateway, () => new Auto().gateway.name());
    });

    for (const lifecycle of ['ContainerScoped', 'ResolutionScoped'] as const) {
      it(`swaps and spies on a ${lifecycle} bean in child containers`, async () => {
        @scoped(Lifecycle[lifecycle])
        class Session {
          name() {
            return 'real';
          }
        }
        await alternates(Session, (from) => from.createChildContainer().resolve(Session).name());
        await passes(() => {
          @Spec
          @Context(define())
          class SpySpec {
            @SpecSpy session!: Session;
            @Shared @Autowired(CONTAINER) container;
            @Shared early;
            setupSpec() {
              (this.early = this.container.createChildContainer()).resolve(Session);
            }
            @Feature works() {
              calls(2, this.session).name();
              for (const child of [this.early, this.container.createChildContainer()]) child.resolve(Session).name();
            }
          }
        });
      });
    }
  });
}

describe('tsyringe', () => {
  it("reaches a caching factory's instance that a singleton got before any spec", async () => {
    @injectable()
    class Checkout {
      constructor(@inject('GATEWAY') public gateway) {}
    }
    const own = container.createChildContainer().registerSingleton(Checkout);
    own.register('GATEWAY', { useFactory: instanceCachingFactory(() => fake('real')) });
    const checkout = own.resolve(Checkout);
    await passes(() => {
      @Spec
      @Context(tsyringe(own))
      class CachedSpec {
        @SpecBean('GATEWAY') gateway = fake();
        @Feature works() {
          assert.equal(checkout.gateway.name(), 'fake');
        }
      }
    });
    assert.equal(checkout.gateway.name(), 'real');
  });

  it('boots again on the global container without disposing it or doubling its registrations', async () => {
    const HANDLER = Symbol('HANDLER');
    let disposed = 0;
    @singleton()
    class Pool {
      dispose() {
        disposed++;
      }
    }
    const handlers = () => container.register(HANDLER, { useValue: 'a' }).register(HANDLER, { useValue: 'b' });
    const pools = new Set();
    await passes(() => {
      @Spec
      @Context(tsyringe(handlers))
      class RebootSpec {
        @Autowired(HANDLER, { all: true }) handlers;
        @Autowired pool!: Pool;
        setup() {
          pools.add(this.pool);
          assert.deepEqual(this.handlers, ['a', 'b']);
        }
        @DirtiesContext @Feature one() {}
        @Feature two() {}
      }
    });
    assert.deepEqual([pools.size, disposed, pools.has(container.resolve(Pool))], [2, 2, false]);
  });
});

for (const swap of ['boot', 'live'] as const) {
  describe(`tsyringe, ${swap}: its own features`, () => {
    it('keeps the resolution scope across delay()', () => {
      @scoped(Lifecycle.ResolutionScoped)
      class Transaction {}
      @injectable()
      class Repository {
        constructor(public transaction: Transaction) {}
      }
      @injectable()
      class Service {
        constructor(
          public transaction: Transaction,
          @inject(delay(() => Repository)) public repository: Repository,
        ) {}
      }
      return passes(() => {
        @Spec
        @Context(tsyringe(() => container.createChildContainer(), { swap }))
        class DelaySpec {
          @Autowired(Service) service;
          @Feature works() {
            assert.equal(this.service.repository.transaction, this.service.transaction);
          }
        }
      });
    });

    for (const [how, register] of Object.entries<any>({
      'an async caching factory': (child) =>
        child.register('POOL', {
          useFactory: instanceCachingFactory(
            async (from) => (await Promise.resolve(), { rate: from.resolve<any>('RATES').name() }),
          ),
        }),
      'a one-time interceptor': (child) => {
        const fill = (_token, pool) => (pool.rate = child.resolve('RATES').name());
        child.registerSingleton('POOL', class Pool {}).afterResolution('POOL', fill, { frequency: 'Once' });
        return child;
      },
    })) {
      it(`keeps no answer that ${how} took from a double`, () => {
        const make = () => register(container.createChildContainer().registerInstance('RATES', fake('real')));
        @Context(tsyringe(make, { swap }))
        abstract class Base {
          @Autowired(CONTAINER) root;
        }
        return passes(() => {
          for (const name of ['one', 'two']) {
            @Spec
            class FakeSpec extends Base {
              @SpecBean('RATES') rates = fake(name);
              @Feature async works() {
                assert.equal((await this.root.resolve('POOL')).rate, name);
              }
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature async works() {
              assert.equal((await this.root.resolve('POOL')).rate, 'real');
            }
          }
        });
      });
    }

    it('uses up no one-time interceptor on a mock', () => {
      class Rules {
        loads = 0;
        load() {
          this.loads++;
        }
      }
      function withRules() {
        const child = container.createChildContainer().registerSingleton(Rules);
        child.afterResolution(Rules, (_token, rules: any) => rules.load(), { frequency: 'Once' });
        return child;
      }
      @Context(tsyringe(withRules, { swap }))
      abstract class Base {
        @Autowired(Rules) rules;
      }
      return passes(() => {
        @Spec
        class MockSpec extends Base {
          @SpecBean(Rules) mock;
          @Feature works() {}
        }
        @Spec
        class RealSpec extends Base {
          @Feature one() {
            assert.equal(this.rules.loads, 1);
          }
          @Feature two() {
            assert.equal(this.rules.loads, 1);
          }
        }
      });
    });
  });
}

describe('tsyringe, live: a function that a caching factory keeps out of sight', () => {
  it('cannot be replaced', async () => {
    const shop = (from, send = from.resolve('SEND')) => ({ buy: () => send() });
    const make = () =>
      container
        .createChildContainer()
        .register('SEND', { useFactory: instanceCachingFactory(() => () => 'real') })
        .register('SHOP', { useFactory: instanceCachingFactory(shop) });
    const message = await failure(() => {
      @Context(tsyringe(make, { swap: 'live' }))
      abstract class Base {
        @Autowired('SHOP') shop;
        @Feature works() {}
      }
      @Spec
      class RealSpec extends Base {}
      @Spec
      class MockSpec extends Base {
        @SpecBean('SEND') send;
      }
    });
    assert.match(
      message,
      /^MockSpec\.send: .* it is a function, and 'SHOP' does not keep it in a field that can be changed\./,
    );
  });
});
