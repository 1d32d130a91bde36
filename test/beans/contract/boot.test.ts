import assert from 'node:assert/strict';
import {
  AutoCleanup,
  Autowired,
  CONTAINER,
  Context,
  DirtiesContext,
  Feature,
  Mock,
  Shared,
  Spec,
  SpecBean,
  Stub,
  StubBeans,
  calls,
  isMock,
  on,
} from 'specbean';
import { passes } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

function configured() {
  class Config {
    get(_key: string): any {
      return 'real';
    }
  }
  class Client {
    url;
    constructor(config) {
      this.url = config.get('url');
    }
  }
  class Caller {
    constructor(public client) {}
  }
  return {
    Config,
    Caller,
    registrations: [{ token: Config }, { token: Client, deps: [Config] }, { token: Caller, deps: [Client] }],
  };
}

describe('the adapter contract: booting', () => {
  onEach(['boot'], ({ define }) => {
    it('never builds a replaced bean, nor needs what it depends on', async () => {
      class Database {
        constructor() {
          throw new Error('built');
        }
        query() {}
        destroy() {
          throw new Error('destroyed');
        }
        onModuleInit() {
          throw new Error('initialised');
        }
      }
      class Users {
        constructor(public database) {}
      }
      const { definition } = await define([
        { token: Database, deps: ['UNPROVIDED'] },
        { token: Users, deps: [Database] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class HarmlessSpec {
          @SpecBean(Database) database;
          @Autowired(Users) users;
          @Feature works() {
            calls(1, this.database);
            this.users.database.query();
          }
        }
      });
    });

    it('shares an app between successive specs that replace the same tokens, by whatever', async () => {
      const { Gateway, Checkout, registrations, log } = shop();
      const app = await define(registrations);
      await passes(() => {
        @Context(app.definition)
        abstract class Base {
          @Autowired(Checkout) checkout;
          @Feature works() {
            assert.equal(this.checkout.pay() === 'real', this.constructor.name === 'RealSpec');
          }
        }
        @Spec
        class MockSpec extends Base {
          @SpecBean(Gateway) gateway;
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Gateway) gateway = { charge() {} };
        }
        @Spec
        @StubBeans(Gateway)
        class StubSpec extends Base {}
        @Spec
        class RealSpec extends Base {}
      });
      assert.deepEqual([app.boots, log.filter((line) => line === 'new Checkout').length], [2, 2]);
    });

    it("answers a constructor's call from the initialiser, and shares that answer with no other spec", async () => {
      const { Config, Caller, registrations } = configured();
      const { definition } = await define(registrations);
      await passes(() => {
        for (const url of [undefined, 'one', 'two', undefined]) {
          @Spec
          @Context(definition)
          class ConfiguredSpec {
            @SpecBean(Config) config = url
              ? Stub(Config, (config) => on(config).get('url').returns(url))
              : Mock(Config);
            @Autowired(Caller) caller;
            @Feature one() {
              assert.equal(this.caller.client.url, url);
            }
            @Feature two() {
              assert.equal(this.caller.client.url, url);
            }
          }
        }
      });
    });

    it('answers such a call before setupSpec too, and closes what the spare instance opened', async () => {
      const { Config, Caller, registrations } = configured();
      const { definition } = await define(registrations);
      let open = 0;
      await passes(() => {
        @Spec
        @Context(definition)
        class EarlySpec {
          @SpecBean config = Stub(Config, (config) => on(config).get('url').returns('early'));
          @AutoCleanup file = (open++, { close: () => open-- });
          @Shared @Autowired(Caller) caller;
          setupSpec() {
            assert.deepEqual([this.caller.client.url, open], ['early', 0]);
          }
          @Feature works() {
            assert.equal(this.caller.client.url, 'early');
          }
        }
      });
    });

    it('leaves no consumer with the mock of an earlier iteration that it got from an answer', async () => {
      const { Config, Caller, registrations } = configured();
      const { definition } = await define(registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class ConnectionSpec {
          connection = Mock<{ ping(): void }>();
          @SpecBean(Config) config = Stub(Config, (config) => on(config).get('url').returns(this.connection));
          @Autowired(Caller) caller;
          setup() {
            calls(1, this.connection).ping();
          }
          @Feature one() {
            this.caller.client.url.ping();
          }
          @Feature two() {
            this.caller.client.url.ping();
          }
        }
      });
    });

    it('shares a replaced primitive only with specs that give the same one', async () => {
      class Server {
        constructor(public port) {}
      }
      const app = await define([
        { token: 'PORT', value: 80 },
        { token: Server, deps: ['PORT'] },
      ]);
      await passes(() => {
        for (const port of [1, 1, 0]) {
          @Spec
          @Context(app.definition)
          class PortSpec {
            @SpecBean('PORT') port = port;
            @Autowired(Server) server;
            @Feature works() {
              assert.equal(this.server.port, port);
            }
          }
        }
      });
      assert.equal(app.boots, 2);
    });

    it('keeps one app open, and closes all at the end', async () => {
      let open = 0;
      let most = 0;
      class Pool {
        constructor() {
          most = Math.max(most, ++open);
        }
        destroy() {
          open--;
        }
      }
      const app = await define([{ token: Pool }]);
      await passes(() => {
        for (let index = 0; index < 12; index++) {
          @Spec
          @Context(app.definition)
          @StubBeans(`STUB_${index}`)
          class ManySpec {
            @Autowired(Pool) pool;
            @Feature works() {}
          }
        }
      });
      assert.deepEqual({ boots: app.boots, most, open }, { boots: 12, most: 1, open: 0 });
    });
  });

  onEach(['live'], ({ define }) => {
    it('boots once for twenty specs that replace different beans', async () => {
      const parts = Array.from(
        { length: 20 },
        () =>
          class Part {
            name() {
              return 'real';
            }
          },
      );
      class Machine {
        parts;
        constructor(...given) {
          this.parts = given;
        }
      }
      const app = await define([...parts.map((token) => ({ token })), { token: Machine, deps: parts }]);
      const outcomes = await passes(() => {
        for (const Part of parts) {
          @Spec
          @Context(app.definition)
          class PartSpec {
            @SpecBean(Part) part = { name: () => 'mock' };
            @Autowired(Machine) machine;
            @Feature works() {
              assert.deepEqual(
                this.machine.parts.map((part) => part.name()),
                parts.map((each) => (each === Part ? 'mock' : 'real')),
              );
            }
          }
        }
      });
      assert.deepEqual([outcomes.length, app.boots], [20, 1]);
    });

    it("lets no test's answer stay in a singleton", async () => {
      const { Config, Caller, registrations } = configured();
      const { definition } = await define(registrations);
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Autowired(Caller) caller;
        }
        @Spec
        class MockedSpec extends Base {
          @SpecBean(Config) config = { get: () => 'fake' };
          @Feature works() {
            assert.ok(this.caller.client.url);
          }
        }
        @Spec
        class RealSpec extends Base {
          @Feature works() {
            assert.equal(this.caller.client.url, 'real');
          }
        }
      });
    });
  });

  onEach(['boot', 'live'], ({ define, get }) => {
    it("never builds the context's stubs, and lets a field answer for one", async () => {
      const { Gateway, Checkout, registrations, log } = shop();
      const app = await define(registrations, { stubs: [Gateway] });
      await passes(() => {
        @Context(app.definition)
        abstract class Base {
          @Autowired(Checkout) checkout;
        }
        @Spec
        class FieldSpec extends Base {
          @SpecBean(Gateway) gateway = { charge: () => 'field' };
          @Feature works() {
            assert.equal(this.checkout.pay(), 'field');
          }
        }
        @Spec
        class PlainSpec extends Base {
          @Feature works() {
            assert.ok(!['real', 'field'].includes(this.checkout.pay()));
          }
        }
      });
      assert.deepEqual([app.boots, log.includes('new Gateway')], [1, false]);
    });

    it('gives one stub for each missing token with stubMissing, and leaves optional ones out', async () => {
      abstract class Repository {
        abstract find(): string;
      }
      class First {
        constructor(
          public repository,
          public mailer,
          public tracer,
        ) {}
      }
      class Second {
        constructor(public repository) {}
      }
      const registrations = [
        { token: First, deps: [Repository, 'MAILER', { optional: 'TRACER' }] },
        { token: Second, deps: [Repository] },
      ];
      const { definition } = await define(registrations, { stubMissing: true });
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Autowired(First) first;
          @Autowired(Second) second;
        }
        @Spec
        class AloneSpec extends Base {
          @Autowired(Repository) repository;
          @Feature one() {
            assert.deepEqual(
              [this.first.repository === this.second.repository, isMock(this.first.mailer), this.first.tracer],
              [true, true, undefined],
            );
            on(this.repository).find().returns('found');
            assert.equal(this.second.repository.find(), 'found');
          }
          @Feature two() {
            assert.notEqual(this.second.repository.find(), 'found');
          }
        }
        @Spec
        class MockingSpec extends Base {
          @SpecBean('MAILER') mailer;
          @Feature works() {
            calls(1, this.mailer).send();
            this.first.mailer.send();
          }
        }
      });
    });

    it('supplies a bean that the app asks for and does not provide', async () => {
      class Sender {
        constructor(public mailer) {}
      }
      const { definition } = await define([{ token: Sender, deps: ['MAILER'] }]);
      await passes(() => {
        @Spec
        @Context(definition)
        class SupplyingSpec {
          @SpecBean('MAILER') mailer;
          @Autowired(Sender) sender;
          setup() {
            calls(1, this.mailer).send();
          }
          @Feature one() {
            this.sender.mailer.send();
          }
          @Feature two() {
            this.sender.mailer.send();
          }
        }
      });
    });

    it('closes the app after @DirtiesContext on a feature or a spec, and boots anew', async () => {
      const { Checkout, registrations, log } = shop();
      const app = await define(registrations);
      const seen = [];
      await passes(() => {
        @Context(app.definition)
        abstract class Base {
          @Shared @Autowired(Checkout) checkout;
          @Autowired(CONTAINER) container;
          async setup() {
            assert.equal(await get(this.container, Checkout), this.checkout);
            seen.push([app.boots, log.filter((line) => line === 'destroy Checkout').length]);
          }
        }
        @Spec
        @DirtiesContext
        class DirtySpec extends Base {
          @DirtiesContext @Feature one() {}
          @Feature two() {}
          @Feature three() {}
        }
        @Spec
        class LaterSpec extends Base {
          @Feature four() {}
        }
      });
      assert.deepEqual(seen, [
        [1, 0],
        [2, 1],
        [2, 1],
        [3, 2],
      ]);
    });
  });
});
