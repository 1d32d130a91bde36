import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _, printValue, rest } from '@specbean/conditions';
import { Mock, Spy, attach, calls, detached, isMock, on, relayMethods } from '../src/index.js';
import { failure, feature, passes } from './iteration.js';

class Counter {
  static #made = 0;
  #count: number;
  step = 1;
  reset = () => (this.#count = 0);

  constructor(start = 0) {
    this.#count = start;
    Counter.#made++;
  }

  static made() {
    return this.#made;
  }

  static async load() {
    return new Counter(7);
  }

  get count() {
    return this.#count;
  }

  add() {
    return (this.#count += this.step);
  }

  addTwice() {
    this.add();
    return this.add();
  }
}

const shapeOf = (object) => Object.getOwnPropertyDescriptors(object);

describe('a spy', () => {
  feature('runs real methods and getters over #private fields, and sees calls to itself', () => {
    const counter = Spy(Counter, { args: [10] });
    calls(1, counter).addTwice();
    calls(2, counter).add();
    calls(1, counter).count;
    calls(1, counter).reset();
    calls(0, _);
    assert.deepEqual([counter.addTwice(), counter.count, counter.reset()], [12, 12, 0]);
    assert.equal(printValue([counter]), '[Spy(Counter)]');
  });

  it('is the real object, and leaves it as it was', async () => {
    const counter = new Counter();
    const before = shapeOf(counter);
    await passes(() => {
      assert.equal(Spy(counter), counter);
      on(counter).add().returns(-1);
      on(counter).step.returns(5);
      assert.deepEqual([counter.addTwice(), counter.step, isMock(counter)], [-1, 5, true]);
    });
    assert.deepEqual(shapeOf(counter), before);
    assert.deepEqual([counter.add(), isMock(counter)], [1, false]);
  });

  it('counts uses of a field once that is named, and keeps what was written', async () => {
    const counter: Counter & { tag?: string } = new Counter();
    await passes(() => {
      calls(1, Spy(counter)).step.set(3);
      calls(1, counter).step;
      calls(1, counter).tag.set('a');
      counter.step = 3;
      counter.tag = 'a';
      assert.equal(counter.add(), 3);
    });
    assert.deepEqual([counter.step, counter.tag], [3, 'a']);
  });

  feature('takes a method that the object lacks, such as an abstract one', () => {
    abstract class Shape {
      abstract area(): number;
      twice() {
        return 2 * this.area();
      }
    }
    const shape = Spy(Shape);
    calls(1, shape).area().returns(3);
    assert.equal(shape.twice(), 6);
  });

  feature('leaves a constructor in the old style working', () => {
    function Point(x) {
      this.x = x;
    }
    const module = Spy({ Point });
    calls(1, module).Point(1);
    const point = new module.Point(1);
    assert.deepEqual([point.x, point instanceof Point, point instanceof module.Point], [1, true, true]);
  });

  it('on globalThis sees global functions, and is undone', async () => {
    const real = structuredClone;
    await passes(() => {
      calls(1, Spy(globalThis)).structuredClone(1).returns(2);
      assert.equal(structuredClone(1), 2);
    });
    assert.equal(structuredClone, real);
  });

  feature('wraps a function', () => {
    const double = Spy((n: number) => n * 2);
    calls(1, double)(1).returns(0);
    calls(1, double)(2).callsReal(5);
    assert.deepEqual([double(1), double(2), double(3), double.length], [0, 10, 6, 1]);
  });

  it('that is detached works while attached, also through a method bound earlier', async () => {
    const counter = detached.Spy(Counter, (spy) => on(spy).add().returns(-1));
    const add = counter.add.bind(counter);
    await passes(() => {
      attach(counter);
      assert.equal(add(), -1);
    });
    assert.equal(add(), 1);
  });

  feature('refuses what it would not see', async () => {
    const counter = Spy(Counter);
    assert.throws(() => (on(counter).step as any)(), {
      message:
        'Cannot intercept Counter.step: it is a property of the real object, and no method. Name it without an argument list.',
    });
    assert.throws(() => Spy(counter), {
      message: 'Spy(Counter) is a spy already. Declare the interactions on it as it is.',
    });
    const namespace = await import('node:path');
    assert.throws(() => Spy(namespace), {
      message:
        'Cannot intercept an ES module: its exports cannot be replaced. Inject the function, or spy on an object that it exports.',
    });
  });

  it('on fs does not see the reading of sources for its own failure', async () => {
    const message = await failure(() => {
      calls(0, Spy(fs, { name: 'fs' }));
      fs.existsSync('absent');
    });
    assert.match(
      message,
      /calls\(0, Spy\(fs, { name: 'fs' }\)\) +\(1 call\)[^]*:\n\n {2}1 × fs.existsSync\('absent'\).*$/,
    );
  });
});

describe('a global double', () => {
  it('sees old and new instances, and is undone', async () => {
    const before = shapeOf(Counter.prototype);
    const old = new Counter(10);
    await passes(() => {
      const anyCounter = Spy(Counter, { global: true });
      calls(3, anyCounter).add();
      on(anyCounter).count.returns(-1);
      assert.deepEqual([old.add(), new Counter().addTwice(), old.count], [11, 2, -1]);
    });
    assert.deepEqual(shapeOf(Counter.prototype), before);
  });

  feature('that is a mock gives default answers', () => {
    Mock(Counter, { global: true });
    assert.deepEqual([new Counter().add(), new Counter().count], [undefined, undefined]);
  });

  feature('sees instances that were patched before it', () => {
    const [relayed, spied] = [new Counter(), Spy(Counter)];
    relayMethods(relayed);
    const anyCounter = Spy(Counter, { global: true });
    calls(2, anyCounter).add();
    calls(1, anyCounter).count;
    assert.deepEqual([relayed.add(), spied.add(), spied.count], [1, 1, 1]);
  });

  it('for statics is the class, and is undone', async () => {
    const before = shapeOf(Counter);
    await passes(() => {
      Spy(Counter, { statics: true });
      calls(2, Counter).made().returns(-1).callsReal();
      assert.deepEqual([Counter.made(), Counter.made() > 0], [-1, true]);
    });
    await passes(async () => {
      Mock(Counter, { statics: true });
      assert.equal(await Counter.load().then((value) => value), undefined);
    });
    assert.deepEqual(shapeOf(Counter), before);
    assert.equal(isMock(Counter), false);
  });

  it('for the constructor of a global is undone', async () => {
    const real = Date;
    await passes(() => {
      Spy(Date, { statics: true, constructors: true });
      const epoch = new Date(0);
      on(Date).now().returns(5);
      calls(1, Date).new().returns(epoch);
      class Later extends Date {}
      assert.deepEqual([new Date(), Date.now(), new Date(7).getTime()], [epoch, 5, 7]);
      assert.ok(epoch instanceof Date && new Later() instanceof Later);
    });
    assert.equal(Date, real);
  });

  it('for the constructor of a global that Node loads lazily is undone', async () => {
    const real = AbortController;
    await passes(() => {
      calls(1, Spy(AbortController, { constructors: true })).new();
      assert.ok(new AbortController() instanceof real);
    });
    assert.equal(AbortController, real);
  });

  it('for the constructor of a CommonJS export runs no constructor, and is undone', async () => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'specbean-'));
    try {
      fs.writeFileSync(
        join(folder, 'client.cjs'),
        'exports.Client = class Client { constructor() { throw 1; } ping() {} };',
      );
      const client = createRequire(join(folder, 'app.cjs'))('./client.cjs');
      const { Client } = client;
      await passes(() => {
        Mock(Client, { constructors: true });
        assert.equal(printValue(new client.Client()), 'Mock(new Client())');
        calls(1, Client).new('url');
        calls(1, Mock<any>(Client, { global: true })).ping();
        new client.Client('url').ping();
      });
      assert.equal(client.Client, Client);
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });

  feature('for a constructor takes the holder that is named', () => {
    const registry = { Counter };
    const counter = Mock(Counter);
    on(Spy(Counter, { constructors: registry }))
      .new(...rest)
      .returns(counter);
    assert.equal(new registry.Counter(3), counter);
  });

  const refusals: [() => unknown, string][] = [
    [
      () => on(Spy(Counter, { global: true })).reset(),
      'Counter.reset: it is not on the prototype, and the fields of each instance are out of reach. Spy on the instance.',
    ],
    [
      () => Spy(Counter, { constructors: true }),
      'new Counter(): no global and no CommonJS export holds it in a writable property, and the exports of an ES module cannot be replaced. Name the object through which the app reaches the class, { constructors: holder }, or inject a factory.',
    ],
    [() => on(Spy(Counter, { statics: true })).new(), 'Counter.new: it was not asked for. Add { constructors: true }.'],
    [
      () => on(Spy(Counter, { constructors: { Counter } })).made(),
      'Counter.made: it was not asked for. Add { statics: true }.',
    ],
    [() => Spy(Array, { global: true }), 'all instances of Array: specbean itself runs on it.'],
    [() => Spy(Object, { statics: true }), 'Object: specbean itself runs on it.'],
    [
      () => [Spy(Counter, { global: true }), Mock(Counter, { global: true })],
      'all instances of Counter: the class has a global double already. Use that one.',
    ],
  ];
  for (const [attempt, reason] of refusals) {
    feature(`cannot intercept ${reason}`, () => assert.throws(attempt, { message: `Cannot intercept ${reason}` }));
  }
});
