import assert from 'node:assert/strict';
import { runInThisContext } from 'node:vm';
import { _, containing, rest, satisfying } from '@specbean/conditions';
import { Mock, Spy, Stub, atLeast, atMost, calls, isInteractionError, nameMock, on } from '../src/index.js';
import { Gateway, anonymous, failure, feature, passes } from './iteration.js';

const text = (...lines) => lines.join('\n');

describe('too few calls', () => {
  it('shows the interaction as written, and the other calls, nearest first, with what differs', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway, { name: 'gateway' });
      const backup = Mock(Gateway, { name: 'backup' });
      const cents = 4200;
      calls(1, gateway)
        // The comment is left out.
        .send('eu', containing({ cents }))
        .returns(':)');
      gateway.close();
      backup.send('eu', { cents });
      gateway.send('us');
      gateway.send('eu', { cents: 4100 });
      gateway.send('eu', { cents: 4100 });
    });
    assert.equal(
      message,
      text(
        'Too few calls for:',
        '',
        "  calls(1, gateway).send('eu', containing({ cents })).returns(':)')   (0 calls)",
        '    at PLACE',
        '',
        'Unmatched calls, nearest first:',
        '',
        "  2 × gateway.send('eu', { cents: 4100 })",
        '      argument 2 at .cents: expected 4200, got 4100',
        "  1 × gateway.send('us')",
        "      argument 1: expected 'eu', got 'us'",
        '      argument 2: missing, expected containing({ cents: 4200 })',
        "  1 × backup.send('eu', { cents: 4200 })",
        '      on another mock',
        '  1 × gateway.close()',
      ),
    );
  });

  it('gives the line of the declaration, in the message and as the stack', async () => {
    let line;
    const error = await passes(() => {
      line = Number(/:(\d+):\d+\)?$/m.exec(new Error().stack)[1]) + 1;
      calls(1, Mock(Gateway)).close();
    }).catch((thrown) => thrown);
    assert.ok(isInteractionError(error));
    assert.equal(isInteractionError(new Error('other')), false);
    assert.match(error.message, new RegExp(`at packages.mock.test.failures.test.ts:${line}\n\nUnmatched calls: none$`));
    assert.match(error.stack, new RegExp(`^TooFewCallsError: [^]*failures.test.ts:${line}:\\d+\\)?$`));
  });

  it('puts the interaction together where there is no source', async () => {
    const declare = runInThisContext('(calls, mock, _) => calls([2, 3], mock).send({ a: 1 }, _)', 'evaluated.js');
    const message = await failure(() => declare(calls, Mock(Gateway), _));
    assert.equal(
      message,
      'Too few calls for:\n\n  calls([2, 3], Gateway).send({ a: 1 }, _)   (0 calls)\n    at evaluated.js:1\n\nUnmatched calls: none',
    );
  });

  it('reports an argument as it was at the call', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(1, gateway).send({ state: 'paid' });
      const order = { state: 'new' };
      gateway.send(order);
      order.state = 'paid';
    });
    assert.equal(
      message.split('first:\n\n')[1],
      "  1 × Gateway.send({ state: 'new' })\n      argument 1 at .state: expected 'paid', got 'new'",
    );
  });

  it('explains a call that came too early, and one that another interaction took', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      nameMock(gateway, 'gateway');
      nameMock(gateway, 'second');
      gateway.send('a');
      on(gateway).send(_).returns('ok');
      calls(1, gateway).send('a');
      gateway.send('a');
    });
    assert.equal(
      message.split('first:\n\n')[1],
      text(
        "  1 × gateway.send('a')",
        '      made before the interaction was declared: declare it first',
        "  1 × gateway.send('a')",
        '      taken by on(gateway).send(_), which is tried first',
      ),
    );
  });

  it('shows the assertion that failed in a predicate', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      // Not inline, or the transform would rewrite it for a runtime that this test does not load.
      const isOne = (n) => {
        assert.ok(n === 1, 'not one');
      };
      calls(1, gateway).send(satisfying(isOne));
      gateway.send(2);
    });
    assert.equal(message.split('first:\n\n')[1], '  1 × Gateway.send(2)\n      argument 1: not one');
  });

  it("sees a spy's data field that an interaction on any mock names, whichever came first", async () => {
    await passes(() => {
      const early = Spy({ port: 1, close() {} });
      calls(2, _).port.returns(2);
      const late = Spy({ port: 1 });
      assert.deepEqual([early.port, late.port, 'port' in Spy({})], [2, 2, false]);
    });
  });

  it('reports every unmet interaction', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(atLeast(2), gateway).port.set(80);
      calls(1, gateway, /cl(ose)/);
      gateway.port = 80;
    });
    assert.deepEqual(message.match(/^ {2}calls.*/gm), [
      '  calls(atLeast(2), gateway).port.set(80)   (1 call)',
      '  calls(1, gateway, /cl(ose)/)   (0 calls)',
    ]);
  });
});

describe('too many calls', () => {
  it('throws at the call, groups the calls and marks the trigger, and fails even if swallowed', async () => {
    let thrown;
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(atMost(3), gateway).send(_);
      try {
        for (const each of ['a', 'b', 'b', 'a']) gateway.send(each);
      } catch (error) {
        thrown = error;
      }
    });
    assert.equal(
      message,
      text(
        'Too many calls for:',
        '',
        '  calls(atMost(3), gateway).send(_)   (4 calls)',
        '    at PLACE',
        '',
        'Matching calls, latest first:',
        '',
        "  2 × Gateway.send('a')   <-- this call was one too many",
        "  2 × Gateway.send('b')",
      ),
    );
    assert.equal(anonymous(thrown.message), message);
    assert.match(thrown.stack.split(thrown.message)[1], /^\n +at .*failures\.test\.ts/);
  });
});

describe('a wrong order', () => {
  it('shows what came before', async () => {
    const message = await failure((session) => {
      const gateway = Mock(Gateway);
      session.enterScope();
      calls(2, gateway).send(_);
      session.addBarrier();
      calls(1, gateway).close();
      gateway.send('a');
      gateway.close();
      assert.throws(() => gateway.send('b'), { name: 'WrongOrderError' });
      session.leaveScope();
    });
    assert.equal(
      message,
      text(
        'Wrong order of calls for:',
        '',
        '  calls(2, gateway).send(_)   (2 calls)',
        '    at PLACE',
        '',
        "The call Gateway.send('b') came after one that a later then: block expects:",
        '',
        '  calls(1, gateway).close()   (1 call)',
        '    at PLACE',
        '',
        'Calls before it, latest first:',
        '',
        '  1 × Gateway.close()',
        "  1 × Gateway.send('a')",
      ),
    );
  });
});

describe('a then: interaction that hides a stub', () => {
  it('is noted, also after the session has closed', async () => {
    let ended;
    await passes((session) => {
      const gateway = Mock(Gateway);
      on(gateway).send('a').returns('ok');
      session.enterScope();
      calls(2, gateway).send(_);
      gateway.send('b');
      assert.deepEqual(session.notes(), []);
      assert.equal(gateway.send('a'), undefined);
      session.leaveScope();
      ended = session;
    });
    assert.deepEqual(ended.notes().map(anonymous), [
      "calls(2, gateway).send(_) at PLACE took a call that on(Gateway).send('a') would have answered. " +
        'An interaction in then: or in a plain test comes first, and this one has no response, so the default answer was given. ' +
        'Put the response on it, as in calls(1, mock).method().returns(value).',
    ]);
  });
});

describe('misuse', () => {
  const COUNT = 'Give a whole number of 0 or more, [min, max], atLeast(n), atMost(n) or _ as its first argument.';
  const MAKE =
    'Make one with Mock(), Stub() or Spy() in this iteration, and name the method after the brackets: on(mock).method().';
  const untyped = (value): any => value;
  const cases: [() => unknown, string][] = [
    [
      () => calls(1, Stub(Gateway)),
      'Stub(Gateway) is a stub, and the calls of a stub cannot be counted. Make it a Mock, or use on() to give it a response.',
    ],
    [() => on({ a: 1 }), `on() needs a mock, stub or spy, but got { a: 1 }. ${MAKE}`],
    [() => calls(1, undefined), `calls() needs a mock, stub or spy, but got undefined. ${MAKE}`],
    [
      () => on(Gateway),
      'on() needs a mock, stub or spy, but got [class Gateway]. For its static methods, call Spy(Gateway, { statics: true }) in this iteration first.',
    ],
    [() => calls([3, 1], _), 'No number of calls lies in [3, 1]. Put the smaller first: [1, 3].'],
    [() => calls(-1, _), `calls() cannot expect -1 calls. ${COUNT}`],
    [() => calls(1.5, _), `calls() cannot expect 1.5 calls. ${COUNT}`],
    [() => calls(untyped(Mock()), 1), `calls() cannot expect Mock calls. ${COUNT}`],
    [() => atLeast(NaN), 'atLeast(NaN) is no number of calls. Give a whole number of 0 or more.'],
    [() => on(Mock(Gateway), untyped({})), 'A member is picked by its name or by a regular expression, not by {}.'],
    [
      () => on(Mock(Gateway)).send.answers(untyped('a')),
      "answers() needs a function, but got 'a'. For a value use returns().",
    ],
    [
      () => on(Mock(Gateway)).send.returns(_),
      "returns() cannot give _. For a stub's empty value use returnsDefault().",
    ],
    [() => calls(0, Mock(Gateway)).send(rest), 'rest stands for further arguments only if it is spread: ...rest.'],
    [() => untyped(on(Mock(Gateway)).send).throws(), "throws() needs the error: throws(new Error('…'))."],
    [
      () => untyped(on(Mock(Gateway)).send).thenReturn('a'),
      'on(Gateway).send has no "thenReturn". What can follow is a list of arguments, set(value), or a response: returns, resolves, throws, rejects, answers, callsReal, returnsDefault.',
    ],
    [
      () => Mock(undefined),
      'Mock() needs a class, or none as in Mock<Interface>(), but got undefined. If that is an imported class, look for an import cycle.',
    ],
    [
      () => Mock(untyped(new Date(0))),
      'Mock() got 1970-01-01T00:00:00.000Z in place of its options. To watch a real object, use Spy(object).',
    ],
    [
      () => Stub(Gateway, untyped({ nam: 'a' })),
      'Stub() has no option "nam". Its options are name, defaultResponse, global, statics, constructors.',
    ],
    [
      () => Mock(untyped(async function load() {})),
      'Mock() got [Function load] in place of a callback that declares interactions, which takes the mock and is not async. To stand in for a function, write Mock<typeof fn>().',
    ],
    [() => Mock({ global: true }), 'Mock() needs a class for the options global, statics, constructors and args.'],
    [() => Spy(untyped(3)), 'Spy() needs an object, a class or a function, but got 3.'],
    [() => Spy(Mock(Gateway)), 'Mock(Gateway) is a mock already. Declare the interactions on it as it is.'],
    [
      () => Spy(Object.freeze({ a: 1 })),
      'Cannot intercept { a: 1 }: it is frozen, and a spy patches its object in place. Use a Mock or a Stub.',
    ],
  ];
  for (const [misuse, message] of cases) feature(message, () => assert.throws(misuse, { message }));
});
