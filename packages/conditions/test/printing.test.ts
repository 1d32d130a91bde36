import assert from 'node:assert/strict';
import fc from 'fast-check';
import { printLines, printValue } from '../src/index.js';

class User {
  name = 'ann';
}

function cycle() {
  const node: any = {};
  return Object.assign(node, { self: node });
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

describe('printValue', () => {
  const cases: [unknown, string][] = [
    [["it's\n", -0, 1n, Symbol('s'), null], `["it's\\n", -0, 1n, Symbol(s), null]`],
    [{ a: [], 'b c': {}, [Symbol('d')]: User }, "{ a: [], 'b c': {}, [Symbol(d)]: [class User] }"],
    [new User(), "User { name: 'ann' }"],
    [[new Map([[1, new Set([2])]]), Buffer.from([1, 2])], '[Map { 1 => Set { 2 } }, Buffer [1, 2]]'],
    [[new Date(NaN), /a/g, Promise.resolve(), new URL('file:///a')], "[Invalid Date, /a/g, Promise, URL('file:///a')]"],
    [new TypeError('bad', { cause: 1 }), "TypeError('bad') { cause: 1 }"],
    [cycle(), '{ self: [Circular] }'],
    [
      {
        get broken() {
          throw new Error('run');
        },
      },
      '{ broken: [Getter] }',
    ],
    [[revoked()], '[[unprintable]]'],
    [[[[[[1]]]]], '[[[[[Array]]]]]'],
  ];
  for (const [value, text] of cases) it(`prints ${text}`, () => assert.equal(printValue(value), text));

  it('counts what it leaves out of a million items', () => {
    assert.equal(
      printValue(
        Array.from({ length: 1e6 }, () => 7),
        40,
      ),
      '[7, 7, 7, 7, … 999996 more]',
    );
  });

  it('keeps any value to one line of the given length', () => {
    const values = fc.anything({
      withMap: true,
      withSet: true,
      withDate: true,
      withBigInt: true,
      withTypedArray: true,
      withBoxedValues: true,
      withNullPrototype: true,
      stringUnit: 'binary',
    });
    const fits = fc.property(values, (value) =>
      assert.match(printValue(value, 60), /^(?!.*unprintable)[^\n\r]{1,60}$/),
    );
    fc.assert(fits, { seed: 5, numRuns: 500 });
  });
});

describe('printLines', () => {
  it('gives an entry a line, with keys in order', () => {
    const lines = ['{', '  a: User {', "    name: 'ann',", '  },', '  b: [', '    1,', '    [],', '  ],', '}'];
    assert.equal(printLines({ b: [1, []], a: new User() }), lines.join('\n'));
  });

  it('is bounded, also for a graph that fans out', () => {
    let graph = {};
    for (let level = 0; level < 50; level++) graph = { a: graph, b: graph, c: graph };
    assert.ok(printLines(graph, 100).split('\n').length < 250);
    assert.equal(printLines(Array.from({ length: 1e6 }), 2), '[\n  undefined,\n  undefined,\n  … 999998 more,\n]');
  });
});
