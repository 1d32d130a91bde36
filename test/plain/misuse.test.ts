import assert from 'node:assert/strict';
import { Container } from 'inversify';
import { Autowired, Context, Feature, Spec, useContext } from 'specbean';
import { inversify } from 'specbean/inversify';
import { failure, run } from '../support/embedded.js';

class Clock {}

const definitionOf = () =>
  inversify(function app() {
    const container = new Container();
    container.bind(Clock).toConstantValue(new Clock());
    return container;
  });

describe('misuse of useContext', () => {
  const BAD_OPTIONS: [unknown, string][] = [
    [[Clock], 'its options are [ [class Clock] ]. Give an object, such as { mocks: [Mailer] }.'],
    [
      { mock: [Clock] },
      "there is no option 'mock'. Use any of: mocks, spies, stubs, dirtiesContext; the app's go in its definition.",
    ],
    [{ mocks: Clock }, 'mocks is [class Clock]. Give an array of tokens.'],
    [
      { spies: [Clock, undefined] },
      'spies[1] has undefined as its token. Give a class, a string or a symbol. If it is imported, look for an import cycle.',
    ],
    [
      { mocks: [{ provide: Clock }] },
      "mocks[0] has no option 'provide'. Use any of: token, name, tag, module, use, add.",
    ],
    [
      { mocks: [{ token: Clock, use: {} }] },
      'mocks[0] has a use that is no function. Each test needs a value of its own: write use: () => value.',
    ],
    [
      { mocks: [Clock], spies: [Clock] },
      'Clock is in mocks and in spies. A bean has one double at a time: keep one of them.',
    ],
    [{ mocks: [Clock, Clock] }, 'Clock is twice in mocks. A bean has one double at a time: keep one of them.'],
    [{ dirtiesContext: 'yes' }, 'dirtiesContext must be true or false.'],
  ];
  for (const [options, cause] of BAD_OPTIONS) {
    it(`refuses: ${cause}`, () => {
      assert.throws(() => useContext(definitionOf(), options as never), { message: `useContext: ${cause}` });
    });
  }

  it('refuses what is no definition', () => {
    assert.throws(() => useContext(Clock as never), {
      message:
        'useContext: it got [class Clock]. Give it what nest(…), inversify(…), tsyringe(…) or defineContext(…) returns.',
    });
  });

  const OUTSIDE =
    'beans.get() was called while no test of its useContext was running. Beans are swapped for one test at a time: ' +
    'call it in a test, in an afterEach, or in a beforeEach that is declared after it. Concurrent tests cannot use it.';

  it('refuses beans before all tests, and in a test of another block', async () => {
    const outcomes = await run(() => {
      let leaked;
      describe('one', () => {
        const beans = (leaked = useContext(definitionOf()));
        before(() => beans.get(Clock));
        it('never runs', () => {});
      });
      describe('other', () => {
        useContext(definitionOf());
        it('borrows', () => leaked.get(Clock));
      });
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [OUTSIDE, OUTSIDE],
    );
  });

  it('refuses a call inside a test or a hook, which would have no effect', async () => {
    const message = await failure(() => it('calls late', () => void useContext(definitionOf(), { mocks: [Clock] })));
    assert.equal(message, 'useContext: the tests are running already. Call it in the body of a describe block.');
  });

  it('names what is wrong with a request for a bean', async () => {
    const outcomes = await run(() => {
      const beans = useContext(definitionOf());
      it('unknown', () => beans.get('Clok'));
      it('no token', () => beans.get(7 as never));
      it('stray option', () => beans.get(Clock, { all: true } as never));
      it('foreign option', () => beans.resolve(Clock, { module: Clock }));
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [
        "beans.get(): inversify(app) does not provide 'Clok'. Near ones: Clock. Correct the token, or register the bean.",
        'beans.get(): it got 7 as a token. Give a class, a string or a symbol.',
        "beans.get(): this method has no option 'all'. Use any of: name, tag, module.",
        'beans.resolve(): inversify(app) cannot narrow a token by module. Remove that option.',
      ],
    );
  });

  it('refuses two apps for one test', async () => {
    const message = await failure(() => {
      useContext(definitionOf());
      describe('inner', () => {
        useContext(inversify(() => new Container()));
        it('has two apps', () => {});
      });
    });
    assert.match(
      message,
      /^useContext: an earlier useContext around these tests gives inversify\(app\), which is not the same definition as this inversify\(.*\)\. A test has one app: give both one definition, or put them in separate blocks\.$/,
    );
  });

  it('refuses a spec that would swap the same app inside its block', async () => {
    const definition = definitionOf();
    const message = await failure(() => {
      useContext(definition);
      @Spec
      @Context(definition)
      class InsideSpec {
        @Autowired clock!: Clock;
        @Feature runs() {}
      }
    });
    assert.equal(
      message,
      'InsideSpec: the beans of inversify(app) are swapped for another test that is still running. ' +
        'Run the tests one after the other, and keep a @Spec out of the block of a useContext.',
    );
  });

  it('tells each test of a boot that failed, which is tried once', async () => {
    let boots = 0;
    const outcomes = await run(() => {
      useContext(
        inversify(function broken() {
          throw new Error(`no database, try ${++boots}`);
        }),
      );
      it('one', () => {});
      it('two', () => {});
    });
    const message = 'useContext: inversify(broken) failed to boot: no database, try 1';
    assert.deepEqual(
      outcomes.map((each) => each.message),
      [message, message],
    );
  });
});
