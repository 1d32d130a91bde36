import assert from 'node:assert/strict';
import { Feature, Rollup, Spec, Unroll, Where, combine, pipes, rows, table } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

const titles = (outcomes) => outcomes.map(({ title }) => title);

async function rowsOf(data) {
  const seen = [];
  await passes(() => {
    @Spec
    class DataSpec {
      @Where(data) takes(row) {
        seen.push(row);
      }
    }
  });
  return seen;
}

describe('data', () => {
  it('makes each row a full iteration with its own copy of the row', async () => {
    const log = [];
    const numbers = table`n\n1\n2`;
    await passes(() => {
      @Spec
      class RowSpec {
        made = log.push('new');
        setup() {
          log.push('setup');
        }
        cleanup() {
          log.push('cleanup');
        }
        @Where(numbers) changes(row) {
          row.n = 0;
        }
        @Where(numbers) reads({ n }) {
          log.push(n);
        }
      }
    });
    assert.equal(log.join(' '), 'new setup cleanup new setup cleanup new setup 1 cleanup new setup 2 cleanup');
  });

  async function* slowly(...items) {
    yield* items;
  }
  const makers: Record<string, (...items) => any> = { arrays: (...items) => items, 'async generators': slowly };
  for (const [name, of] of Object.entries(makers)) {
    it(`zips, names, crosses, derives and filters ${name}`, async () => {
      assert.deepEqual(await rowsOf(pipes({ a: of(1, 2), b: new Set('xy') })), [
        { a: 1, b: 'x' },
        { a: 2, b: 'y' },
      ]);
      assert.deepEqual(await rowsOf(rows(['a', '_', 'c'], of([1, 2, 3]))), [{ a: 1, c: 3 }]);
      const crossed: any = combine(table`a\n1\n2`, of({ b: 10 }, { b: 20 }), [{ c: 0 }]);
      const kept = crossed.derive(({ a, b }) => ({ sum: a + b })).filter(({ sum }) => sum !== 12);
      assert.deepEqual(
        (await rowsOf(kept)).map(({ sum }) => sum),
        [11, 21, 22],
      );
    });

    const faults = {
      'its pipes are of unequal length: a ended after 1, but b has more.': () => pipes({ a: of(1), b: of(1, 2) }),
      'row 2 is [ 1 ], but rows() needs an array of 2: a, b.': () => rows(['a', 'b'], of([1, 2], [1])),
      'its rows are ragged: row 2 lacks b. Give every row each variable, if only as undefined.': () =>
        of({ a: 1, b: 2 }, { a: 1 }),
      'row 1 of its data is 1, not an object. Name the values: pipes({ a: values }).': () => of(1),
      'the data that it combines has the variable a twice. Rename one.': () => combine(of({ a: 1 }), of({ a: 2 })),
      'its data has no rows, so nothing would be tested. Give it at least one.': () =>
        pipes({ a: of(1) }).filter(() => false),
      'derive() must return an object at once. An arrow needs brackets: (row) => ({ … }).': () =>
        pipes({ a: of(1) }).derive((() => {}) as never),
      'filter() got a promise, which is always truthy. Remove async.': () =>
        pipes({ a: of(1) }).filter(async () => false),
      'the pipe b is 2, which cannot be iterated. Give an array, or any other iterable.': () =>
        pipes({ a: of(1), b: 2 as never }),
    };
    for (const [message, data] of Object.entries(faults)) {
      it(`refuses ${name}: ${message}`, async () => {
        const told = await failure(() => {
          @Spec
          class BadSpec {
            @Where(data()) takes() {}
          }
        });
        assert.equal(told.replace('[1]', '[ 1 ]'), `BadSpec 'takes': ${message}`);
      });
    }
  }

  it('keeps a promise that is a cell', async () => {
    const cell = Promise.resolve(1);
    assert.equal((await rowsOf(() => pipes({ cell: [cell] })))[0].cell, cell);
  });

  it('fails only the feature of a bad table', async () => {
    const outcomes = await run(() => {
      @Spec
      class TableSpec {
        @Where(table`a\nword`) bad() {}
        @Feature good() {}
      }
    });
    assert.match(outcomes[0].message, /^TableSpec 'bad': in its table, row 1, column 1 \(a\): word is a bare word/);
    assert.equal(outcomes[1].state, 'passed');
  });

  it('refuses a variable that the data lacks, unless it has a default', async () => {
    const message = await failure(() => {
      @Spec
      class TypoSpec {
        @Where(table`a | max\n1 | 1`) async 'takes (#a)'({ a, mx }) {
          assert.notEqual(a, mx);
        }
        @Where(table`a\n1`) defaults({ a, b = 1, ...others }) {
          assert.deepEqual([a, others], [b, {}]);
        }
      }
    });
    assert.equal(
      message,
      "TypoSpec 'takes (#a)': it takes mx, but its data has only: a, max. Correct the name.\n\nRow #0: a: 1, max: 1",
    );
  });

  it("feeds every feature from the class, crossed with a feature's own data", async () => {
    const outcomes = await passes(() => {
      @Spec
      @Where([{ os: 'linux' }, { os: 'mac' }])
      class SystemSpec {
        @Feature 'starts on #os'() {}
        @Where([{ n: 1 }, { n: 2 }]) 'counts #n on #os'() {}
      }
    });
    assert.deepEqual(titles(outcomes), [
      'starts on linux',
      'starts on mac',
      'counts 1 on linux',
      'counts 2 on linux',
      'counts 1 on mac',
      'counts 2 on mac',
    ]);
  });

  it('picks one row by --grep', async () => {
    const outcomes = await passes(
      () => {
        @Spec
        class GrepSpec {
          @Where(pipes({ n: [1, 2, 3] })) 'row #n'({ n }) {
            assert.equal(n, 2);
          }
        }
      },
      { grep: 'row 2' },
    );
    assert.deepEqual(titles(outcomes), ['row 2']);
  });

  it('goes on after a failing row, and gives its data', async () => {
    const outcomes = await run(() => {
      @Spec
      class FailingSpec {
        @Where(pipes({ n: ['1', '2'] })) odd({ n }) {
          if (n === '1') throw new Error('odd');
        }
      }
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      ["odd\n\nRow #0: n: '1'", undefined],
    );
  });

  it('rolls rows up into one test that shows ten failures and counts the rest', async () => {
    const error = new Error('too big');
    let ran = 0;
    const outcomes = await run(() => {
      @Spec
      @Rollup
      class RolledSpec {
        @Where(pipes({ n: Array.from({ length: 14 }, (_, n) => n) })) 'small #n'({ n }) {
          if (ran++ === n && n > 1) throw error;
        }
        @Unroll @Where([{ n: 1 }]) 'apart #n'() {}
      }
    });
    assert.deepEqual([titles(outcomes), ran], [['small #n', 'apart 1'], 14]);
    assert.match(
      outcomes[0].message,
      /^too big\n\nRow #2: n: 2\n\nAlso failed, in row #3:\nError: too big\n\nRow #3: n: 3[^]*Row #11: n: 11\n\nAlso failed:\n.*2 more rows failed, 12 in all\.$/,
    );
  });
});

describe('the names of rows', () => {
  const user = { name: 'a\nb', initials: () => 'AB' };

  it('fills placeholders, or else lists the data', async () => {
    const outcomes = await passes(() => {
      @Spec
      class NameSpec {
        @Where([{ a: 1, b: 'x', c: RangeError }]) plain() {}
        @Where([{ user }]) '#user.name is #user.initials().'() {}
        @Unroll('#featureName ##1 #iterationIndex: #dataVariables') @Where([{ größe: null }]) 'big #größe'() {}
      }
      @Spec
      @Unroll('#featureName of #n')
      class PatternSpec {
        @Where([{ n: 1 }]) sum() {}
        @Where([{ n: 1 }]) 'own #n'() {}
      }
    });
    assert.deepEqual(titles(outcomes), [
      'plain [a: 1, b: x, c: RangeError, #0]',
      'a\\nb is AB.',
      'big null #1 0: größe: null',
      'sum of 1',
      'own 1',
    ]);
  });

  it('gives no two the same name', async () => {
    const outcomes = await passes(() => {
      @Spec
      class TwinSpec {
        @Feature 'is 1'() {}
        @Where(pipes({ n: [1, '1', '1 [#1]'] })) 'is #n'() {}
        @Where(() => [{ m: 1 }]) 'is #m'() {}
      }
    });
    assert.deepEqual(titles(outcomes), ['is 1', 'is 1 [#0]', 'is 1 [#1]', 'is 1 [#1] [#2]', 'is 1 [#0] [#0]']);
  });

  it('refuses an unknown placeholder, and a path that leads nowhere', async () => {
    const outcomes = await run(() => {
      @Spec
      class TypoSpec {
        @Where([{ a: 1 }]) 'is #b'() {}
        @Where([{ a: null }]) 'is #a.name'() {}
      }
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [
        "TypoSpec 'is #b': #b in its name is no data variable. Use any of #a, #featureName, #iterationIndex, #dataVariables, #dataVariablesWithIndex, or write ## for a #.",
        "TypoSpec 'is #a.name': #a.name in its name cannot be filled for row #0: null has no name.",
      ],
    );
  });
});
