import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Mock, Shared, Spec, SpecBean, SpecSpy, Stub, Where, calls, on } from 'specbean';
import { failure, passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';

const TWICE = [{ row: 0 }, { row: 1 }];
const WHERE_MADE =
  'Declare it where the double is made: in the initialiser of the @SpecBean, or in use for a plain test, ' +
  'as in Mock(Class, (mock) => on(mock).method().returns(value)).';

function alarms() {
  class Settings {
    get(_key: string): string | undefined {
      return 'real';
    }
  }
  class Alarm {
    mode;
    constructor(public settings) {
      this.mode = settings.get('mode');
    }
  }
  return { Settings, Alarm, registrations: [{ token: Settings }, { token: Alarm, deps: [Settings] }] };
}

const withoutPlaces = (message) =>
  message?.split('\n\nRow')[0].replaceAll(/ \(?(at )?\S*late-answers\.test\.ts:\d+(:\d+)?\)?/g, '');

describe('the adapter contract: what setup() declares for a call that the boot has made', () => {
  onEach(['boot'], ({ define }) => {
    async function messagesOf(make, setup, feature = (_settings) => {}) {
      const { Settings, Alarm, registrations } = alarms();
      const { definition } = await define(registrations);
      const outcomes = await run(() => {
        @Spec
        @Context(definition)
        class AlarmSpec {
          @SpecBean(Settings) settings = make(Settings);
          @Autowired(Alarm) alarm;
          setup() {
            setup(this.settings);
          }
          @Where(TWICE) works() {
            feature(this.alarm.settings);
          }
        }
      });
      const [first, second] = outcomes.map(({ message }) => withoutPlaces(message));
      assert.equal(second, first);
      return first;
    }

    const USED = "AlarmSpec.settings: the app used Settings.get('mode') while it was built, and got undefined.";

    it('fails for another answer of a mock', async () => {
      const message = await messagesOf(Mock, (settings) => on(settings).get('mode').returns('off'));
      assert.ok(message.startsWith(`${USED} on(`), message);
      assert.ok(message.endsWith(`is declared after that, so whoever asked never gets its answer. ${WHERE_MADE}`));
    });

    it('fails for a limit that cannot count the call', async () => {
      const message = await messagesOf(Mock, (settings) => calls(0, settings).get);
      assert.ok(message.startsWith(`${USED} calls(0, `), message);
      assert.ok(message.endsWith(`cannot count that call. ${WHERE_MADE} There, expect the call, or forbid it.`));
    });

    for (const [how, make, setup] of [
      ['another function', () => ({ get: () => undefined }), (fake) => (fake.get = () => 'off')],
      [
        'other data',
        () => ({
          values: {},
          get(key) {
            return this.values[key];
          },
        }),
        (fake) => (fake.values.mode = 'off'),
      ],
    ] as any[]) {
      it(`fails for a fake that is given ${how}`, async () => {
        assert.equal(
          await messagesOf(make, setup),
          `${USED} Its replacement was given another answer after that, which whoever asked never gets. ${WHERE_MADE}`,
        );
      });
    }

    it('passes for the same answer, and for an answer to another call', async () => {
      const make = (type) => Stub(type, (it: any) => on(it).get('mode').returns('off'));
      const setup = (settings) => (on(settings).get('mode').returns('off'), on(settings).get('tone').returns('low'));
      assert.equal(await messagesOf(make, setup), undefined);
    });

    it('passes for an answer that the feature declares and uses', async () => {
      const feature = (settings) => {
        on(settings).get('mode').returns('later');
        assert.equal(settings.get('mode'), 'later');
      };
      assert.equal(await messagesOf(Mock, () => {}, feature), undefined);
    });

    it('counts the call alike in each iteration, also on a shared mock', async () => {
      const { Settings, Alarm, registrations } = alarms();
      const app = await define(registrations);
      const outcomes = await run(() => {
        @Context(app.definition)
        abstract class Base {
          @Autowired(Alarm) alarm;
          @Where(TWICE) works() {}
        }
        @Spec
        class OnceSpec extends Base {
          @SpecBean(Settings) settings = Mock(Settings, (it) => calls(1, it).get('mode'));
        }
        @Spec
        class SharedSpec extends Base {
          @Shared @SpecBean(Settings) settings = Mock(Settings);
        }
        @Spec
        class NeverSpec extends Base {
          @SpecBean(Settings) settings = Mock(Settings, (it) => calls(0, it).get('mode'));
        }
      });
      const isTooMany = outcomes.map(({ message }) => message && /Too many/.test(message));
      assert.deepEqual(isTooMany, [undefined, undefined, undefined, undefined, true, true]);
    });
  });

  onEach(['live'], ({ define }) => {
    for (const Double of [SpecBean, SpecSpy]) {
      it(`fails for an unused answer of a @${Double.name} where the real bean was asked`, async () => {
        const { Settings, Alarm, registrations } = alarms();
        const { definition } = await define(registrations);
        const message = await failure(() => {
          @Context(definition)
          abstract class Base {
            @Autowired(Alarm) alarm;
            @Feature works() {}
          }
          @Spec
          class BuildingSpec extends Base {}
          @Spec
          class AlarmSpec extends Base {
            @Double(Settings) settings;
            setup() {
              on(this.settings).get('mode').returns('off');
            }
          }
        });
        assert.match(
          message,
          /^AlarmSpec\.settings: the app used Settings\.get\('mode'\) while it was built, and got 'real'\./,
        );
        assert.ok(message.endsWith(`to answer in its place, replace it with swap: 'boot'. ${WHERE_MADE}`));
      });
    }

    it('fails also where the real bean answered through a promise', async () => {
      class Flags {
        async load() {
          return ['real'];
        }
      }
      const { definition } = await define([
        { token: Flags },
        { token: 'SHOP', factory: (flags) => ({ loading: flags.load() }), deps: [Flags] },
      ]);
      const message = await failure(() => {
        @Context(definition)
        abstract class Base {
          @Autowired('SHOP') shop;
          @Feature works() {}
        }
        @Spec
        class BuildingSpec extends Base {}
        @Spec
        class SaleSpec extends Base {
          @SpecSpy(Flags) flags;
          setup() {
            on(this.flags).load().resolves(['sale']);
          }
        }
      });
      assert.match(message, /^SaleSpec\.flags: the app used Flags\.load\(\) while it was built, and got \['real'\]\./);
    });

    it('passes for an answer that the feature uses', async () => {
      const { Settings, Alarm, registrations } = alarms();
      const { definition } = await define(registrations);
      await passes(() => {
        @Context(definition)
        abstract class Base {
          @Autowired(Alarm) alarm;
        }
        @Spec
        class BuildingSpec extends Base {
          @Feature works() {}
        }
        @Spec
        class AlarmSpec extends Base {
          @SpecBean(Settings) settings;
          @Feature works() {
            on(this.settings).get('mode').returns('off');
            assert.equal(this.alarm.settings.get('mode'), 'off');
          }
        }
      });
    });
  });
});
