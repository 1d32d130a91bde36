import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { Subject, map } from 'rxjs';
import { Autowired, Context, Feature, Spec, SpecBean, calls } from 'specbean';
import { failure, passes } from '../../support/embedded.js';
import { onEach } from './containers.js';

const USE_BOOT = "swap: 'boot', so that the bean is replaced before anything holds it.";

/** Each gives a source of events, a way to subscribe to it and a way to publish. */
const SOURCES = {
  'a stream': [() => new Subject(), (source, listen) => source.pipe(map(String)).subscribe(listen), 'next', []],
  'an emitter': [() => new EventEmitter(), (source, listen) => source.on('price', listen), 'emit', ['price']],
};

/** Each gives a source outside the container, with ways to listen and to publish. */
const OUTSIDE = {
  'a subclass of EventEmitter': (bus = new (class Bus extends EventEmitter {})()) => [
    (listen) => bus.on('paid', listen),
    () => bus.emit('paid'),
  ],
  'an EventTarget': (target = new EventTarget()) => [
    (listen) => target.addEventListener('paid', listen),
    () => target.dispatchEvent(new Event('paid')),
  ],
};

describe('the adapter contract: a replaced listener to a source outside the container', () => {
  onEach(['live'], ({ define }) => {
    for (const [what, create] of Object.entries(OUTSIDE)) {
      it(`fails only the iteration in which it gets an event of ${what}`, async () => {
        const [listen, publish] = create();
        class Audit {
          constructor() {
            listen(() => {});
          }
        }
        const { definition } = await define([{ token: Audit }]);
        const message = await failure(() => {
          @Spec
          @Context(definition)
          class RealSpec {
            @Autowired(Audit) audit;
            @Feature works() {}
          }
          @Spec
          @Context(definition)
          class MockSpec {
            @SpecBean(Audit) audit;
            @Feature 'has no event'() {}
            @Feature 'has one'() {
              publish(undefined);
            }
          }
        });
        assert.match(message, /^MockSpec\.audit: .* has got it without a call of the double\./);
      });
    }
  });
});

describe('the adapter contract: what a bean subscribed to while it was built', () => {
  for (const [what, [create, subscribe, publish, topic]] of Object.entries<any>(SOURCES)) {
    /** `onPrice` is the ticker's listener. */
    async function market(define, onPrice = (ticker, price) => ticker.show(price)) {
      const shown = [];
      class Feed {
        prices = create();
      }
      class Ticker {
        constructor(feed) {
          subscribe(feed.prices, (price) => onPrice(this, price));
        }
        show(price) {
          shown.push(price);
        }
      }
      const { definition } = await define([{ token: Feed }, { token: Ticker, deps: [Feed] }]);
      const real = { send: undefined };
      @Context(definition)
      abstract class Base {
        @Autowired(Ticker) ticker;
      }
      const declareReal = () => {
        @Spec
        class RealSpec extends Base {
          @Autowired(Feed) feed;
          @Feature works() {
            const { prices } = this.feed;
            real.send = (price) => prices[publish](...topic, price);
            real.send('real');
          }
        }
      };
      return { shown, Feed, Ticker, Base, declareReal, real };
    }

    onEach(['boot', 'live'], ({ define }) => {
      it(`follows ${what} of a fake, and the real one afterwards`, async () => {
        const { shown, Feed, Base, declareReal } = await market(define);
        await passes(() => {
          declareReal();
          @Spec
          class FakeSpec extends Base {
            @SpecBean(Feed) feed = { prices: create() };
            @Feature one() {
              this.feed.prices[publish](...topic, 'one');
            }
            @Feature two() {
              this.feed.prices[publish](...topic, 'two');
            }
          }
          declareReal();
        });
        assert.deepEqual(shown, ['real', 'one', 'two', 'real']);
      });
    });

    onEach(['live'], ({ define }) => {
      it(`reaches the mock of a listener to ${what}`, async () => {
        const { shown, Ticker, Base, declareReal, real } = await market(define);
        await passes(() => {
          declareReal();
          @Spec
          class MockSpec extends Base {
            @SpecBean(Ticker) mock;
            @Feature works() {
              calls(1, this.mock).show('mock');
              real.send('mock');
            }
          }
        });
        assert.deepEqual(shown, ['real']);
      });

      it(`fails where a replaced listener to ${what} calls no method of its bean`, async () => {
        const { Ticker, Base, declareReal, real } = await market(define, () => {});
        const message = await failure(() => {
          declareReal();
          @Spec
          class MockSpec extends Base {
            @SpecBean(Ticker) mock;
            @Feature works() {
              real.send('mock');
            }
          }
        });
        assert.equal(
          message,
          'MockSpec.mock: the swap of Ticker cannot reach its consumers: the real one subscribed to an event while it ' +
            `was built, and has got it without a call of the double. Have its listener call a method of the bean, or use ${USE_BOOT}`,
        );
      });

      if (what !== 'a stream') return;

      it('fails where the real stream of a replaced bean delivers, and holds the value back', async () => {
        const shown = [];
        const prices = new Subject();
        class Feed {
          watch() {
            return prices.asObservable();
          }
        }
        class Ticker {
          constructor(feed) {
            feed.watch().subscribe((price) => shown.push(price));
          }
        }
        const { definition } = await define([{ token: Feed }, { token: Ticker, deps: [Feed] }]);
        const message = await failure(() => {
          @Context(definition)
          abstract class Base {
            @Autowired(Ticker) ticker;
            @Feature works() {
              prices.next(this.constructor.name);
            }
          }
          @Spec
          class RealSpec extends Base {}
          @Spec
          class MockSpec extends Base {
            @SpecBean(Feed) feed;
          }
        });
        assert.equal(
          message,
          'MockSpec.feed: the swap of Feed cannot reach its consumers: the real stream of Feed.watch, to which the app ' +
            `subscribed while it was built, has delivered a value. Use ${USE_BOOT}`,
        );
        assert.deepEqual(shown, ['RealSpec']);
      });
    });
  }
});
