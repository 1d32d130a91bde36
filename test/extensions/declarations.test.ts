import assert from 'node:assert/strict';
import * as specbean from 'specbean';
import { Feature, Issue, Narrative, Retry, See, Shared, Spec, Subject, Tag, Title } from 'specbean';
import { failure, passes } from '../support/embedded.js';
import { Visit } from './outcomes.js';

describe('directives that describe', () => {
  it('fill the model, with what base classes say', async () => {
    class Cart {}
    class Till {}
    let model;
    await passes(() => {
      @Title('Base')
      @Tag('slow')
      @Subject(Cart)
      @Issue('SHOP-1')
      abstract class Base {}
      @Spec
      @Visit((spec) => (model = spec))
      @Title('The till')
      @Tag('db', 'slow')
      @See('https://example.com/a')
      @Narrative(`
        As a clerk
          I want a till

        So that I can sell
      `)
      class TillSpec extends Base {
        @Subject till: Till;
        @Tag('fast') @Issue('SHOP-2', 'SHOP-3') @See('https://example.com/b') @Feature a() {}
      }
    });
    assert.deepEqual(model.about, {
      title: 'The till',
      narrative: 'As a clerk\n  I want a till\n\nSo that I can sell',
      tags: new Set(['slow', 'db']),
      links: ['https://example.com/a'],
      issues: ['SHOP-1'],
      subjects: ['Cart', 'till'],
    });
    assert.deepEqual(model.features[0].about, {
      tags: new Set(['fast']),
      links: ['https://example.com/b'],
      issues: ['SHOP-2', 'SHOP-3'],
    });
  });
});

describe('directives that are misused', () => {
  const Nothing = () => {};
  const TIME = 'Give it a number of milliseconds from 0 to 2147483647.';
  const TEXT = 'Give it a string that is not blank.';
  const TITLES = {
    spec: 'BadSpec',
    feature: "BadSpec 'a'",
    field: 'BadSpec.field',
    shared: 'BadSpec.shared',
    cleanup: 'BadSpec.cleanup()',
  };
  const CASES: [string, unknown[], keyof typeof TITLES, string][] = [
    ['Ignore', [false], 'feature', `got false. ${TEXT}`],
    ['Ignore', [], 'cleanup', 'cannot stand on a fixture method. Put it on a spec class or a feature.'],
    ['IgnoreRest', [true], 'feature', 'got an argument too many, true. Remove it.'],
    ['IgnoreIf', [true], 'spec', 'got true. Give it a function.'],
    ['Requires', [], 'feature', 'got nothing. Give it a function.'],
    [
      'PendingFeature',
      [{ exceptions: Error.name }],
      'feature',
      "got 'Error' for exceptions. Give it an array of error classes.",
    ],
    ['PendingFeatureIf', ['why'], 'feature', "got 'why'. Give it a function."],
    ['FailsWith', [Map], 'feature', 'got [Function: Map]. Give it an error class.'],
    ['FailsWith', [Error, { message: 'x' }], 'spec', "has no option 'message'. Use any of: reason, expectedMessage."],
    ['FailsWith', [Error], 'cleanup', 'would hide a failed teardown. Catch the error in the method.'],
    ['Stepwise', [], 'feature', 'on a feature needs rows. Add @Where, or move it to the spec.'],
    ['Timeout', [], 'spec', `got nothing. ${TIME}`],
    ['Timeout', ['5s'], 'cleanup', `got '5s'. ${TIME}`],
    ['Timeout', [Number.NaN], 'feature', `got NaN. ${TIME}`],
    ['Timeout', [2 ** 31], 'feature', `got 2147483648. ${TIME}`],
    ['Retry', [3], 'feature', 'got 3. Give it an object of options.'],
    ['Retry', [{ count: 1.5 }], 'spec', 'got 1.5 for count. Give it a whole number from 0.'],
    ['Retry', [{ delay: -1 }], 'spec', `got -1 for delay. ${TIME}`],
    ['RepeatUntilFailure', [{ maxAttempts: 0 }], 'feature', 'got 0 for maxAttempts. Give it a whole number from 1.'],
    ['TempDir', [{ cleanup: 'no' }], 'field', "got 'no' for cleanup. Give it 'always', 'onSuccess' or 'never'."],
    ['RestoreEnv', ['TZ'], 'spec', "got an argument too many, 'TZ'. Remove it."],
    ['ConfinePrototypeChanges', [], 'spec', 'got nothing. Give it a class.'],
    ['Use', [Array], 'feature', 'got nothing. Give it an object with the methods to add.'],
    ['Rule', [], 'shared', 'cannot stand on a @Shared field. Use @ClassRule, or remove @Shared.'],
    ['ClassRule', [], 'field', 'needs a @Shared field. Add @Shared, or use @Rule.'],
    ['Tag', ['a,b'], 'feature', "got 'a,b'. Give it a tag: a string without spaces and without any of , ( ) & | !."],
    ['Title', [' '], 'spec', `got ' '. ${TEXT}`],
    ['Narrative', [], 'spec', `got nothing. ${TEXT}`],
    ['See', [], 'feature', `got nothing. ${TEXT}`],
    ['Issue', [12], 'feature', `got 12. ${TEXT}`],
    ['Subject', ['Cart'], 'spec', "got 'Cart'. Give it a class."],
  ];

  for (const [name, args, place, cause] of CASES) {
    it(`@${name} ${cause}`, async () => {
      const At = (here) => (here === place ? Reflect.get(specbean, name)(...args) : Nothing);
      const message = await failure(() => {
        @Spec
        @At('spec')
        class BadSpec {
          @At('field') field;
          @Shared @At('shared') shared;
          @At('cleanup') cleanup() {}
          @At('feature') @Feature a() {}
        }
      });
      assert.equal(message, `${TITLES[place]}: @${name} ${cause}`);
    });
  }

  it('refuses two settings for one feature', async () => {
    const message = await failure(() => {
      @Spec
      class BadSpec {
        @Retry @Retry({ count: 1 }) @Feature a() {}
      }
    });
    assert.equal(message, "BadSpec 'a': it has @Retry twice. Keep one.");
  });
});
