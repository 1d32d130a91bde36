import assert from 'node:assert/strict';
import {
  Autowired,
  CONTAINER,
  Context,
  Feature,
  Mock,
  Shared,
  Spec,
  SpecBean,
  SpecSpy,
  Where,
  calls,
  on,
} from 'specbean';
import { failure, passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';

const TWICE = [{ row: 0 }, { row: 1 }];

function mailers() {
  const sent = [];
  class Transport {
    send(to) {
      sent.push(to);
      return 'real';
    }
  }
  class Mailer extends Transport {}
  class Pager {
    send = (to) => (sent.push(to), 'real');
  }
  return { sent, Mailer, Pager };
}

/** Each gives a function that sends, as a consumer would keep it in a closure. */
const TAKINGS = {
  'the object': ['Mailer', (mailer) => (to) => mailer.send(to)],
  'a bound method': ['Mailer', (mailer) => mailer.send.bind(mailer)],
  "the prototype's function": [
    'Mailer',
    (mailer) => {
      const { send } = Object.getPrototypeOf(mailer);
      return (to) => send.call(mailer, to);
    },
  ],
  'a method without its object': ['Mailer', ({ send }) => send],
  'a function field': ['Pager', ({ send }) => send],
};

describe('the adapter contract: guards', () => {
  onEach(['boot', 'live'], ({ define, get }) => {
    for (const [what, [name, take]] of Object.entries<any>(TAKINGS)) {
      it(`reach a mock and a spy from a module's registry that holds ${what}`, async () => {
        const { sent, [name]: Bean } = mailers() as any;
        const registry = new Map();
        class Signup {
          constructor(bean) {
            registry.set('send', take(bean));
          }
        }
        const { definition } = await define([{ token: Bean }, { token: Signup, deps: [Bean] }]);
        await passes(() => {
          @Context(definition)
          abstract class Base {
            @Autowired(Signup) signup;
          }
          const declareReal = () => {
            @Spec
            class RealSpec extends Base {
              @Feature works() {
                assert.equal(registry.get('send')('real'), 'real');
              }
            }
          };
          declareReal();
          @Spec
          class MockSpec extends Base {
            @SpecBean(Bean) bean = Mock<any>(Bean);
            @Where(TWICE) works({ row }) {
              calls(1, this.bean).send('mock').returns(row);
              assert.equal(registry.get('send')('mock'), row);
            }
          }
          @Spec
          class SpySpec extends Base {
            @SpecSpy(Bean) bean;
            @Where(TWICE) works() {
              calls(1, this.bean).send('spy');
              assert.equal(registry.get('send')('spy'), 'real');
            }
          }
          declareReal();
        });
        assert.deepEqual(sent, ['real', 'spy', 'spy', 'real']);
      });
    }

    it("reach a mock through its class's method, where the token is no class", async () => {
      const { sent, Mailer } = mailers();
      class Signup {
        run;
        constructor(mailer) {
          const { send } = Object.getPrototypeOf(mailer);
          this.run = (to) => send.call(mailer, to);
        }
      }
      const { definition } = await define([
        { token: 'MAILER', type: Mailer },
        { token: Signup, deps: ['MAILER'] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class NamedSpec {
          @SpecBean('MAILER') mailer = Mock(Mailer);
          @Autowired(Signup) signup;
          @Where(TWICE) works() {
            calls(1, this.mailer).send('ann');
            this.signup.run('ann');
          }
        }
      });
      assert.deepEqual(sent, []);
    });

    it('reach a transient that a consumer built earlier and keeps out of sight', async () => {
      const { sent, Mailer } = mailers();
      const { definition } = await define([{ token: Mailer, scope: 'transient' }]);
      await passes(() => {
        @Spec
        @Context(definition)
        class OldSpec {
          @Autowired(CONTAINER) container;
          @SpecSpy(Mailer) mailer;
          @Shared kept = [];
          @Feature async 'builds many'() {
            for (let count = 0; count < 300; count++) this.kept.push(await get(this.container, Mailer));
          }
          @Feature 'calls the oldest'() {
            calls(1, this.mailer).send('old').returns('spy');
            assert.equal(this.kept[0].send('old'), 'spy');
          }
        }
      });
      assert.deepEqual(sent, []);
    });

    it('fail an iteration in which a bean of an earlier app runs, and name the caller', async () => {
      const { sent, Mailer } = mailers();
      let first;
      class Signup {
        constructor(mailer) {
          first ??= mailer;
        }
      }
      const registrations = [{ token: Mailer }, { token: Signup, deps: [Mailer] }];
      const [one, other] = [await define(registrations), await define(registrations)];
      const message = await failure(() => {
        @Spec
        @Context(one.definition)
        class FirstSpec {
          @Autowired(Signup) signup;
          @Feature works() {}
        }
        @Spec
        @Context(other.definition)
        class SecondSpec {
          @SpecBean(Mailer) mailer;
          @Feature 'swallows the error'() {
            assert.throws(() => first.send('stray'));
          }
        }
      });
      assert.equal(
        message.replace(/ at \S*guard\.test\.ts:\d+(:\d+)?/, ' at HERE'),
        'SecondSpec.mailer: the swap of Mailer cannot reach its consumers: the real Mailer.send() was called at HERE. ' +
          'It belongs to an app that was booted earlier, and a module or a library has kept it. ' +
          'Have a destroy hook take it out there, or run this spec in a process of its own.',
      );
      assert.deepEqual(sent, []);
    });
  });

  onEach(['boot', 'live'], ({ define, mode }) => {
    async function reachesDoubles(registrations, token, send, doubles = [SpecSpy, SpecBean]) {
      const { definition } = await define(registrations);
      await passes(() => {
        for (const Double of doubles) {
          @Spec
          @Context(definition)
          class DoubledSpec {
            @Double(token) bean;
            @Autowired('CONSUMER') consumer;
            @Feature works() {
              calls(1, this.bean).send('double').returns('answered');
              assert.equal(send(this.consumer), 'answered');
            }
          }
        }
      });
    }

    it('reach a method that a factory bound before its class was known', () => {
      const { Mailer } = mailers();
      let send;
      const factory = (mailer = new Mailer()) => ((send = mailer.send.bind(mailer)), mailer);
      const registrations = [
        { token: 'MAILER', factory },
        { token: 'CONSUMER', factory: () => ({}), deps: ['MAILER'] },
      ];
      // In boot mode the factory of a replaced bean never runs.
      return reachesDoubles(registrations, 'MAILER', () => send('double'), mode === 'boot' ? [SpecSpy] : undefined);
    });

    it('reach a method that a decorator binds through a getter', () => {
      const bind = (_target, key, { value }: PropertyDescriptor): PropertyDescriptor => ({
        configurable: true,
        get() {
          return Object.defineProperty(this, key, { value: value.bind(this), configurable: true })[key];
        },
      });
      class Mailer {
        @bind send(_to: string): string {
          return 'real';
        }
      }
      const registrations = [
        { token: Mailer },
        { token: 'CONSUMER', factory: ({ send }) => ({ run: (to) => send(to) }), deps: [Mailer] },
      ];
      return reachesDoubles(registrations, Mailer, (consumer) => consumer.run('double'));
    });

    it('fail an interaction on a function field that the constructor handed out', async () => {
      class Hooks {
        register(_hook) {}
      }
      class Audit {
        write = () => {};
        constructor(hooks) {
          hooks.register(this.write);
        }
        flush() {}
      }
      const { definition } = await define([{ token: Hooks }, { token: Audit, deps: [Hooks] }]);
      const outcomes = await run(() => {
        @Spec
        @Context(definition)
        class SpySpec {
          @SpecSpy(Audit) audit;
          @Feature 'names another member'() {
            calls(0, this.audit).flush;
          }
          @Feature 'names the field'() {
            calls(0, this.audit).write;
          }
        }
        @Spec
        @Context(definition)
        class MockSpec {
          @SpecBean(Audit) audit;
          @Feature works() {}
        }
      });
      const refusal = (spec, mend) =>
        `${spec}.audit: the swap of Audit cannot reach its consumers: its constructor has handed out the function in ` +
        `its field write. Hand out (...args) => this.write(...args) there, or ${mend}`;
      const useBoot = "use swap: 'boot', so that the bean is replaced before anything holds it.";
      assert.deepEqual(
        outcomes.map(({ message }) => message),
        [
          undefined,
          refusal('SpySpec', 'make it a method.'),
          mode === 'live' ? refusal('MockSpec', useBoot) : undefined,
        ],
      );
    });

    it("leave a sibling's inherited method real when it is called without its object", async () => {
      class Base {
        format(value) {
          return `#${value}`;
        }
        list() {
          return [1].map(this.format);
        }
      }
      class Users extends Base {}
      class Orders extends Base {}
      const { definition } = await define([{ token: Users }, { token: Orders }]);
      await passes(() => {
        for (const Double of [SpecSpy, SpecBean]) {
          @Spec
          @Context(definition)
          class SiblingSpec {
            @Double(Users) users;
            @Autowired(Orders) orders;
            @Feature works() {
              calls(0, this.users);
              assert.deepEqual(this.orders.list(), ['#1']);
            }
          }
        }
      });
    });
  });

  onEach(['boot', 'live', 'existing'], ({ define }) => {
    it("leave another token's bean, an instance of the spec's own and callsReal() real", async () => {
      const { sent, Mailer } = mailers();
      class Signup {
        constructor(public mailer) {}
      }
      const { definition } = await define([
        { token: Mailer },
        { token: 'BACKUP', type: Mailer },
        { token: Signup, deps: [Mailer] },
      ]);
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Autowired('BACKUP') backup;
          @Autowired(Signup) signup;
          cleanup() {
            assert.deepEqual([this.backup.send('backup'), new Mailer().send('own')], ['real', 'real']);
          }
        }
        @Spec
        class MockSpec extends Base {
          @SpecBean(Mailer) mailer;
          @Feature works() {
            calls(1, this.mailer).send.returns('mock');
            assert.equal(this.signup.mailer.send('mock'), 'mock');
            this.backup.send('beside');
          }
        }
        @Spec
        class SpySpec extends Base {
          @SpecSpy(Mailer) mailer;
          @Feature works() {
            calls(1, this.mailer).send.callsReal();
            assert.equal(this.signup.mailer.send('spy'), 'real');
            new Mailer().send('beside');
          }
        }
      });
      assert.deepEqual(sent, ['beside', 'backup', 'own', 'spy', 'beside', 'backup', 'own']);
    });
  });

  onEach(['boot'], ({ define }) => {
    it('fail a call of a replaced value that did not come from the container', async () => {
      const { sent, Mailer } = mailers();
      const imported = new Mailer();
      const { definition } = await define([{ token: 'MAILER', value: imported }]);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class BypassSpec {
          @SpecBean('MAILER') mailer;
          @Feature works() {
            imported.send('past');
          }
        }
      });
      assert.match(
        message,
        /^BypassSpec\.mailer: the swap of 'MAILER' cannot reach its consumers: the real 'MAILER'\.send\(\) was called at \S*guard\.test\.ts:\d+\S* That code did not get the object from the container\. Inject it there, or use swap: 'live'\.$/,
      );
      assert.deepEqual(sent, []);
    });
  });

  onEach(['live'], ({ define }) => {
    it("fail a call without an object, from a consumer's field, where two beans have the method", async () => {
      const { sent, Mailer } = mailers();
      class Signup {
        send;
        constructor(mailer, _backup) {
          this.send = Object.getPrototypeOf(mailer).send;
        }
      }
      const { definition } = await define([
        { token: Mailer },
        { token: 'BACKUP', type: Mailer },
        { token: Signup, deps: [Mailer, 'BACKUP'] },
      ]);
      const message = await failure(() => {
        @Context(definition)
        abstract class Base {
          @Autowired(Signup) signup;
        }
        @Spec
        class BuildingSpec extends Base {
          @Feature works() {}
        }
        @Spec
        class LooseSpec extends Base {
          @SpecBean(Mailer) mailer;
          @Feature works() {
            this.signup.send('loose');
          }
        }
      });
      assert.match(
        message,
        /^LooseSpec\.mailer: .* the real Mailer\.send\(\) was called at \S+ It was called without its object, and another bean has the same method\. Bind it to the bean\.$/,
      );
      assert.deepEqual(sent, []);
    });
  });
});

const PROXIES = {
  'passes all on': (real) => new Proxy(real, {}),
  'forwards to another object': (real) => new Proxy({}, { get: (_target, key) => real[key] }),
  'binds its methods': (real) =>
    new Proxy(real, { get: (_target, key) => (key === 'send' ? real.send.bind(real) : real[key]) }),
  'wraps its methods': (real) =>
    new Proxy(real, {
      get: (_target, key) => (key !== 'constructor' && real[key]?.call ? (...args) => real[key](...args) : real[key]),
    }),
  'pretends to take a patch': (real) => new Proxy(real, { defineProperty: () => true, set: () => true }),
};

describe('the adapter contract: a bean that is a proxy', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get }) => {
    for (const [how, wrap] of Object.entries(PROXIES)) {
      it(`reaches a mock and a spy if it ${how}`, async () => {
        const { sent, Mailer } = mailers();
        class Signup {
          constructor(public mailer) {}
          run = (to) => this.mailer.send(to);
        }
        const { definition, container } = await define([
          { token: Mailer, factory: () => wrap(new Mailer()) },
          { token: Signup, deps: [Mailer] },
        ]);
        if (container) await get(container, Signup);
        await passes(() => {
          @Context(definition)
          abstract class Base {
            @Autowired(Signup) signup;
          }
          @Spec
          class SpySpec extends Base {
            @SpecSpy(Mailer) mailer;
            @Feature works() {
              calls(1, this.mailer).send('spy');
              this.signup.run('spy');
            }
          }
          @Spec
          class MockSpec extends Base {
            @SpecBean(Mailer) mailer;
            @Feature works() {
              calls(1, this.mailer).send('mock');
              this.signup.run('mock');
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              this.signup.run('real');
            }
          }
        });
        assert.deepEqual(sent, ['spy', 'real']);
      });

      it(`reaches them through its class's method, called on a consumer's field, if it ${how}`, async () => {
        const { sent, Mailer } = mailers();
        class Signup {
          constructor(public mailer) {}
          run = (to) => Mailer.prototype.send.call(this.mailer, to);
        }
        const { definition } = await define([
          { token: Mailer, factory: () => wrap(new Mailer()) },
          { token: Signup, deps: [Mailer] },
        ]);
        await passes(() => {
          for (const Double of [SpecSpy, SpecBean]) {
            @Spec
            @Context(definition)
            class DoubleSpec {
              @Autowired(Signup) signup;
              @Double(Mailer) mailer;
              @Where(TWICE) works({ row }) {
                calls(1, this.mailer).send('ann').returns(row);
                assert.equal(this.signup.run('ann'), row);
              }
            }
          }
        });
        assert.deepEqual(sent, []);
      });
    }
  });
});

describe('the adapter contract: a patch is read back', () => {
  onEach(['live'], ({ define }) => {
    it('fails the iteration in which the bean was frozen, and boots anew', async () => {
      const { Mailer } = mailers();
      const app = await define([{ token: Mailer }]);
      const outcomes = await run(() => {
        @Spec
        @Context(app.definition)
        class FreezingSpec {
          @SpecSpy(Mailer) mailer;
          @Feature freezes() {
            on(this.mailer).send.returns('spy');
            Object.freeze(this.mailer);
          }
          @Feature 'is real'() {
            assert.equal(this.mailer.send(), 'real');
          }
        }
      });
      assert.deepEqual(
        [app.boots, ...outcomes.map(({ message }) => message)],
        [
          2,
          'FreezingSpec.mailer: Mailer could not be restored: its member send stays patched, as when an object is ' +
            "frozen meanwhile. Replace it with @SpecBean and swap: 'boot'.",
          undefined,
        ],
      );
    });
  });
});
