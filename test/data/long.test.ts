import assert from 'node:assert/strict';
import { Spec, Where } from 'specbean';
import { run } from '../support/embedded.js';

const ROWS = Array.from({ length: 1200 }, (_, index) => ({ index }));
const TITLES = ROWS.map(({ index }) => `row ${index}`);

/** Runs a long table and then two lazy rows. Each row in `flaky` fails the first time. */
async function runLong(options, flaky: number[] = []) {
  const tried: number[] = [];
  const outcomes = await run(() => {
    @Spec
    class LongSpec {
      @Where(ROWS)
      'row #index'({ index }) {
        given: tried.push(index);
        expect: !flaky.includes(index) || tried.at(-2) === index;
      }

      @Where(() => [{ name: 'a' }, { name: 'b' }])
      'lazy #name'({ name }) {
        expect: name.length === 1;
      }
    }
  }, options);
  return { tried, outcomes, titles: outcomes.map(({ title }) => title) };
}

describe('a table of more than a thousand rows, under mocha,', () => {
  it('runs each row once, in order, and lazy rows after them', async () => {
    const { titles, tried } = await runLong({});
    assert.deepEqual(titles, [...TITLES, 'lazy a', 'lazy b']);
    assert.equal(tried.length, ROWS.length);
  });

  it('tries a failed row again at once', async () => {
    const { tried, outcomes } = await runLong({ retries: 1 }, [0, 600, 1199]);
    const twice = tried.filter((index, at) => tried[at - 1] === index);
    assert.deepEqual(twice, [0, 600, 1199]);
    assert.equal(outcomes.filter(({ state }) => state === 'passed').length, ROWS.length + 2);
  });

  it('stops at a failure with --bail', async () => {
    const { titles, outcomes } = await runLong({ bail: true }, [3]);
    assert.deepEqual(titles, TITLES.slice(0, 4));
    assert.match(outcomes[3].message, /^Condition not satisfied:[^]*Row #3: index: 3/);
  });

  it('runs only what --grep picks', async () => {
    const { titles } = await runLong({ grep: /row (7|1100)$/ });
    assert.deepEqual(titles, ['row 7', 'row 1100']);
  });
});
