import assert from 'node:assert/strict';
import { _, captor, containing, instanceOf, not, rest, satisfying } from '@specbean/conditions';
import { Mock, Spy, Stub, atLeast, atMost, calls, isInteraction, on, type Cardinality } from '../src/index.js';
import { Gateway, failure, feature, passes } from './iteration.js';

describe('cardinalities', () => {
  const cases: [string, Cardinality, number[]][] = [
    ['2', 2, [2]],
    ['0', 0, [0]],
    ['[1, 3]', [1, 3], [1, 2, 3]],
    ['[2, _]', [2, _], [2, 3, 4]],
    ['atLeast(3)', atLeast(3), [3, 4]],
    ['atMost(1)', atMost(1), [0, 1]],
    ['_', _, [0, 1, 2, 3, 4]],
  ];
  for (const [title, cardinality, allowed] of cases) {
    it(`${title} allows ${allowed.join(', ')} calls`, async () => {
      const passed = [];
      for (const count of [0, 1, 2, 3, 4]) {
        await passes(() => {
          const gateway = Mock(Gateway);
          calls(cardinality, gateway).send();
          for (let made = 0; made < count; made++) gateway.send();
        }).then(
          () => passed.push(count),
          (error) => assert.equal(error.name, count < allowed[0] ? 'TooFewCallsError' : 'TooManyCallsError'),
        );
      }
      assert.deepEqual(passed, allowed);
    });
  }
});

describe('targets and members', () => {
  feature('a mock alone stands for any of its members', () => {
    const gateway = Mock(Gateway);
    calls(3, gateway);
    gateway.send('a');
    gateway.close();
    gateway.port;
  });

  feature('_ stands for any mock or spy, but counts no stub', () => {
    calls(2, _).send('a');
    for (const each of [Mock(Gateway), Stub(Gateway), Spy({ send(_text) {} })]) each.send('a');
  });

  it('calls(0, _) refuses whatever was not declared before it', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(1, gateway).send('a');
      calls(0, _);
      gateway.send('a');
      gateway.close();
    });
    assert.match(message, /^Too many calls for:\n\n {2}calls\(0, _\) [^]*Gateway\.close\(\) +<--/);
  });

  feature('a pattern must fit the whole name', () => {
    const gateway = Mock(Gateway);
    calls(2, gateway, /se.*/g)('a').returns('ok');
    calls(0, gateway, /los/);
    assert.deepEqual([gateway.send('a'), gateway.sendTwice('a'), gateway.send('b')], ['ok', 'ok', undefined]);
    gateway.close();
  });

  feature('a member that is called like a response is picked by name', () => {
    const shop = Mock<{ returns(id: number): string }>();
    on(shop, 'returns')(7).returns('kettle');
    assert.equal(shop.returns(7), 'kettle');
  });

  feature('a method with no argument list takes any arguments', () => {
    const gateway = Mock(Gateway);
    calls(2, gateway).send.returns('ok');
    assert.deepEqual([gateway.send(), gateway.send(1, 2)], ['ok', 'ok']);
  });

  feature('reads and writes of an accessor or a field are told apart', () => {
    const gateway = Mock(Gateway);
    assert.deepEqual([gateway.port, gateway.currency], [undefined, undefined]);
    calls(1, gateway).port.returns(80);
    calls(1, gateway).port.set(8080);
    on(gateway).currency.returns('USD');
    gateway.port = 8080;
    assert.deepEqual([gateway.port, gateway.currency], [80, 'USD']);
  });

  feature('a bare name of an interface works for a property and for a method', () => {
    const server = Mock<{ port: number; name: string; send(text: string): string; stop(): string }>();
    calls(1, server).port.returns(80);
    calls(1, server).send.returns('ok');
    on(server).name.returns('main');
    on(server).stop.returns('stopped');
    assert.equal(server.port, 80);
    assert.equal(server.send('a'), 'ok');
    assert.equal(server.name, 'main');
    const { stop } = server;
    assert.equal(stop(), 'stopped');
  });

  feature('a bare name works when it is read by a computed key', () => {
    const config = Mock<any>();
    on(config).port.returns(80);
    on(config).load.returns('loaded');
    const read = (key) => config[key];
    const call = (key) => config[key]();
    const results = ['port', 'load'].map((key, index) => (index === 0 ? read : call)(key));
    assert.deepEqual(results, [80, 'loaded']);
  });

  feature('what is written to a mock is read back, unless the read is stubbed', () => {
    const socket = Mock<{ onmessage: () => string; state: number }>();
    socket.onmessage = () => 'heard';
    socket.state = 1;
    on(socket).state.returns(2);
    assert.equal(socket.onmessage(), 'heard');
    assert.equal(socket.state, 2);
  });

  feature('symbol methods are mocked', () => {
    const visit = Symbol('visit');
    const list = Mock<Iterable<number> & Disposable & { [visit](depth: number): string }>();
    on(list)
      [Symbol.iterator]()
      .answers(() => [1, 2].values());
    calls(1, list)[Symbol.dispose]();
    calls(1, list)[visit](2).returns('deep');
    assert.deepEqual([...list, list[visit](2)], [1, 2, 'deep']);
    list[Symbol.dispose]();
  });

  feature('functions are mocked, also through call, apply and bind', () => {
    const parse = Mock<(text: string) => number>();
    calls(4, parse)('a').returns(1);
    on(parse).returns(-1);
    const results = [parse('a'), parse.call(null, 'a'), parse.apply(null, ['a']), parse.bind(null, 'a')(), parse('b')];
    assert.deepEqual(results, [1, 1, 1, 1, -1]);
  });

  feature('any name is a method, and the same one each time', () => {
    const filter = Mock<{ catch(error: Error): void }>();
    calls(1, filter).catch(_);
    assert.equal(filter.catch, filter.catch);
    filter.catch(new Error('x'));
  });

  feature('a link of the chain can be kept and used again', () => {
    const gateway = Mock(Gateway);
    const { send } = on(gateway);
    send('a').returns('first');
    send('b').returns('second');
    assert.deepEqual([gateway.send('a'), gateway.send('b'), gateway.send('c')], ['first', 'second', undefined]);
  });

  feature('every link is recognised as an interaction', () => {
    const gateway = Mock(Gateway);
    const links = [on(gateway), on(gateway).send, on(gateway).send(1), on(gateway).send.returns('a'), calls(0, _)];
    assert.deepEqual(links.map(isInteraction), [true, true, true, true, true]);
    assert.deepEqual([gateway, Mock(), () => {}, {}, null].map(isInteraction), [false, false, false, false, false]);
  });
});

describe('arguments', () => {
  const cases: [string, unknown[], unknown[], boolean][] = [
    ['equal structures', [{ a: [1] }], [{ a: [1] }], true],
    ['other structures', [{ a: [1] }], [{ a: [2] }], false],
    ['one too many', ['a'], ['a', 'b'], false],
    ['one too few', ['a', 'b'], ['a'], false],
    ['undefined for one left out', ['a'], ['a', undefined], true],
    ['one left out for undefined', ['a', undefined], ['a'], true],
    ['_ and undefined', [_], [undefined], true],
    ['_ and none', [_], [], false],
    ['rest and none', ['a', ...rest], ['a'], true],
    ['rest and many', ['a', ...rest], ['a', 1, 2], true],
    ['rest and a wrong start', ['a', ...rest], ['b', 1], false],
    ['not', [not('a')], ['a'], false],
    ['nested matchers', [containing({ id: instanceOf(String) })], [{ id: 'x', more: 1 }], true],
  ];
  for (const [title, expected, actual, fits] of cases) {
    feature(`${title}: ${fits ? 'a match' : 'no match'}`, () => {
      const gateway = Mock(Gateway);
      on(gateway)
        .send(...expected)
        .returns('ok');
      assert.equal(gateway.send(...actual), fits ? 'ok' : undefined);
    });
  }

  feature('are matched when the call is made', () => {
    const gateway = Mock(Gateway);
    calls(1, gateway).send({ state: 'new' });
    const order = { state: 'new' };
    gateway.send(order);
    order.state = 'paid';
  });

  feature('a captor keeps only what its interaction accepts', () => {
    const gateway = Mock(Gateway);
    const text = captor();
    calls(2, gateway).send({ text }, 'kept');
    on(gateway).send(...rest);
    for (const each of ['a', 'b', 'c', 'd']) gateway.send({ text: each }, each === 'a' ? 'other' : 'kept');
    assert.deepEqual([text.values, text.value], [['b', 'c'], 'c']);
  });

  it('a predicate that crashes fails the feature, even if the app swallows the error', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(0, gateway).send(satisfying((order: { id: number }) => order.id > 0));
      assert.throws(() => gateway.send(null));
    });
    assert.equal(
      message,
      'calls(0, gateway).send(satisfying((order: { id: number }) => order.id > 0)) at PLACE ' +
        "could not match a call's arguments: Cannot read properties of null (reading 'id')",
    );
  });
});

describe('responses', () => {
  feature('an unstubbed mock gives undefined, as a promise from an async method', async () => {
    const gateway = Mock(Gateway);
    assert.equal(gateway.send(), undefined);
    assert.equal(await gateway.charge({}).then((value) => value), undefined);
  });

  feature('they chain, and the last repeats', () => {
    const gateway = Mock(Gateway);
    const error = new Error('down');
    on(gateway)
      .send(_)
      .returns('a', 'b')
      .throws(error)
      .answers((text) => `${Number(text)}!`);
    assert.deepEqual([gateway.send(1), gateway.send(2)], ['a', 'b']);
    assert.throws(() => gateway.send(3), error);
    assert.deepEqual([gateway.send(4), gateway.send(5)], ['4!', '5!']);
  });

  feature('promises are made at the call, so an unused rejection is no unhandled one', async () => {
    const gateway = Mock(Gateway);
    const error = new Error('declined');
    on(gateway).charge(_).resolves('ch_1').rejects(error).rejects(new Error('never used'));
    assert.equal(await gateway.charge({}), 'ch_1');
    await assert.rejects(gateway.charge({}), error);
  });

  feature('callsReal makes a partial mock', () => {
    const gateway = Mock(Gateway);
    on(gateway).sendTwice(_).callsReal().callsReal('other');
    on(gateway).send.answers(String);
    assert.deepEqual([gateway.sendTwice('a'), gateway.sendTwice('a')], ['aa', 'otherother']);
  });

  it('callsReal with nothing real fails the feature', async () => {
    const message = await failure(() => {
      const clock = Mock<{ now(): number }>({ name: 'clock' });
      on(clock).now().callsReal();
      assert.throws(() => clock.now());
    });
    assert.equal(
      message,
      'on(clock).now() cannot answer: Mock(clock) has no real now to call. Use a Spy, or give a response.',
    );
  });

  feature('the first interaction that is not used up wins', () => {
    const gateway = Mock(Gateway);
    calls(1, gateway).send(_).returns('first');
    on(gateway).send(_).returns('second');
    on(gateway).send(_).returns('never');
    assert.deepEqual([gateway.send(1), gateway.send(1), gateway.send(1)], ['first', 'second', 'second']);
  });

  feature('a default response answers what has no response', () => {
    const gateway = Mock(Gateway, {
      defaultResponse: ({ member, args }) => `${String(member)} ${args.map(String).join()}`,
    });
    calls(1, gateway).send(1, 2);
    assert.deepEqual([gateway.send(1, 2), gateway.sendTwice('a')], ['send 1,2', 'sendTwice a']);
  });

  feature('a last argument declares interactions at creation', () => {
    const gateway = Stub(Gateway, (stub) => on(stub).send().returns('ok'));
    const clock = Mock<{ now(): number }>((mock) => calls(1, mock).now().returns(7));
    assert.deepEqual([gateway.send(), clock.now()], ['ok', 7]);
  });
});
