import assert from 'node:assert/strict';
import { _, printValue, rest } from '@specbean/conditions';
import { Mock, Spy, Stub, atOnePlace, attach, calls, detached } from '../src/index.js';
import { Gateway, passes } from './iteration.js';

const TARGETS = {
  'a mock of a class': () => Mock(Gateway),
  'a mock of no class': () => Mock(),
  'a stub': () => Stub(Gateway),
  'a spy': () => Spy({ currency: 'EUR', send: () => 'real' }),
  'an attached mock': () => {
    const mock = detached.Mock(Gateway);
    attach(mock);
    return mock;
  },
  'a mock that is not attached': () => detached.Mock(Gateway),
};
const METHODS = 'send currency port unknown toString constructor __proto__ set returns then new'.split(' ');
const LISTS = [[], ['a'], ['b'], [_], [...rest], [rest], [...rest, 'a']];

/** All that an iteration shows which declares the interaction through this `calls`, and then makes one call. */
async function outcomeOf(declare, make, count, method, args) {
  const seen: unknown[] = [];
  await passes(() => {
    const mock = make();
    declare(count, mock)
      [method](...args)
      .returns('stubbed');
    seen.push(typeof mock[method], printValue(mock[method]('a')));
  }).catch(({ name, message }) => seen.push(name, message));
  return seen;
}

describe('calls() at a place whose method the transform has named', () => {
  for (const [target, make] of Object.entries(TARGETS)) {
    it(`does the same with ${target} as anywhere else`, async () => {
      for (const method of METHODS) {
        for (const count of [0, 1, 2, _]) {
          for (const args of LISTS) {
            const expected = await outcomeOf(calls, make, count, method, args);
            assert.deepEqual(await outcomeOf(atOnePlace(calls, method), make, count, method, args), expected);
          }
        }
      }
    });
  }

  it('counts the method on any mock', async () => {
    const onAny = (count) => atOnePlace(calls, 'send')(count, _);
    assert.deepEqual(await outcomeOf(onAny, TARGETS['a spy'], 1, 'send', ['a']), ['function', "'stubbed'"]);
  });

  it('takes the member for a method only once the arguments are there', async () => {
    await passes(() => {
      const gateway = Mock(Gateway);
      const link = atOnePlace(calls, 'port')(_, gateway);
      assert.equal(gateway.port, undefined);
      link.port();
      assert.equal(typeof gateway.port, 'function');
    });
  });

  it('stubs and counts the method', async () => {
    const outcome = await outcomeOf(atOnePlace(calls, 'send'), () => Mock(Gateway), 2, 'send', ['a']);
    assert.deepEqual(outcome.slice(0, 3), ['function', "'stubbed'", 'TooFewCallsError']);
    assert.match(outcome[3] as string, /calls\(2, Gateway\)\.send\('a'\)/);
  });
});
