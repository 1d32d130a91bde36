import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { AsyncConditions, Feature, Mock, Retry, Spec, Spy, Stub, Timeout, Where, attach, calls } from 'specbean';
import { check, containing, detached, isMock, noExceptionThrown, on, thrown } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

class Bank {
  charge(_cents: number): unknown {
    return 'real';
  }
}

async function firstLines(declare) {
  return (await run(declare)).map(({ state, message }) => message?.split('\n')[0] ?? state);
}

describe('a slip that would pass', () => {
  it('a forgotten await, before a comparison with nothing or in an unused variable', async () => {
    const find = async () => null;
    const lines = await firstLines(() => {
      @Spec
      class AwaitSpec {
        null() {
          expect: find() !== null;
        }
        undefined() {
          const user = find();
          expect: user !== undefined;
        }
        unused() {
          when: 'it is saved';
          const _saved = Promise.reject(new Error('too late'));
          then: noExceptionThrown();
        }
        async 'awaits it later'() {
          when: 'it starts';
          const pending = find();
          then: (await pending) === null;
        }
      }
    });
    const inCondition = 'A value in this condition is a promise, and nothing waits for it. Put await before it.';
    assert.deepEqual(lines, [
      inCondition,
      inCondition,
      'This call gives a promise that nothing waits for, so then: would be checked before it has ended. ' +
        'Put await before it, or void to leave it running.',
      'passed',
    ]);
  });

  it('a condition that always holds', async () => {
    const lines = await firstLines(() => {
      @Spec
      class AlwaysSpec {
        cart = { isEmpty: () => false, bank: Mock<Bank>() };
        method() {
          expect: this.cart.isEmpty;
        }
        matcher() {
          expect: containing({ a: 1 });
        }
        list() {
          expect: [1, 2].map((n) => n > 1);
        }
        'a mock, and a function in check'() {
          expect: this.cart.bank;
          check(this.cart.isEmpty);
        }
      }
    });
    assert.deepEqual(lines, [
      'This is a function, which always holds. Call it, or write !== undefined if that is meant.',
      'A matcher alone checks nothing. Write that(value, matcher).',
      'A list holds whatever is in it, and this one has false in it. Use every() or verifyEach().',
      'passed',
    ]);
  });

  it('a failed assertion that something catches', async () => {
    const lines = await firstLines(() => {
      @Spec
      class CaughtSpec {
        bank = Mock(Bank);
        'never awaited'() {
          const conditions = new AsyncConditions();
          when: conditions.evaluate(() => [1].length === 2);
          then: noExceptionThrown();
        }
        'taken by thrown'() {
          given: on(this.bank).charge.answers((cents) => check(cents === 2));
          when: this.bank.charge(1);
          then: thrown(Error);
        }
        async 'caught by the app'() {
          given: on(this.bank).charge.answers(async (cents) => assert.ok(cents === 2, 'not two'));
          when: await Promise.allSettled([this.bank.charge(1)]);
          then: noExceptionThrown();
        }
        'thrown on purpose'() {
          given: on(this.bank).charge.throws(new assert.AssertionError({ message: 'of the app' }));
          when: this.bank.charge(1);
          then: thrown(assert.AssertionError);
        }
      }
    });
    assert.deepEqual(lines, ['Condition not satisfied:', 'Condition not satisfied:', 'not two', 'passed']);
  });

  it('a loop of interactions over a list that when: fills', async () => {
    const lines = await firstLines(() => {
      @Spec
      class LoopSpec {
        bank = Mock(Bank);
        amounts = new Set<number>();
        loop() {
          const amounts = [];
          when: amounts.push(1);
          then: for (const cents of amounts) calls(1, this.bank).charge(cents);
        }
        forEach() {
          when: this.amounts.add(1);
          then: this.amounts.forEach((cents) => calls(1, this.bank).charge(cents));
        }
        drained() {
          const queue = [1];
          when: this.bank.charge(queue.pop());
          then: for (const cents of queue) calls(1, this.bank).charge(cents);
        }
      }
    });
    const missed = (list) =>
      `Interactions are declared before the when: runs, so the loop over ${list} missed what was added there. ` +
      'Fill it in given:, or use a captor().';
    assert.deepEqual(lines, [missed('amounts'), missed('this.amounts'), 'passed']);
  });

  it('a subclass that inherits features and lacks @Spec', () => {
    abstract class Contract {
      holds() {
        expect: true;
      }
    }
    abstract class Between extends Contract {}
    class FakeBank extends Bank {}
    assert.equal(new FakeBank().charge(1), 'real');
    assert.throws(
      () => {
        class SqlContract extends Between {}
        return SqlContract;
      },
      {
        message:
          'SqlContract inherits features from Contract but has no @Spec, so they would never run for it. ' +
          'Add @Spec, or make it abstract if it is a base class.',
      },
    );
  });

  it('a constructor that asks for beans', async () => {
    const message = await failure(() => {
      @Spec
      class InjectedSpec {
        constructor(readonly bank: Bank) {}
        @Feature runs() {}
      }
    });
    assert.equal(message, 'InjectedSpec: nothing fills the parameters of its constructor. Use fields with @Autowired.');
  });
});

describe("a double's lifetime", () => {
  it('ends with the try of @Retry that made or attached it', async () => {
    const bank = new Bank();
    const lent = detached.Stub(Bank, (stub) => on(stub).charge.returns('lent'));
    let tries = 0;
    await passes(() => {
      @Spec
      class RetrySpec {
        @Retry
        spies() {
          given: calls(1, Spy(bank)).charge(1);
          on(Spy(Date, { statics: true }))
            .now()
            .returns(5);
          attach(lent);
          expect: bank.charge(1) === 'real' && Date.now() === 5 && lent.charge(1) === 'lent';
          ++tries === 2;
        }
      }
    });
    assert.equal(tries, 2);
  });

  it('does not begin in a feature that has timed out', async () => {
    let wake, late;
    const lines = await firstLines(() => {
      @Spec
      class LateSpec {
        @Timeout(10) @Feature overruns() {
          return (late = new Promise((resolve) => (wake = resolve)).then(() => Spy(Date, { statics: true })));
        }
        @Feature async next() {
          wake();
          await assert.rejects(late, /^Error: Spy\(\) was used by code that an earlier step left running/);
          await sleep(0);
          assert.equal(isMock(Date), false);
        }
      }
    });
    assert.equal(lines[1], 'passed');
  });

  it('is each iteration that uses it, if it was made outside of all', async () => {
    const config = Stub<{ port: number }>((stub) => on(stub).port.returns(80));
    const outcomes = await passes(() => {
      @Spec
      @Where([{ bank: Mock(Bank, (mock) => on(mock).charge(1).returns('row')) }])
      class RowSpec {
        answers({ bank }) {
          expect: bank.charge(1) === 'row';
          config.port === 80;
        }
        counts({ bank }) {
          when: bank.charge(2);
          then: calls(1, bank).charge(2);
        }
      }
    });
    assert.equal(outcomes.length, 2);
  });
});
