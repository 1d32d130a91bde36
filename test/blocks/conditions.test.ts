import assert, { strictEqual } from 'node:assert/strict';
import * as chai from 'chai';
import { expect } from 'expect';
import * as specbean from 'specbean';
import { Feature, Spec, check as ensure, closeTo, containing, equal, that } from 'specbean';
import { passes, run } from '../support/embedded.js';

declare const enum Size {
  Big = 3,
}

/** The message of each feature, without the lines that all have. */
async function failuresOf(declare) {
  const outcomes = await run(declare);
  return outcomes.map(({ message }) =>
    message?.replace(/^Condition not satisfied:\n|\n\nIn the expect: block\.$/g, ''),
  );
}

describe('a condition', () => {
  it('draws its values under its source, and carries actual and expected', async () => {
    const [{ error }] = await run(() => {
      @Spec
      class MaxSpec {
        fails() {
          const [a, b, c] = [7, 4, 4];
          expect: 'the larger one wins';
          Math.max(a, b) === c;
        }
      }
    });
    assert.equal(
      error.message,
      `Condition not satisfied:

Math.max(a, b) === c
     |   |  |  |   |
     7   7  4  |   4
               false

In the expect: block "the larger one wins".`,
    );
    assert.deepEqual([error.name, error.actual, error.expected], ['ConditionNotSatisfiedError', 7, 4]);
  });

  it('draws await, optional chains, short circuits, templates, casts and several lines', async () => {
    const failures = await failuresOf(() => {
      @Spec
      class ShapesSpec {
        user: any = { tags: ['a'] };
        async awaits() {
          expect: (await Promise.resolve(2)) > Size.Big;
        }
        chains() {
          expect: this.user.tags?.[0].length > this.user.home?.city.length;
        }
        skips() {
          const [no, never] = [0, 1];
          expect: no && never;
        }
        casts() {
          const n: unknown = 1;
          expect: `#${n as number}`.endsWith('2');
        }
        lines() {
          const [a, b] = [1, 2];
          // prettier-ignore
          expect: a < b &&
            [a].includes(b);
        }
      }
    });
    assert.deepEqual(failures, [
      `
(await Promise.resolve(2)) > Size.Big
 |                         |      |
 2                         false  3`,
      `
this.user.tags?.[0].length > this.user.home?.city.length
     |    |     |   |      |      |    |
     |    ['a'] 'a' 1      false  |    undefined
     { tags: ['a'] }              { tags: ['a'] }`,
      `
no && never
|  |
0  0`,
      `
\`#\${n as number}\`.endsWith('2')
|   |             |
|   1             false
'#1'`,
      `
a < b &&
| | | |
1 | 2 false
  true
  [a].includes(b)
   |  |        |
   1  false    2`,
    ]);
  });

  it('explains a failed comparison', async () => {
    const failures = await failuresOf(() => {
      @Spec
      class ComparisonSpec {
        strings() {
          const word = 'kettle' as string;
          expect: word === 'kittles';
        }
        twins() {
          const [a, b] = [[1], [1]];
          expect: a === b;
        }
        structures() {
          expect: equal({ id: 1, cents: 41 }, { id: 1, cents: 42 });
        }
        matchers() {
          expect: that({ cents: 41 }, containing({ cents: closeTo(43, 1) }));
        }
      }
    });
    assert.deepEqual(failures, [
      `
word === 'kittles'
|    |
|    false
'kettle'

actual:   k(e)ttle(-)
expected: k(i)ttle(s)`,
      `
a === b
| |   |
| |   [1]
| false
[1]

These are equal, but not the same object. To compare what they hold, write equal(a, b).`,
      `
equal({ id: 1, cents: 41 }, { id: 1, cents: 42 })
|
false

.cents: expected 42, got 41

- actual, + expected
  {
-   cents: 41,
+   cents: 42,
    id: 1,
  }`,
      `
that({ cents: 41 }, containing({ cents: closeTo(43, 1) }))
|
false

.cents: expected closeTo(43, 1), got 41`,
    ]);
  });

  it('that throws keeps its error, and shows the values up to there', async () => {
    const [{ error }] = await run(() => {
      @Spec
      class ThrowingSpec {
        fails() {
          const cart: any = {};
          expect: cart.total() === 1;
        }
      }
    });
    assert.ok(error instanceof TypeError);
    assert.equal(
      error.message,
      '(…).total is not a function\n\nThrown in the condition:\n\ncart.total() === 1\n|\n{}\n\nIn the expect: block.',
    );
  });

  it('never passes in silence', async () => {
    const isLocked = async () => false;
    const failures = await failuresOf(() => {
      @Spec
      class SilentSpec {
        'finds nothing'() {
          expect: [1].find(Number.isNaN);
        }
        'is empty'() {
          expect: new Set();
        }
        'is in an if in a loop'() {
          expect: for (const n of [1, 2]) if (n > 0) n < 2;
        }
        'is not awaited'() {
          // oxlint-disable-next-line typescript/no-floating-promises
          expect: isLocked();
        }
        'has an operand that is not awaited'() {
          expect: (isLocked() as unknown) !== false;
        }
        'asserts later'() {
          // oxlint-disable-next-line typescript/no-floating-promises
          expect: assert.rejects(isLocked());
        }
      }
    });
    const unawaited = 'Nothing waits for this promise, so its outcome is not checked. Put await before it.';
    assert.deepEqual(failures, [
      `
[1].find(Number.isNaN)
    |           |
    undefined   [Function isNaN]

The call gave undefined. If it is not meant as a condition, or asserts by itself, put void before it.`,
      '\nnew Set()\n|\nSet {}\n\nAn empty collection does not hold.',
      '\nn < 2\n| |\n2 false',
      `${unawaited}\n\nisLocked()\n|\nPromise`,
      `A value in this condition is a promise, and nothing waits for it. Put await before it.

(isLocked() as unknown) !== false
 |
 Promise`,
      unawaited,
    ]);
  });

  it('may be a call that is known to assert by itself, or no condition at all', async () => {
    function positive(n) {
      assert.ok(n > 0);
    }
    const small = (n) => assert.ok(n < 9);
    class Fake {
      assertEmpty() {}
    }
    await passes(() => {
      abstract class Base {
        async inherited() {}
      }
      @Spec
      class AssertingSpec extends Base {
        fake = new Fake();
        async passes() {
          let n = 1;
          expect: assert.equal(n, 1);
          strictEqual(n, 1);
          expect(n).toBe(1);
          chai.assert.equal(n, 1);
          chai.expect(n).to.be.ok;
          console.groupEnd();
          void [1].find(Number.isNaN);
          positive(n);
          small(n);
          this.fake.assertEmpty();
          await this.inherited();
          n = 0;
          n++;
          !equal([n], [2]);
          [[1], [2]].some((list) => equal(list, [2]));
        }
      }
    });
  });

  it('is checked outside of blocks too, by any name that it is imported under', async () => {
    const failures = await failuresOf(() => {
      @specbean.Spec
      class ExplicitSpec {
        @Feature alias() {
          const n: unknown = 1;
          ensure(typeof n === 'string', 'wanted text');
          n.toUpperCase();
        }
        @Feature namespace() {
          specbean.equal(1, 2);
        }
        @Feature callback() {
          [1].forEach((n) => equal(n, 2));
        }
        @Feature shadowed() {
          const equal = (..._values) => false;
          equal(1, 2);
        }
      }
    });
    assert.deepEqual(failures, [
      `
typeof n === 'string'
|      | |
|      1 false
'number'

wanted text

actual:   (numbe)r(---)
expected: (st---)r(ing)`,
      '\nspecbean.equal(1, 2)\n         |\n         false\n\nexpected 2, got 1',
      '\nequal(n, 2)\n|     |\nfalse 1\n\nexpected 2, got 1',
      undefined,
    ]);
  });

  it('prints cycles, throwing getters and a million elements briefly', async () => {
    const outcomes = await run(() => {
      const knot = {
        get trap() {
          throw new Error('read');
        },
        self: undefined,
      };
      knot.self = knot;
      const million = Array.from({ length: 1e6 }, (_, index) => index);
      @Spec
      class HugeSpec {
        tangled() {
          expect: knot === ({ trap: 1, self: 1 } as unknown);
        }
        long() {
          expect: equal(million, million.with(999_999, 0));
        }
      }
    });
    for (const { error } of outcomes) {
      assert.equal(error.name, 'ConditionNotSatisfiedError');
      assert.ok(error.message.length < 1500, error.message);
      assert.equal(error.showDiff, false);
    }
    assert.match(outcomes[0].message, /\{ trap: \[Getter\], self: \[Circular\] \}/);
    assert.match(outcomes[1].message, /\[999999\]: expected 0, got 999999/);
  });
});
