import assert from 'node:assert/strict';
import { _, isEqual } from '@specbean/conditions';
import {
  Mock,
  Stub,
  attach,
  calls,
  createDouble,
  currentSession,
  describeMock,
  detach,
  detached,
  isMock,
  on,
  openSession,
  receive,
  standFor,
} from '../src/index.js';
import { Gateway, failure, feature, passes } from './iteration.js';

const namesOf = (errors) => errors.map(({ name }) => name);

describe('a session', () => {
  it('is current until closed, and then the one before it is', () => {
    const outer = openSession();
    const inner = openSession();
    assert.equal(currentSession(), inner);
    inner.close();
    assert.deepEqual(inner.close(), []);
    assert.equal(currentSession(), outer);
    outer.close();
    assert.equal(currentSession(), undefined);
  });

  it('answers after verification, and reports at the end what happened since', () => {
    const session = openSession();
    const gateway = Mock(Gateway);
    on(gateway).send().returns('ok');
    calls(0, gateway).close();
    session.verify();
    assert.equal(gateway.send(), 'ok');
    assert.throws(() => gateway.close());
    calls(1, gateway).port;
    assert.deepEqual(namesOf(session.close()), ['TooManyCallsError', 'TooFewCallsError']);
  });

  it('reports nothing twice', () => {
    const session = openSession();
    calls(1, Mock(Gateway)).close();
    assert.throws(() => session.verify(), { name: 'TooFewCallsError' });
    assert.deepEqual(session.close(), []);
  });

  it('reports only errors thrown at calls if it was never verified', () => {
    const session = openSession();
    const gateway = Mock(Gateway);
    calls(1, gateway).send();
    calls(0, gateway).close();
    assert.throws(() => gateway.close());
    assert.deepEqual(namesOf(session.close()), ['TooManyCallsError']);
  });

  it('leaves its mocks inert', async () => {
    let gateway;
    await passes(() => {
      gateway = Mock(Gateway);
      on(gateway).send().returns('ok');
    });
    await passes(() => {
      calls(0, _);
      assert.equal(gateway.send(), undefined);
      assert.equal(describeMock(gateway).hasInteractions, false);
      assert.throws(() => on(gateway), {
        message:
          'Mock(Gateway) belongs to an iteration that has ended. Make a new one for each iteration, or keep it in a @Shared field.',
      });
      assert.throws(() => attach(gateway), {
        message:
          'Mock(Gateway) belongs to the iteration that made it, and cannot be attached to another. Make it with detached.Mock, detached.Stub or detached.Spy.',
      });
    });
  });
});

describe('a scope', () => {
  feature('comes before outer interactions, and is gone when left', (session) => {
    const gateway = Mock(Gateway);
    on(gateway).send().returns('outer');
    session.enterScope();
    calls(1, gateway).send().returns('inner');
    assert.equal(gateway.send(), 'inner');
    session.leaveScope();
    assert.equal(gateway.send(), 'outer');
  });

  it('does not pass a call too many on to an outer stub', async () => {
    const message = await failure((session) => {
      const gateway = Mock(Gateway);
      on(gateway).send().returns('outer');
      session.enterScope();
      calls(0, gateway).send();
      gateway.send();
    });
    assert.match(message, /^Too many calls/);
  });

  feature('is verified when left, and not when abandoned', (session) => {
    const gateway = Mock(Gateway);
    gateway.close();
    session.enterScope();
    calls(1, gateway).send();
    assert.throws(() => session.leaveScope(), /Unmatched calls: none$/);
    session.enterScope();
    calls(1, gateway).send();
    session.abandonScope();
  });

  feature('does not take away what a mock made inside it was created with', (session) => {
    session.enterScope();
    const gateway = Stub(Gateway, (stub) => on(stub).send().returns('ok'));
    session.leaveScope();
    assert.equal(gateway.send(), 'ok');
  });
});

describe('a detached mock', () => {
  it('has the interactions of its creation afresh in each iteration, and none in between', async () => {
    const gateway = Mock(Gateway, (mock) => calls(2, mock).send().returns('a', 'b'));
    assert.deepEqual(describeMock(gateway), {
      kind: 'mock',
      name: 'Gateway',
      type: Gateway,
      detached: true,
      hasInteractions: true,
    });
    for (let round = 0; round < 2; round++) {
      assert.equal(gateway.send(), undefined);
      await passes(() => {
        attach(gateway);
        attach(gateway);
        assert.deepEqual([gateway.send(), gateway.send()], ['a', 'b']);
      });
    }
    assert.match(await failure(() => attach(gateway)), /^Too few calls/);
  });

  it('takes along the doubles made in its callback', async () => {
    const shop = Stub<{ gateway(): Gateway }>((stub) => {
      const gateway = Stub(Gateway);
      on(gateway).send().returns('ok');
      on(stub).gateway().returns(gateway);
    });
    await passes(() => {
      attach(shop);
      assert.equal(shop.gateway().send(), 'ok');
    });
  });

  it('takes no calls once detached, but what it was to get is still verified', async () => {
    const message = await failure(() => {
      const gateway = detached.Mock(Gateway);
      attach(gateway);
      calls(1, gateway).send().returns('ok');
      detach(gateway);
      assert.equal(gateway.send(), undefined);
    });
    assert.match(message, /^Too few calls[^]*Unmatched calls: none$/);
  });

  it('refuses interactions while it is not attached', async () => {
    const gateway = detached.Mock(Gateway);
    const mend =
      'Declare it in setup() or a feature, or where the mock is made: Mock(Class, (mock) => on(mock).method().returns(value)). ' +
      'A plain test is an iteration where its block calls useContext() or useMocks().';
    assert.throws(() => on(gateway), {
      message: `An interaction on Mock(Gateway) was declared outside an iteration. ${mend}`,
    });
    assert.throws(() => calls(0, _), { message: `An interaction was declared outside an iteration. ${mend}` });
    assert.throws(() => attach(gateway), {
      message: 'Mock(Gateway) cannot be attached, since no iteration is running. Attach it in setup() or a feature.',
    });
    await passes(() => {
      assert.throws(() => on(gateway), {
        message:
          'Mock(Gateway) is not attached to this iteration. Call attach() on it, or keep it in an @AutoAttach field.',
      });
    });
  });
});

describe('doubles for beans', () => {
  const access = (kind, key, real = () => 'real') => ({ kind, key, args: [], self: {}, real });

  feature('one spy fronts many real objects', () => {
    const spy = createDouble({ kind: 'spy', type: Gateway, name: 'gateway' }) as Gateway;
    calls(3, spy).send().callsReal().returns('stubbed').callsReal();
    const answers = ['a', 'b', 'c'].map((each) =>
      receive(
        spy,
        access('call', 'send', () => each),
      ),
    );
    assert.deepEqual(answers, ['a', 'stubbed', 'c']);
    assert.equal(receive(spy, access('get', 'port')), 'real');
  });

  feature('a received read gives a value and never a method', () => {
    const mock = createDouble({ kind: 'mock', name: 'config' }) as { url: string };
    assert.equal(receive(mock, access('get', 'url')), undefined);
    on(mock).url.returns('sqlite:');
    assert.equal(receive(mock, access('get', 'url')), 'sqlite:');
  });

  feature('a stand-in counts as what it stands for, until that is undone', () => {
    const gateway = Mock(Gateway);
    const [near, far] = [{}, {}] as Gateway[];
    const undo = standFor(near, () => gateway);
    standFor(far, () => near);
    calls(1, far).send(near);
    gateway.send(gateway);
    assert.deepEqual([isMock(far), isEqual(far, gateway), isEqual(far, {})], [true, true, false]);
    undo();
    assert.deepEqual([isMock(far), isEqual(far, gateway)], [false, false]);
  });

  feature('a mock is known among others and when frozen, and a proxy is no mock and is asked nothing', () => {
    const [first, frozen, last] = [Mock(Gateway), Object.freeze(Mock(Gateway)), Mock(Gateway)];
    const asked: unknown[] = [];
    const lazy = new Proxy(first, new Proxy({}, { get: (_handler, trap) => void asked.push(trap) }));
    assert.deepEqual([first, frozen, last, lazy].map(isMock), [true, true, true, false]);
    assert.deepEqual(asked, []);
  });

  feature('new Mock() makes a mock too', () => {
    assert.deepEqual([Reflect.construct(Mock, [Gateway]), Reflect.construct(Stub, [])].map(isMock), [true, true]);
  });

  it('describeMock touches nothing of another value', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    assert.deepEqual([proxy, null, 1].map(describeMock), [undefined, undefined, undefined]);
  });
});
