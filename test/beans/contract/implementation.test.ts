import assert from 'node:assert/strict';
import { Autowired, Context, Feature, Spec, SpecBean, SpecSpy, StubBeans, useContext } from 'specbean';
import { passes, run } from '../../support/embedded.js';
import { onEach } from './containers.js';

function mailing() {
  class Smtp {
    send() {
      return 'real';
    }
  }
  class Signup {
    constructor(public mailer) {}
  }
  const registrations = [
    { token: 'MAILER', type: Smtp },
    { token: Signup, deps: ['MAILER'] },
  ];
  return { Smtp, Signup, registrations };
}

describe('the adapter contract: naming the class behind a token', () => {
  onEach(['boot', 'live', 'existing'], ({ define }) => {
    for (const alsoItself of [false, true]) {
      it(`fails with the token to give${alsoItself ? ', though the class is registered too' : ''}`, async () => {
        const { Smtp, registrations } = mailing();
        const all = alsoItself ? [{ token: Smtp }, ...registrations] : registrations;
        const { definition, label } = await define(all);
        const stubbed = await define(all, { stubs: [Smtp] });
        const outcomes = await run(() => {
          @Context(definition)
          abstract class Base {
            @Feature works() {}
          }
          @Spec
          class MockSpec extends Base {
            @SpecBean(Smtp) smtp;
          }
          @Spec
          class SpySpec extends Base {
            @SpecSpy(Smtp) smtp;
          }
          @Spec
          @StubBeans(Smtp)
          class StubSpec extends Base {}
          @Spec
          @Context(stubbed.definition)
          class OptionSpec extends Base {}
          for (const list of ['mocks', 'spies', 'stubs']) {
            describe(list, () => {
              useContext(definition, { [list]: [Smtp] });
              it('works', () => {});
            });
          }
        });
        const cause = `${label} provides Smtp as 'MAILER', and nothing asks for the class itself. Give that token.`;
        const places = ['MockSpec.smtp', 'SpySpec.smtp', 'StubSpec', 'OptionSpec'];
        places.push('useContext, Smtp in mocks', 'useContext, Smtp in spies', 'useContext');
        assert.deepEqual(
          outcomes.map(({ message }) => message),
          places.map((place) => `${place}: ${cause}`),
        );
      });
    }

    it('finds the class of a value', async () => {
      const { Smtp } = mailing();
      const { definition, label } = await define([
        { token: 'FIRST', value: new Smtp() },
        { token: 'SECOND', value: new Smtp() },
      ]);
      const [{ message }] = await run(() => {
        @Spec
        @Context(definition)
        @StubBeans(Smtp)
        class StubSpec {
          @Feature works() {}
        }
      });
      assert.equal(
        message,
        `StubSpec: ${label} provides Smtp as 'FIRST' and 'SECOND', and nothing asks for the class itself. Give the token that you mean.`,
      );
    });

    it('takes the class where it is asked for, aliased, added, or named along with its token', async () => {
      const apps = [];
      for (const kind of ['asked', 'aliased', 'added', 'both']) {
        const { Smtp, Signup, registrations } = mailing();
        class Direct {
          constructor(public smtp) {}
        }
        const all: any[] = kind === 'aliased' ? [{ token: 'MAILER', alias: Smtp }] : [...registrations];
        if (kind !== 'added') all.push({ token: Smtp });
        if (kind === 'asked') all.push({ token: Direct, deps: [Smtp] });
        apps.push({ kind, Smtp, Signup, ...(await define(all)) });
      }
      await passes(() => {
        for (const { kind, Smtp, definition } of apps) {
          @Spec
          @Context(definition)
          @StubBeans(kind === 'both' ? 'MAILER' : 'UNUSED')
          class ClassSpec {
            @SpecBean(Smtp, { add: kind === 'added' }) mock = { send: () => 'fake' };
            @Autowired(Smtp) smtp;
            @Feature works() {
              assert.equal(this.smtp.send(), 'fake');
            }
          }
        }
      });
    });
  });
});
