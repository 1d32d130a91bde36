import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { _ } from '@specbean/conditions';
import { Mock, atMost, attach, calls, detached, on } from '../src/index.js';
import { Gateway, failure, feature, passes } from './iteration.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

function heap() {
  collect();
  return process.memoryUsage().heapUsed;
}

describe('a million calls', () => {
  it('take bounded memory, and a failure is short and still shows the rare call', async () => {
    let growth;
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(1, gateway).sendTwice('b');
      const before = heap();
      for (let made = 0; made < 1e6; made++) {
        if (made === 5e5) gateway.sendTwice('a');
        gateway.send(made);
      }
      growth = heap() - before;
    });
    assert.ok(growth < 2e6, `the heap grew by ${growth} bytes`);
    assert.ok(message.length < 600, message);
    assert.match(message, /first:\n\n {2}1 × Gateway.sendTwice\('a'\)\n[^]*… and 999993 more$/);
  });

  it('that are too many, and swallowed, give one short failure', async () => {
    const message = await failure(() => {
      const gateway = Mock(Gateway);
      calls(atMost(900_000), gateway).send(_);
      for (let made = 0; made < 1e6; made++) {
        try {
          gateway.send(made);
        } catch {}
      }
    });
    assert.ok(message.length < 600, message);
    assert.match(message, /\(900001 calls\)[^]*send\(900000\) +<--[^]*… and 899993 more$/);
  });
});

describe('an argument', () => {
  feature('that is huge is not walked', () => {
    let visited = 0;
    const watch = {
      getOwnPropertyDescriptor: (items, key) => (visited++, Reflect.getOwnPropertyDescriptor(items, key)),
    };
    Mock(Gateway).send({
      items: new Proxy(
        Array.from({ length: 1e5 }, () => ({ id: 1 })),
        watch,
      ),
    });
    assert.ok(visited > 0 && visited < 50, `${visited} items were visited`);
  });

  it('or response is not kept by a mock after its iteration', async () => {
    const shared = detached.Mock<any>();
    const kept = [];
    const traced = () => {
      const object = {};
      kept.push(new WeakRef(object));
      return object;
    };
    let own;
    await passes(() => {
      attach(shared);
      own = Mock();
      for (const mock of [shared, own]) {
        on(mock).load(traced()).returns(traced());
        mock.load(traced());
        mock.field = traced();
      }
    });
    await new Promise(setImmediate);
    collect();
    assert.deepEqual(
      kept.map((reference) => reference.deref()),
      Array.from({ length: 8 }),
    );
    assert.deepEqual([own.load(), shared.load()], [undefined, undefined]);
  });
});
