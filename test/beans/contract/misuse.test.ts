import assert from 'node:assert/strict';
import { Autowired, Context, DirtiesContext, Feature, Shared, Spec, SpecBean, SpecSpy } from 'specbean';
import { failure, run } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

const bootMend = (mode) =>
  `${mode === 'live' ? 'Use' : 'Let specbean boot the app, with'} swap: 'boot', so that the bean is replaced before anything holds it.`;

describe('the adapter contract: misuse', () => {
  onEach(['boot', 'live', 'existing'], ({ define }) => {
    it('refuses an unknown token, and lists the near ones', async () => {
      const { definition, label } = await define(shop().registrations);
      const outcomes = await run(() => {
        @Context(definition)
        abstract class Base {
          @Feature works() {}
        }
        @Spec
        class MockSpec extends Base {
          @SpecBean('gatewy') gateway;
        }
        @Spec
        class SpySpec extends Base {
          @SpecSpy('gatewy') gateway;
        }
        @Spec
        class WiredSpec extends Base {
          @Autowired('gatewy') gateway;
        }
      });
      const cause = `gateway: ${label} does not provide 'gatewy'. Near ones: Gateway.`;
      assert.deepEqual(
        outcomes.map(({ message }) => message),
        [
          `MockSpec.${cause} Nothing asks for it either. Correct the token, or pass { add: true }.`,
          `SpySpec.${cause} A spy needs a real bean: correct the token.`,
          `WiredSpec.${cause} Correct the token, or register the bean.`,
        ],
      );
    });

    for (const Second of [SpecBean, SpecSpy]) {
      it(`refuses a ${Second === SpecSpy ? 'spy' : 'second mock'} on a replaced bean under its alias`, async () => {
        const { Gateway, Checkout, registrations } = shop();
        const { definition } = await define([...registrations, { token: 'ALIAS', alias: Gateway }]);
        const message = await failure(() => {
          @Spec
          @Context(definition)
          class TwiceSpec {
            @SpecBean(Gateway) first;
            @Second('ALIAS') second;
            @Autowired(Checkout) checkout;
            @Feature works() {}
          }
        });
        assert.match(
          message,
          /^TwiceSpec\.(first|second): \S+ is claimed by this field and by the field (first|second)\./,
        );
      });
    }
  });

  onEach(['live', 'existing'], ({ define, mode }) => {
    it('refuses a primitive that a singleton already got', async () => {
      class Server {
        url;
        constructor(port) {
          this.url = `http://localhost:${port}`;
        }
      }
      const { definition } = await define([
        { token: 'PORT', value: 80 },
        { token: Server, deps: ['PORT'] },
      ]);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class PortSpec {
          @Shared @Autowired(Server) server;
          @SpecBean('PORT') port = 81;
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        `PortSpec.port: the swap of 'PORT' cannot reach its consumers: its replacement is a primitive, and Server already got it. ${bootMend(mode)}`,
      );
    });

    it('refuses a frozen bean that a singleton keeps out of sight', async () => {
      class Server {
        #config;
        constructor(config) {
          this.#config = config;
        }
        get config() {
          return this.#config;
        }
      }
      const { definition } = await define([
        { token: 'CONFIG', value: Object.freeze({}) },
        { token: Server, deps: ['CONFIG'] },
      ]);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class FrozenSpec {
          @Shared @Autowired(Server) server;
          @SpecBean('CONFIG') config = {};
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        `FrozenSpec.config: the swap of 'CONFIG' cannot reach its consumers: it is frozen, and Server does not keep it in a field that can be changed. ${bootMend(mode)}`,
      );
    });
  });

  onEach(['existing'], ({ define, get }) => {
    it('refuses a spy on a bean whose own function a consumer took before specbean knew the app', async () => {
      class Gateway {
        charge = () => 1;
      }
      class Checkout {
        charge;
        constructor(gateway) {
          this.charge = gateway.charge;
        }
      }
      const { definition, container } = await define([{ token: Gateway }, { token: Checkout, deps: [Gateway] }]);
      await get(container, Checkout);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class KeptSpec {
          @Shared @Autowired(Checkout) checkout;
          @SpecSpy(Gateway) gateway;
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        'KeptSpec.gateway: the swap of Gateway cannot reach its consumers: Checkout.charge holds one of its methods, ' +
          "taken earlier. Call the method on the bean each time, or replace it with @SpecBean and swap: 'boot', " +
          'in an app that specbean boots.',
      );
    });

    async function boundEarlier() {
      const { Gateway } = shop();
      class Binder {
        pay;
        constructor(gateway) {
          this.pay = gateway.charge.bind(gateway);
        }
      }
      const { definition, container } = await define([{ token: Gateway }, { token: Binder, deps: [Gateway] }]);
      await get(container, Binder);
      return { definition, Gateway, Binder };
    }

    it('refuses a bean whose method a consumer bound earlier', async () => {
      const { definition, Gateway } = await boundEarlier();
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class BoundSpec {
          @SpecBean(Gateway) gateway;
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        "BoundSpec.gateway: the swap of Gateway cannot reach its consumers: Binder.pay holds one of its methods, taken earlier. Call the method on the bean each time, or let specbean boot the app, with swap: 'boot', so that the bean is replaced before anything holds it.",
      );
    });

    it('refuses a spy whose method a consumer took earlier, also if the consumer is spied on', async () => {
      const { definition, Gateway, Binder } = await boundEarlier();
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class BothSpec {
          @SpecSpy(Binder) binder;
          @SpecSpy(Gateway) gateway;
          @Feature works() {}
        }
      });
      assert.match(message, /^BothSpec\.gateway: .*: Binder\.pay holds one of its methods, taken earlier\./);
    });

    for (const Double of [SpecBean, SpecSpy]) {
      it(`refuses a @${Double.name} whose method a consumer took earlier off a proxy that hides its class`, async () => {
        const { Gateway } = shop();
        const real = new Gateway();
        class Taker {
          pay;
          constructor(public gateway) {
            this.pay = gateway.charge;
          }
        }
        const { definition, container } = await define([
          { token: Gateway, value: new Proxy({}, { get: (_target, key) => real[key] }) },
          { token: Taker, deps: [Gateway] },
        ]);
        await get(container, Taker);
        const message = await failure(() => {
          @Spec
          @Context(definition)
          class TakenSpec {
            @Double(Gateway) gateway;
            @Feature works() {}
          }
        });
        assert.match(message, /^TakenSpec\.gateway: .*: Taker\.pay holds one of its methods, taken earlier\./);
      });
    }

    it('refuses @DirtiesContext', async () => {
      const { definition, label } = await define(shop().registrations);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class DirtySpec {
          @DirtiesContext @Feature works() {}
        }
      });
      assert.equal(
        message,
        `DirtySpec 'works': @DirtiesContext cannot boot ${label} anew, because specbean did not make it. Give @Context a module or a function in place of the running app.`,
      );
    });
  });
});
