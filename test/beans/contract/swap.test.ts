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
  StubBeans,
  _,
  calls,
  detached,
  isMock,
  on,
} from 'specbean';
import { failure, passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';
import { shop } from './shop.js';

describe('the adapter contract: replacing', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get, mode }) => {
    it('gives consumers a new mock in each iteration', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class SwapSpec {
          @SpecBean(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Feature one() {
            calls(1, this.gateway).charge(5).returns('mock');
            assert.equal(this.checkout.pay(5), 'mock');
          }
          @Feature two() {
            assert.equal(this.checkout.pay(5), undefined);
          }
        }
      });
    });

    it('fails an interaction that the app did not meet', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      const message = await failure(() => {
        @Spec
        @Context(definition)
        class UnmetSpec {
          @SpecBean(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Feature one() {
            calls(1, this.gateway).charge(5);
            this.checkout.pay(6);
          }
        }
      });
      assert.match(message, /^Too few calls[^]*gateway\.charge\(6\)/);
    });

    it('takes the token from a Mock initialiser, and takes what the container hands out for the field', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class HandedOutSpec {
          @SpecBean gateway = Mock(Gateway);
          @Autowired(CONTAINER) container;
          @Feature async works() {
            const handedOut = await get(this.container, Gateway);
            assert.ok(handedOut instanceof Gateway && isMock(handedOut));
            calls(1, handedOut).charge(1).returns('mock');
            on(this.gateway).currency.returns('CHF');
            const checkout = await get(this.container, Checkout);
            assert.deepEqual([checkout.pay(), checkout.currency()], ['mock', 'CHF']);
          }
        }
      });
    });

    it('takes a fake with private state, and says which method it lacks', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      class Fake {
        #count = 0;
        charge() {
          return `fake ${++this.#count}`;
        }
      }
      await passes(() => {
        @Spec
        @Context(definition)
        class FakeSpec {
          @SpecBean(Gateway) gateway = new Fake();
          @Autowired(Gateway) handedOut;
          @Autowired(Checkout) checkout;
          @Feature one() {
            assert.equal(this.checkout.pay(), 'fake 1');
          }
          @Feature two() {
            assert.equal(this.checkout.pay(), 'fake 1');
            assert.throws(() => this.handedOut.receipt(), {
              message: 'Gateway: the app called receipt(), which the replacement does not have. Add that method.',
            });
          }
        }
      });
    });

    for (const [kind, real, replacement, read] of [
      ['a plain object', { url: 'real' }, { url: 'fake', extra: 1 }, (value) => ({ ...value })],
      ['a frozen object', Object.freeze({ url: 'real' }), { url: 'fake' }, (value) => JSON.stringify(value)],
      ['an array', ['real'], ['a', 'b'], (value) => [Array.isArray(value), ...value]],
      ['a map', new Map([[1, 'real']]), new Map([[2, 'fake']]), (value) => [value.size, ...value]],
      ['a function', () => 'real', () => 'fake', (value) => value()],
    ] as any) {
      it(`replaces ${kind} under a string token, and leaves the real one as it was`, async () => {
        class Reader {
          constructor(public value) {}
        }
        const { definition } = await define([
          { token: 'VALUE', value: real },
          { token: Reader, deps: ['VALUE'] },
        ]);
        const before = read(real);
        await passes(() => {
          @Context(definition)
          abstract class Base {
            @Autowired(Reader) reader;
            @Feature real() {
              assert.deepEqual(read(this.reader.value), before);
            }
          }
          @Spec
          class BeforeSpec extends Base {}
          @Spec
          @Context(definition)
          class ValueSpec {
            @SpecBean('VALUE') value = replacement;
            @Autowired(Reader) reader;
            @Feature works() {
              assert.deepEqual(read(this.reader.value), read(replacement));
            }
          }
          @Spec
          class AfterSpec extends Base {}
        });
      });
    }

    it('mocks an interface under a symbol token, and a function', async () => {
      const MAILER = Symbol('MAILER');
      class Sender {
        constructor(
          public mailer,
          public now,
        ) {}
      }
      const { definition } = await define([
        { token: MAILER, value: { send: () => 'real' } },
        { token: 'NOW', value: () => 0 },
        { token: Sender, deps: [MAILER, 'NOW'] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class InterfaceSpec {
          @SpecBean(MAILER) mailer;
          @SpecBean('NOW') now = Mock<() => number>((now) => on(now)().returns(7));
          @Autowired(Sender) sender;
          @Feature works() {
            calls(1, this.mailer).send(7).returns('mock');
            assert.equal(this.sender.mailer.send(this.sender.now()), 'mock');
          }
        }
      });
    });

    for (const replaced of ['ALIAS', 'target']) {
      it(`reaches the consumers of an alias and of its target, given the ${replaced}`, async () => {
        const { Gateway, Checkout, registrations } = shop();
        class Other {
          constructor(public gateway) {}
        }
        const { definition } = await define([
          ...registrations,
          { token: 'ALIAS', alias: Gateway },
          { token: Other, deps: ['ALIAS'] },
        ]);
        await passes(() => {
          @Spec
          @Context(definition)
          class AliasSpec {
            @SpecBean(replaced === 'ALIAS' ? 'ALIAS' : Gateway) gateway;
            @Autowired(Checkout) checkout;
            @Autowired(Other) other;
            @Feature works() {
              calls(2, this.gateway).charge(1);
              this.checkout.pay();
              this.other.gateway.charge(1);
            }
          }
        });
      });
    }

    it('replaces a transient bean, also in a singleton that got its own earlier', async () => {
      const { Gateway, Checkout } = shop();
      const { definition } = await define([
        { token: Gateway, scope: 'transient' },
        { token: Checkout, deps: [Gateway] },
      ]);
      await passes(() => {
        @Context(definition)
        abstract class Real {
          @Autowired(Checkout) checkout;
          @Feature real() {
            assert.equal(this.checkout.pay(), 'real');
          }
        }
        @Spec
        class BeforeSpec extends Real {}
        @Spec
        @Context(definition)
        class TransientSpec {
          @SpecBean(Gateway) gateway;
          @Autowired(Gateway) another;
          @Autowired(Checkout) checkout;
          @Feature works() {
            calls(2, this.gateway).charge(1);
            this.checkout.pay();
            this.another.charge(1);
          }
        }
        @Spec
        class AfterSpec extends Real {}
      });
    });

    it('stubs with @StubBeans, replacing or adding, and lets a field of a subclass win', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        @Context(definition)
        @StubBeans(Gateway, 'NEW')
        abstract class Base {
          @Autowired(Checkout) checkout;
          @Autowired('NEW') added;
          @Autowired(Gateway) handedOut;
        }
        @Spec
        class StubbedSpec extends Base {
          @Feature one() {
            assert.ok(isMock(this.added));
            on(this.handedOut).charge(_).returns('stub');
            assert.equal(this.checkout.pay(), 'stub');
          }
          @Feature two() {
            assert.ok(!['real', 'stub'].includes(this.checkout.pay()));
          }
        }
        @Spec
        class WinningSpec extends Base {
          @SpecBean(Gateway) gateway = { charge: () => 'field' };
          @Feature works() {
            assert.equal(this.checkout.pay(), 'field');
          }
        }
      });
    });

    it('adds an unknown bean with add: true, for that spec alone', async () => {
      const { definition } = await define(shop().registrations);
      await passes(() => {
        @Spec
        @Context(definition)
        class AddingSpec {
          @SpecBean('PORT', { add: true }) port = 80;
          @Autowired(CONTAINER) container;
          @Feature async works() {
            assert.equal(await get(this.container, 'PORT'), 80);
          }
        }
        @Spec
        @Context(definition)
        class LaterSpec {
          @Autowired(CONTAINER) container;
          @Feature async works() {
            await assert.rejects(get(this.container, 'PORT'), /PORT/);
          }
        }
      });
    });

    it('has a shared @Autowired bean in setupSpec, which meets the mock of each iteration', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      let initialised = 0;
      await passes(() => {
        @Spec
        @Context(definition)
        class SharedSpec {
          @Shared @Autowired(Checkout) checkout;
          @SpecBean(Gateway) gateway;
          counted = initialised++;
          setupSpec() {
            assert.deepEqual([this.checkout instanceof Checkout, initialised], [true, 0]);
          }
          @Feature one() {
            calls(1, this.gateway).charge(1);
            this.checkout.pay();
          }
          @Feature two() {
            calls(1, this.gateway).charge(2);
            this.checkout.pay(2);
          }
        }
      });
    });

    it('attaches a detached mock that the container holds to each iteration', async () => {
      const { Gateway, Checkout } = shop();
      const gateway = detached.Mock(Gateway);
      const { definition } = await define([
        { token: 'GATEWAY', value: gateway },
        { token: Checkout, deps: ['GATEWAY'] },
      ]);
      const outcomes = await run(() => {
        @Spec
        @Context(definition)
        class DetachedSpec {
          @Autowired(CONTAINER) container;
          @Feature async met() {
            calls(1, gateway).charge(1).returns('detached');
            assert.equal((await get(this.container, Checkout)).pay(), 'detached');
          }
          @Feature unmet() {
            calls(1, gateway).charge(1);
          }
        }
      });
      assert.deepEqual(
        outcomes.map(({ message }) => message?.slice(0, 13)),
        [undefined, 'Too few calls'],
      );
    });

    if (mode === 'boot') return;

    it('leaves a singleton that was first built in a swap on the real bean afterwards', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      let kept;
      await passes(() => {
        @Spec
        @Context(definition)
        class FirstSpec {
          @SpecBean(Gateway) gateway = { charge: () => 'first' };
          @Autowired(Checkout) checkout;
          @Feature works() {
            assert.equal((kept = this.checkout).pay(), 'first');
          }
        }
        @Spec
        @Context(definition)
        class RealSpec {
          @Autowired(Checkout) checkout;
          @Feature works() {
            assert.deepEqual([this.checkout === kept, kept.pay()], [true, 'real']);
          }
        }
        @Spec
        @Context(definition)
        class AgainSpec {
          @SpecBean(Gateway) gateway = { charge: () => 'again' };
          @Feature works() {
            assert.equal(kept.pay(), 'again');
          }
        }
      });
    });

    it('refuses a fake that wraps the real bean, which leads back to it', async () => {
      const { Gateway, Checkout } = shop();
      const real = new Gateway();
      const { definition } = await define([
        { token: 'GATEWAY', value: real },
        { token: Checkout, deps: ['GATEWAY'] },
      ]);
      await passes(() => {
        @Spec
        @Context(definition)
        class WrappingSpec {
          @Shared @Autowired(Checkout) checkout;
          @SpecBean('GATEWAY') gateway = { charge: (cents) => `${real.charge(cents)}!` };
          @Feature works() {
            assert.throws(() => this.checkout.pay(), {
              message:
                "WrappingSpec.gateway: it seems to call the real 'GATEWAY', which leads back to it while it is swapped in. Use @SpecSpy to wrap a bean.",
            });
          }
        }
      });
    });
  });
});
