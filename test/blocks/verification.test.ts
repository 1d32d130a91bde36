import assert from 'node:assert/strict';
import {
  AsyncConditions,
  BlockingVariable,
  Feature,
  Spec,
  Verify,
  eventually,
  verify,
  verifyAll,
  verifyEach,
} from 'specbean';
import { passes, run } from '../support/embedded.js';

async function messagesOf(declare) {
  return (await run(declare)).map(({ message }) => message?.replace(/\n\nIn the \w+: block\.$/, ''));
}

const falseBelow = (n, limit, indent = '') =>
  ['Condition not satisfied:\n', `n < ${limit}`, '| |', `${n} false`].join(`\n${indent}`);

describe('verify and its kin', () => {
  it('pass on what holds, sync or async', async () => {
    await passes(() => {
      @Spec
      class HoldingSpec {
        @Verify small(n) {
          if (n === 0) return;
          n < 5;
        }
        @Verify async smallLater(n) {
          return (await n) < 5;
        }
        async holds() {
          expect: verify({ n: 1 }, ({ n }) => n === 1);
          verifyAll(() => {
            this.small(0);
            this.small(1);
          });
          await verifyAll([1], async (list) => {
            await this.smallLater(list[0]);
          });
          await verifyEach(new Set([0, 1]), async (n, index) => n === index);
          verifyEach([[1]], (list) => verifyEach(list, this.small));
        }
      }
    });
  });

  it('stop at the first failure, or report all', async () => {
    const messages = await messagesOf(() => {
      @Spec
      class FailingSpec {
        @Verify small(n) {
          n < 2;
          n < 1;
        }
        first() {
          expect: verify(3, (n) => {
            n < 1;
            n < 2;
          });
        }
        helper() {
          expect: this.small(3);
        }
        all() {
          expect: verifyAll(3, (n) => {
            n < 1;
            n < 9;
            verify(n, (n) => {
              n < 2;
              n < 3;
            });
            assert.fail('by itself');
          });
        }
        @Feature async each() {
          await verifyEach([3, 0, 4], async (n) => {
            n < 1;
          });
        }
      }
    });
    const listed = (n, limit) => falseBelow(n, limit, '   ');
    assert.deepEqual(messages, [
      falseBelow(3, 1),
      falseBelow(3, 2),
      `4 conditions failed:\n\n1) ${listed(3, 1)}\n\n2) ${listed(3, 2)}\n\n3) ${listed(3, 3)}\n\n4) by itself`,
      `2 conditions failed:\n\n1) ${listed(3, 1)}\n\n   For item 0: 3\n\n2) ${listed(4, 1)}\n\n   For item 2: 4`,
    ]);
  });

  it('refuse what would check nothing', async () => {
    const messages = await messagesOf(() => {
      const elsewhere = () => {};
      @Spec
      class VacuousSpec {
        'no target'() {
          expect: verify(undefined, () => true);
        }
        'no items'() {
          expect: verifyEach([], () => true);
        }
        'a callback from elsewhere'() {
          expect: verifyAll(elsewhere);
        }
        @Feature 'no await'() {
          // oxlint-disable-next-line typescript/no-floating-promises
          verify(1, async () => false);
        }
      }
    });
    assert.deepEqual(messages, [
      'The target of verify() is undefined.',
      'verifyEach() got no items, so it checked nothing. If there may be none, use a for loop.',
      'The callback of verifyAll() did not get the spec transform, so its conditions were not checked. Write it ' +
        'inside the call and run with --require specbean/register; or let it assert by itself and end it with return true.',
      'Nothing waits for this promise, so its outcome is not checked. Put await before it.',
    ]);
  });
});

describe('waiting', () => {
  it('ends when the conditions hold or the value is set', async () => {
    await passes(() => {
      @Spec
      class PatientSpec {
        conditions = new AsyncConditions(2);
        async polls() {
          let tries = 0;
          expect: await eventually(
            () => {
              ++tries === 3;
            },
            { delay: 1, timeout: 30_000 },
          );
          tries === 3;
        }
        async 'is called back'() {
          const answer = new BlockingVariable<number>(30_000);
          when: for (const n of [1, 2]) setImmediate(() => this.conditions.evaluate(() => n < 3));
          setImmediate(() => answer.set(42));
          then: await this.conditions.await(30_000);
          (await answer.get()) === 42;
        }
      }
    });
  });

  it('fails with the last failure, or with what is missing', async () => {
    const messages = await messagesOf(() => {
      const n = 3;
      @Spec
      class ImpatientSpec {
        async polls() {
          expect: await eventually(() => n < 1, { timeout: 0 });
        }
        async 'has a wrong option'() {
          expect: await eventually(() => true, { interval: 1 } as object);
        }
        async 'is called back in vain'() {
          const conditions = new AsyncConditions();
          when: setImmediate(() =>
            conditions.evaluate(() => {
              n < 2;
            }),
          );
          then: await conditions.await(30_000);
        }
        async 'is called back too rarely'() {
          const conditions = new AsyncConditions(2);
          when: conditions.evaluate(() => true);
          then: await conditions.await(1);
        }
        async 'gets no value'() {
          expect: await new BlockingVariable(1).get();
        }
      }
    });
    assert.deepEqual(messages, [
      `${falseBelow(3, 1)}\n\neventually() gave up after 0 ms and 1 try.`,
      'eventually() has no option interval. Its options are: timeout, initialDelay, delay, factor.',
      falseBelow(3, 2),
      'AsyncConditions timed out after 1 ms: evaluate() passed 1 of 2 times.',
      'BlockingVariable timed out after 1 ms: nothing called set().',
    ]);
  });
});
