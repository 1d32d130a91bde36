import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Container, inject, injectable, multiInject, named, postConstruct, tagged } from 'inversify';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, calls } from 'specbean';
import { inversify } from 'specbean/inversify';
import { failure, passes, run } from '../support/embedded.js';
import {
  AUTOBIND,
  childOf,
  inheritInjections,
  inversify6,
  resolverIn,
  whenNamed,
  whenParentIs,
  whenTagged,
} from './versions.js';

@injectable()
class Gateway {
  name(): string {
    return 'real';
  }
}

@injectable()
class Checkout {
  constructor(@inject(Gateway) public gateway: Gateway) {}
}

const fake = (name = 'fake') => ({ name: () => name });

function shop() {
  const container = new Container({ defaultScope: 'Singleton' });
  container.bind(Gateway).toSelf();
  container.bind(Checkout).toSelf();
  return container;
}

for (const swap of ['boot', 'live'] as const) {
  describe(`inversify, ${swap}`, () => {
    it('narrows by name and tag, and else replaces every binding', async () => {
      @injectable()
      class Router {
        constructor(
          @inject('ROUTE') @named('card') public card,
          @inject('ROUTE') @named('bank') public bank,
          @inject('ROUTE') @tagged('region', 'eu') public eu,
        ) {}
      }
      function routes() {
        const container = new Container({ defaultScope: 'Singleton' });
        const route = (name) => container.bind('ROUTE').toDynamicValue(() => fake(name));
        whenNamed(container.bind('ROUTE').toConstantValue(fake('card')), 'card');
        whenNamed(route('bank'), 'bank');
        whenTagged(route('eu'), 'region', 'eu');
        container.bind(Router).toSelf();
        return container;
      }
      const seen = [];
      const outcomes = await run(() => {
        @Context(inversify(routes, { swap }))
        abstract class Base {
          @Autowired router!: Router;
          @Autowired('ROUTE', { name: 'bank' }) bank;
          @Autowired('ROUTE', { all: true }) all;
          @Feature looks() {
            const names = Object.values(this.router).map((route) => route.name());
            assert.deepEqual([this.all.map((route) => route.name()), this.bank.name()], [names, names[1]]);
            seen.push(names.join(' '));
          }
        }
        @Spec
        class NamedSpec extends Base {
          @SpecBean('ROUTE', { name: 'bank' }) route = fake();
        }
        @Spec
        class TwoSpec extends Base {
          @SpecBean('ROUTE', { tag: { key: 'region', value: 'eu' } }) route = fake();
          @SpecBean('ROUTE', { name: 'card' }) other = fake('other');
        }
        @Spec
        class AllSpec extends Base {
          @SpecBean('ROUTE') route = fake();
        }
        @Spec
        class RealSpec extends Base {}
        @Spec
        class WrongSpec extends Base {
          @SpecBean('ROUTE', { name: 'cash' }) route;
        }
      });
      assert.deepEqual(seen, ['card fake eu', 'other bank fake', 'fake fake fake', 'card bank eu']);
      assert.equal(
        outcomes[4].message,
        "WrongSpec.route: inversify(routes) does not provide 'ROUTE' named 'cash', though it provides 'ROUTE'. Correct or remove the narrowing option.",
      );
    });

    it('spies on every member of a multi-binding', async () => {
      @injectable()
      class Bus {
        constructor(@multiInject('HANDLER') public handlers) {}
      }
      function bus() {
        const container = new Container();
        container.bind('HANDLER').toConstantValue(fake('a'));
        container.bind('HANDLER').toConstantValue(fake('b'));
        container.bind(Bus).toSelf();
        return container;
      }
      await passes(() => {
        @Spec
        @Context(inversify(bus, { swap }))
        class BusSpec {
          @SpecSpy('HANDLER') handler;
          @Autowired bus!: Bus;
          @Feature works() {
            calls(2, this.handler).name();
            assert.deepEqual(
              this.bus.handlers.map((each) => each.name()),
              ['a', 'b'],
            );
          }
        }
      });
    });

    it("swaps through a child, leaving no mock in the parent's singleton", async () => {
      const parent = shop();
      await passes(() => {
        @Spec
        @Context(inversify(() => childOf(parent), { swap }))
        class ChildSpec {
          @SpecBean(Gateway) gateway = fake();
          @Autowired checkout!: Checkout;
          @Feature works() {
            assert.equal(this.checkout.gateway.name(), 'fake');
          }
        }
        describe('a plain test', () => it('works', () => assert.equal(parent.get(Checkout).gateway.name(), 'real')));
      });
    });

    it("reaches the app's own child containers, and their bindings", async () => {
      await passes(() => {
        @Context(inversify(shop, { swap }))
        abstract class Base {
          @Autowired(CONTAINER) parent;
          names() {
            const child = childOf(this.parent);
            const inherited = child.get(Gateway).name();
            child.bind(Gateway).toSelf().inRequestScope();
            return [inherited, child.get(Gateway).name()];
          }
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Gateway) gateway = fake();
          @Feature works() {
            assert.deepEqual(this.names(), ['fake', 'fake']);
          }
        }
        @Spec
        class SpySpec extends Base {
          @SpecSpy gateway!: Gateway;
          @Feature works() {
            calls(2, this.gateway).name();
            this.names();
          }
        }
      });
    });

    it('swaps beans that are bound automatically', async () => {
      await passes(() => {
        @Context(inversify(() => new Container({ ...AUTOBIND, defaultScope: 'Singleton' }), { swap }))
        abstract class Base {
          @Autowired checkout!: Checkout;
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Gateway) gateway = fake();
          @Feature works() {
            assert.equal(this.checkout.gateway.name(), 'fake');
          }
        }
        @Spec
        class SpySpec extends Base {
          @SpecSpy gateway!: Gateway;
          @Feature works() {
            calls(1, this.gateway).name();
            assert.equal(this.checkout.gateway.name(), 'real');
          }
        }
      });
    });

    it('runs no activation or deactivation on a mock, and recovers an async binding', async () => {
      const log = [];
      async function connected() {
        const container = new Container({ defaultScope: 'Singleton' });
        container
          .bind(Gateway)
          .toDynamicValue(async () => new Gateway())
          .onDeactivation(() => void log.push('deactivated'));
        container.onActivation(Gateway, (_context, gateway) => (log.push('activated'), gateway));
        container.bind(Checkout).toSelf();
        return container;
      }
      await passes(() => {
        @Context(inversify(connected, { swap }))
        abstract class Base {
          @Autowired checkout!: Checkout;
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Gateway) gateway = fake();
          @Feature works() {
            assert.deepEqual([this.checkout.gateway.name(), log], ['fake', []]);
          }
        }
        @Spec
        class RealSpec extends Base {
          @Feature works() {
            assert.equal(this.checkout.gateway.name(), 'real');
          }
        }
      });
      assert.deepEqual(log, ['activated', 'deactivated']);
    });

    it('keeps constraints on the consumer, and reaches inherited fields and factories', async () => {
      @injectable()
      class Till {
        @inject('PRINTER') printer;
      }
      @injectable()
      class Kiosk extends Till {}
      @injectable()
      class Office {
        constructor(
          @inject('PRINTER') public printer,
          @inject('MAKE') public make,
        ) {}
      }
      inheritInjections(Kiosk);
      function printers() {
        const container = new Container({ defaultScope: 'Singleton' });
        whenParentIs(container.bind('PRINTER').toConstantValue(fake('small')), Kiosk);
        whenParentIs(container.bind('PRINTER').toConstantValue(fake('large')), Office);
        container.bind<any>('MAKE').toFactory((context) => () => resolverIn(context).get(Gateway));
        for (const type of [Kiosk, Office, Gateway]) container.bind<any>(type).toSelf();
        return container;
      }
      const seen = [];
      await passes(() => {
        @Context(inversify(printers, { swap }))
        abstract class Base {
          @Autowired kiosk!: Kiosk;
          @Autowired office!: Office;
          @Feature looks() {
            seen.push(
              [this.kiosk.printer, this.office.printer, this.office.make()].map((each) => each.name()).join(' '),
            );
          }
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean('PRINTER') printer = fake();
          @SpecBean(Gateway) gateway = fake();
        }
        @Spec
        class RealSpec extends Base {}
      });
      assert.deepEqual(seen, ['fake fake fake', 'small large real']);
    });

    it('has an added bean bound once, and only while it is added', async () => {
      const seen = [];
      await passes(() => {
        @Context(inversify(shop, { swap }))
        abstract class Base {
          @Autowired(CONTAINER) container;
          @Feature looks() {
            seen.push(this.container.isBound('EXTRA') && this.container.getAll('EXTRA').map((each) => each.name()));
          }
        }
        @Spec
        class AddingSpec extends Base {
          @SpecBean('EXTRA', { add: true }) extra = fake();
        }
        @Spec
        class RealSpec extends Base {}
      });
      assert.deepEqual(seen, [['fake'], false]);
    });

    it('forgets a singleton that read a mock in an async @postConstruct', async () => {
      @injectable()
      class Cache {
        loaded;
        constructor(@inject(Gateway) private gateway: Gateway) {}
        @postConstruct() async load() {
          await Promise.resolve();
          this.loaded = this.gateway.name();
        }
      }
      function cached() {
        const container = shop();
        container.bind(Cache).toSelf();
        return container;
      }
      const seen = [];
      await passes(() => {
        @Context(inversify(cached, { swap }))
        abstract class Base {
          @Autowired cache!: Cache;
          @Feature looks() {
            seen.push(this.cache.loaded);
          }
        }
        for (const name of ['one', 'two']) {
          @Spec
          class FakeSpec extends Base {
            @SpecBean(Gateway) gateway = fake(name);
          }
        }
        @Spec
        class RealSpec extends Base {}
      });
      assert.deepEqual(seen, ['one', 'two', 'real']);
    });

    if (inversify6) {
      it("swaps under the app's middleware, and for resolve(), which binds a class for a moment", async () => {
        const asked = [];
        function logged() {
          const container: any = new Container();
          container.bind(Gateway).toSelf();
          container.bind('CHECKOUT').toDynamicValue((context: any) => context.container.resolve(Checkout));
          container.applyMiddleware((next) => (args) => (asked.push(args.serviceIdentifier), next(args)));
          return container;
        }
        await passes(() => {
          @Spec
          @Context(inversify(logged, { swap, stubMissing: true }))
          class FakeSpec {
            @SpecBean(Gateway) gateway = fake();
            @Autowired(CONTAINER) container;
            @Feature works() {
              assert.equal(this.container.get('CHECKOUT').gateway.name(), 'fake');
              assert.deepEqual([asked, this.container.isBound(Checkout)], [['CHECKOUT', Checkout], false]);
            }
          }
        });
      });
    }

    it('keeps apps apart whose function returns one container, in which it built a bean', async () => {
      const container = shop();
      const same = () => (container.get(Checkout), container);
      await passes(() => {
        @Context(inversify(same, { swap }))
        abstract class Base {
          @Autowired checkout!: Checkout;
        }
        for (const name of ['one', 'two']) {
          @Spec
          class FakeSpec extends Base {
            @SpecBean(Gateway) gateway = fake(name);
            @Feature works() {
              assert.equal(this.checkout.gateway.name(), name);
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              assert.equal(this.checkout.gateway.name(), 'real');
            }
          }
        }
      });
    });
  });
}

describe('inversify', () => {
  it('finds a transient that a singleton got before any spec, or refuses where it cannot', async () => {
    @injectable()
    class Vault {
      #gateway;
      constructor(@inject(Gateway) gateway) {
        this.#gateway = gateway;
      }
      name() {
        return this.#gateway.name();
      }
    }
    const outcomes = await run(() => {
      for (const Holder of [Checkout, Vault] as any) {
        const container = new Container();
        container.bind(Gateway).toSelf();
        container.bind(Holder).toSelf().inSingletonScope();
        const holder: any = container.get(Holder);
        @Spec
        @Context(inversify(container))
        class EarlySpec {
          @SpecBean(Gateway) gateway = fake();
          @Feature works() {
            assert.equal(holder.gateway.name(), 'fake');
          }
        }
      }
    });
    assert.equal(outcomes[0].message, undefined);
    assert.match(
      outcomes[1].message,
      /^EarlySpec\.gateway: the swap of Gateway cannot reach its consumers: it is scoped, and Vault already keeps an instance of it out of sight\./,
    );
  });

  it('says so when the function returns no container', async () => {
    const message = await failure(() => {
      @Spec
      @Context(inversify(function forgetful() {} as never))
      class EmptySpec {
        @Feature works() {}
      }
    });
    assert.equal(
      message,
      'EmptySpec: inversify(forgetful) failed to boot: Its function did not return a Container. End it with: return container;',
    );
  });

  it('refuses boot mode for a container that exists', () => {
    assert.throws(() => inversify(shop(), { swap: 'boot' }), {
      message:
        "inversify(container): an app that already exists is always swapped live. Remove swap: 'boot', or let specbean boot the app.",
    });
  });
});

describe('inversify, with a constant that the app has wired by hand', () => {
  it('reaches its holder in live mode, before the container has resolved it', async () => {
    const gateway = new Gateway();
    const container = new Container();
    container.bind(Gateway).toConstantValue(gateway);
    container.bind(Checkout).toConstantValue(new Checkout(gateway));
    await passes(() => {
      @Spec
      @Context(inversify(container))
      class WiredSpec {
        @SpecBean(Gateway) gateway = fake();
        @Autowired checkout!: Checkout;
        @Feature swaps() {
          assert.equal(this.checkout.gateway.name(), 'fake');
        }
      }
    });
    assert.equal(gateway.name(), 'real');
  });
});

describe("inversify: a container's async onActivation", () => {
  it('is awaited', () => {
    function opening() {
      const container = shop();
      container.onActivation(Gateway, async (_context, gateway) => Object.assign(gateway, { isOpen: true }));
      return container;
    }
    return passes(() => {
      @Spec
      @Context(inversify(opening))
      class ActivationSpec {
        @Autowired(Checkout) checkout;
        @Feature works() {
          assert.equal(this.checkout.gateway.isOpen, true);
        }
      }
    });
  });
});

describe("inversify: a singleton whose factory has memoised a mock's answer", () => {
  it('cannot be spied on in a later test', async () => {
    const definition = inversify(function memoising() {
      const container = shop();
      let kept;
      container.bind('LABEL').toDynamicValue(() => (kept ??= { text: container.get(Gateway).name() }));
      return container;
    });
    const message = await failure(() => {
      @Spec
      @Context(definition)
      class LabelSpec {
        @SpecBean(Gateway) gateway = fake();
        @SpecSpy('LABEL') label;
        @Feature first() {}
        @Feature second() {}
      }
    });
    assert.equal(
      message,
      "LabelSpec.label: 'LABEL' cannot be spied on, because it was built on the answers of an earlier test's doubles, " +
        'and whoever keeps it cannot be given a new one. Replace it too in that test, or add @DirtiesContext there.',
    );
  });
});
