import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mock, Spec, calls, defineDirective, noExceptionThrown, notThrown, old, thrown } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

const fail = (error) => {
  throw error;
};

describe('blocks', () => {
  it('run in order, and share their variables', async () => {
    const steps = [];
    await passes(() => {
      @Spec
      class StackSpec {
        'pushes and pops'() {
          const stack = [];
          given: steps.push('given');
          expect: stack.length === 0;
          when: 'one is pushed';
          const size = stack.push(1);
          and: steps.push('and');
          then: size === 1;
          and: stack[0] === 1;
          when: stack.pop();
          then: {
            stack.length === 0;
          }
          cleanup: steps.push(`cleanup after ${size}`);
        }
      }
    });
    assert.deepEqual(steps, ['given', 'and', 'cleanup after 1']);
  });

  it('are in the spec model, also those of a base class and of a computed name', async () => {
    let features;
    const Look = defineDirective({ visitSpec: (spec) => void (features = spec.features) });
    const word = 'computed';
    await passes(() => {
      abstract class Base {
        inherited() {
          expect: true;
        }
      }
      @Spec
      @Look
      class ModelSpec extends Base {
        [`is ${word}`]() {
          setup: 'a cart';
          and: `a ${word} card`;
          when:;
          then: 'it is ' + 'paid';
        }
      }
    });
    assert.deepEqual(
      features.map(({ name, blocks }) => [name, blocks]),
      [
        ['inherited', [{ kind: 'expect', descriptions: [] }]],
        [
          'is computed',
          [
            { kind: 'given', descriptions: ['a cart', 'a ${word} card'] },
            { kind: 'when', descriptions: [] },
            { kind: 'then', descriptions: ['it is paid'] },
          ],
        ],
      ],
    );
  });

  it('run cleanup: after a failure, with what was declared until then, and report both failures', async () => {
    let seen;
    const message = await failure(() => {
      @Spec
      class CleanupSpec {
        fails() {
          given: 'a file';
          class Early {}
          const { file } = { file: 'open' };
          and: 'a fault';
          fail(new RangeError('first'));
          const late = 1;
          class Late {}
          function hoisted() {
            return file;
          }
          cleanup: seen = [Early.name, hoisted(), late, Late];
          fail(new Error('second'));
        }
      }
    });
    assert.deepEqual(seen, ['Early', 'open', undefined, undefined]);
    assert.equal(
      message,
      'first\n\nIn the given: block "a fault".\n\nAlso failed, in the cleanup: block:\nError: second',
    );
  });

  it('leave a label alone that a jump uses', async () => {
    await passes(() => {
      @Spec
      class JumpSpec {
        skips() {
          expect: for (const row of [[1], [-1, 0]]) {
            cells: for (const cell of row) {
              if (cell < 0) continue expect;
              if (cell > 9) break cells;
              cell === 1;
            }
          }
        }
      }
    });
  });

  it('stop a feature that timed out before it touches the next iteration', async () => {
    let resume;
    const reached = [];
    const outcomes = await run(
      () => {
        @Spec
        class TimeoutSpec {
          async hangs() {
            given: await new Promise((resolve) => (resume = resolve));
            when: reached.push('when');
            then: calls(1, Mock<any>()).never();
            cleanup: reached.push('cleanup');
          }

          async 'comes next'() {
            when: resume();
            await sleep(1);
            then: noExceptionThrown();
          }
        }
      },
      { timeout: 200 },
    );
    assert.deepEqual(
      outcomes.map(({ state }) => state),
      ['failed', 'passed'],
    );
    assert.deepEqual(reached, ['cleanup']);
  });

  it('give old() the value from before each when:', async () => {
    await passes(() => {
      @Spec
      class OldSpec {
        async grows() {
          const list = [];
          when: list.push(1);
          then: list.length === old(list.length) + 1;
          when: list.push(2, 3);
          then: old(await Promise.resolve([...list])).length === 1;
          and: [0].every(() => old(list.length) === 1);
        }
      }
    });
  });
});

describe('an exception in when:', () => {
  it('is given to thrown(), also a rejection or a value that is no error', async () => {
    await passes(() => {
      @Spec
      class ThrownSpec {
        async throws() {
          when: 'it is refused';
          const before = 1;
          class Local {}
          await Promise.reject(new RangeError('too big'));
          const after = 2;
          then: 'the error is there';
          const error = thrown(RangeError);
          error.message === 'too big';
          before === 1 && after === undefined && Local.name === 'Local';
          when: fail(undefined);
          then: thrown() === undefined;
          when: 'nothing happens';
          then: notThrown(RangeError);
          noExceptionThrown();
          thrown(null) === undefined;
        }
      }
    });
  });

  const outcomeOf = async (error, expected) => {
    const [{ message }] = await run(() => {
      @Spec
      class RowSpec {
        acts() {
          when: 'it acts';
          if (error) throw error;
          then: if (expected !== 'unchecked') expected === null ? noExceptionThrown() : thrown(expected);
        }
      }
    });
    return message;
  };

  it('is judged by thrown() with a class or null', async () => {
    const error = new TypeError('bad');
    const inThen = '\n\nIn the then: block.';
    assert.equal(await outcomeOf(error, Error), undefined);
    assert.equal(await outcomeOf(null, null), undefined);
    assert.equal(
      await outcomeOf(null, TypeError),
      `Expected an exception of type TypeError, but nothing was thrown.${inThen}`,
    );
    assert.equal(
      await outcomeOf(error, RangeError),
      `Expected an exception of type RangeError, but got TypeError: bad${inThen}`,
    );
    assert.equal(await outcomeOf(error, null), `Expected no exception, but got TypeError: bad${inThen}`);
    assert.equal(
      await outcomeOf(error, undefined),
      `thrown() takes a class, or null for no exception, but got undefined.${inThen}`,
    );
  });

  it('fails the feature if the thrown() is not reached', async () => {
    assert.equal(await outcomeOf(new Error('bad'), 'unchecked'), 'bad\n\nIn the when: block "it acts".');
  });

  it('fails the feature in every other case', async () => {
    const outcomes = await run(() => {
      @Spec
      class UnexpectedSpec {
        'with no exception condition'() {
          when: fail(new TypeError('bad'));
          then: true;
        }
        'of the refused type'() {
          when: fail(new TypeError('bad'));
          then: notThrown(TypeError);
        }
        'of another type'() {
          when: fail(new TypeError('bad'));
          then: notThrown(RangeError);
        }
        'before a return'() {
          when: fail(new TypeError('bad'));
          then: if (Date.now()) return;
          thrown();
        }
        'before the next pair'() {
          when: fail(new TypeError('bad'));
          then: if (!Date.now()) thrown();
          when: fail(new RangeError('other'));
          then: thrown(RangeError);
        }
        'behind a failed condition'() {
          when: fail(new TypeError('bad'));
          then: false;
          thrown(RangeError);
        }
      }
    });
    const inWhen = 'bad\n\nIn the when: block.';
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [
        inWhen,
        'Expected no exception of type TypeError, but got TypeError: bad\n\nIn the then: block.',
        inWhen,
        inWhen,
        inWhen,
        'Condition not satisfied:\n\nfalse\n\nIn the then: block.\nThe when: block had thrown TypeError: bad',
      ],
    );
    assert.ok(outcomes[0].error instanceof TypeError);
  });

  it('is not missed for a forgotten await', async () => {
    const message = await failure(() => {
      @Spec
      class AwaitSpec {
        rejects() {
          // oxlint-disable-next-line typescript/no-floating-promises
          when: Promise.reject(new Error('late'));
          then: thrown();
        }
      }
    });
    assert.equal(
      message,
      'This call gives a promise that nothing waits for, so then: would be checked before it has ended. ' +
        'Put await before it, or void to leave it running.\n\nIn the when: block.',
    );
  });
});
