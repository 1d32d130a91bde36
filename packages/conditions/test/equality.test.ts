import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import {
  _,
  captor,
  closeTo,
  containing,
  describeDifference,
  findDifference,
  instanceOf,
  isEqual,
  matching,
  not,
  printValue,
  rest,
  satisfying,
} from '../src/index.js';

class Point {
  constructor(readonly x: number) {}
}
class Pixel {
  constructor(readonly x: number) {}
}
class Money {
  readonly #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
class Secret {
  readonly #text;
  constructor(text) {
    this.#text = text;
  }
  reveal() {
    return this.#text;
  }
}

class Balance {
  readonly #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get isZero() {
    return this.#cents === 0;
  }
}

function ring(id) {
  const node: any = { id, members: new Set() };
  node.next = { back: node };
  node.members.add(node);
  return node;
}

const symbol = Symbol('key');

const coded = (message) => Object.assign(new Error(message), { code: 28 });

describe('isEqual', () => {
  const kinds: [string, (n: number) => unknown][] = [
    ['dates', (n) => new Date(n)],
    ['regular expressions', (n) => new RegExp('a', n === 1 ? 'g' : 'i')],
    [
      'maps',
      (n) =>
        new Map<unknown, unknown>([
          ['a', 1],
          [{ id: 1 }, [n]],
        ]),
    ],
    ['sets', (n) => new Set([1, { n }])],
    ['buffers', (n) => Buffer.from([n])],
    ['array buffers', (n) => new Uint8Array([n]).buffer],
    ['errors by message', (n) => new Error(`${n}`)],
    ['errors by cause', (n) => new Error('a', { cause: n })],
    ['errors by field', (n) => Object.assign(new Error('a'), { code: n })],
    ['URLs', (n) => new URL(`file:///${n}`)],
    ['search parameters', (n) => new URLSearchParams({ n: `${n}` })],
    ['boxed values', (n) => Object(n)],
    ['symbol keys', (n) => ({ [symbol]: n })],
    ['instances', (n) => new Point(n)],
    ['private state behind getters', (n) => new Money(n)],
    ['cycles', ring],
  ];
  for (const [title, make] of kinds) {
    it(`knows ${title}`, () => assert.deepEqual([isEqual(make(1), make(1)), isEqual(make(1), make(2))], [true, false]));
  }

  const pairs: [string, unknown, unknown, boolean][] = [
    ['NaN and NaN', NaN, NaN, true],
    ['0 and -0', 0, -0, true],
    ['null and undefined', null, undefined, false],
    ['an instance and a literal', new Point(1), { x: 1 }, true],
    ['instances of two classes', new Point(1), new Pixel(1), false],
    ['errors of two classes', new Error('a'), new TypeError('a'), false],
    ['an undefined field and none', { a: undefined }, {}, false],
    ['an array and an object', [], {}, false],
    ['two promises', Promise.resolve(1), Promise.resolve(1), false],
    ['two weak maps', new WeakMap(), new WeakMap(), false],
    ['two functions', () => {}, () => {}, false],
    ['hidden state', new Secret('a'), new Secret('b'), false],
    ['state that the getters show only in part', new Balance(1), new Balance(2), false],
    ['hidden state and a literal', new Money(1), {}, false],
    ['sets in another order', new Set([[1], [2]]), new Set([[2], [1]]), true],
    ['sets with one item twice', new Set([[1], [1]]), new Set([[1], [2]]), false],
    ['a set and matchers that compete', new Set([[1], [2]]), new Set([_, [1]]), true],
    [
      'values of two realms',
      runInNewContext('({ a: [new Date(1), new Map([[1, /a/]]), new Error("e")] })'),
      { a: [new Date(1), new Map([[1, /a/]]), new Error('e')] },
      true,
    ],
  ];
  for (const [title, one, other, same] of pairs) {
    it(`${same ? 'equates' : 'tells apart'} ${title}`, () =>
      assert.deepEqual([isEqual(one, other), isEqual(other, one)], [same, same]));
  }

  it('agrees with Node on generated data', () => {
    const values = [fc.constantFrom(1, 'a', null, NaN, undefined)];
    const data = fc.anything({ values, key: fc.constantFrom('a', 'b'), maxKeys: 2, withMap: true, withSet: true });
    const agree = fc.property(fc.clone(data, 2), data, ([one, twin], other) => {
      assert.ok(isEqual(one, twin));
      assert.equal(isEqual(one, other), isDeepStrictEqual(one, other));
    });
    fc.assert(agree, { seed: 5, numRuns: 2000 });
  });
});

describe('a difference', () => {
  const cases: [unknown, unknown, string][] = [
    [{ items: [{ 'unit price': 1 }] }, { items: [{ 'unit price': 2 }] }, ".items[0]['unit price']: expected 2, got 1"],
    [{}, { id: 1 }, '.id: missing, expected 1'],
    [{ id: 1 }, {}, '.id: not expected, got 1'],
    [() => {}, () => {}, 'expected [Function], got another that prints the same'],
    [new Secret(1), new Secret(1), 'another Secret; its state is hidden, so it equals only itself'],
    [
      `${'-'.repeat(300)}a`,
      `${'-'.repeat(300)}b`,
      `from character 280, expected '${'-'.repeat(20)}b', got '${'-'.repeat(20)}a'`,
    ],
  ];
  for (const [actual, expected, text] of cases) {
    it(`reads ${text}`, () => assert.equal(describeDifference(findDifference(actual, expected)), text));
  }
});

describe('a matcher', () => {
  const cases: [unknown, string, unknown[], unknown[]][] = [
    [[_], '[_]', [[1], [undefined]], [[], [1, 2]]],
    [[1, ...rest], '[1, ...rest]', [[1], [1, 2, 3]], [[], [2, 1]]],
    [not({ a: _ }), 'not({ a: _ })', [1, { b: 1 }], [{ a: 1 }]],
    [instanceOf(String), 'instanceOf(String)', ['', Object('a')], [1, null]],
    [instanceOf(Object), 'instanceOf(Object)', [{}, []], [1, null]],
    [instanceOf(Point), 'instanceOf(Point)', [new Point(1)], [new Pixel(1)]],
    [satisfying((n: number) => n > 3), 'satisfying((n) => n > 3)', [4], [3]],
    [satisfying((user: any) => user.id), 'satisfying((user) => user.id)', [{ id: 1 }], [{}]],
    [
      containing({ cents: 1 }),
      'containing({ cents: 1 })',
      [{ cents: 1, b: 2 }, new Money(1)],
      [{}, { cents: 2 }, null],
    ],
    [containing({ a: { b: 1 } }), 'containing({ a: { b: 1 } })', [{ a: { b: 1 } }], [{ a: { b: 1, c: 2 } }]],
    [containing({ a: _ }), 'containing({ a: _ })', [{ a: undefined }], [{}]],
    [containing([1, 1]), 'containing([1, 1])', [[1, 2, 1]], [[1, 2], '11']],
    [
      containing(new Map([[1, _]])),
      'containing(Map { 1 => _ })',
      [
        new Map([
          [2, 2],
          [1, 1],
        ]),
      ],
      [new Map()],
    ],
    [containing(new Date(0)), 'containing(1970-01-01T00:00:00.000Z)', [new Date(0)], [new Date(1), {}]],
    [satisfying((all: number[]) => all.filter(Boolean)), 'satisfying((all) => all.filter(Boolean))', [[1]], [[0]]],
    [containing(coded('full')), `containing(${printValue(coded('full'))})`, [coded('full')], [coded('gone')]],
    [containing('ell'), "containing('ell')", ['hello'], ['help', ['ell']]],
    [matching(/^a/g), 'matching(/^a/g)', ['ab', 'ab'], ['ba', ['a']]],
    [closeTo(1, 0.1), 'closeTo(1, 0.1)', [0.9, 1.1], [1.2, NaN, '1']],
  ];
  for (const [matcher, printed, fitting, others] of cases) {
    it(`${printed} prints so, and takes only what fits`, () => {
      assert.equal(printValue(matcher), printed);
      assert.deepEqual(
        [...fitting, ...others].filter((value) => isEqual(value, matcher)),
        fitting,
      );
    });
  }

  it('captor keeps a value only if all else fits', () => {
    const id = captor();
    isEqual({ id: 1, ok: false }, { id, ok: true });
    assert.throws(() => id.value, { message: 'The captor has no value: no call has matched its interaction yet.' });
    isEqual(
      new Set([
        { id: 2, ok: false },
        { id: 3, ok: true },
      ]),
      containing([{ id, ok: true }]),
    );
    assert.deepEqual(id.values, [3]);
  });

  it('satisfying takes a block of assertions, but none that checks nothing, and no promise', () => {
    const positive = satisfying((n: number) => {
      assert.ok(n > 0);
    });
    assert.deepEqual([isEqual(1, positive), isEqual(-1, positive)], [true, false]);
    assert.throws(
      () =>
        isEqual(
          1,
          satisfying((n: number) => {
            n > 3;
          }),
        ),
      {
        message:
          'satisfying((n) => { n > 3; }) returns nothing and asserts nothing. Return the result, or run the spec with the transform.',
      },
    );
    assert.throws(
      () =>
        isEqual(
          1,
          satisfying(async () => false),
        ),
      {
        message:
          'satisfying(async () => false) gave a promise. Arguments are matched at the call, so it cannot be async.',
      },
    );
  });

  it('refuses bad input', () => {
    assert.throws(() => matching('a' as never), { message: "matching() needs a regular expression, but got 'a'." });
    assert.throws(() => closeTo(1, undefined), {
      message: 'closeTo() needs a distance of 0 or more, but got undefined.',
    });
    assert.throws(() => containing(null), {
      message: 'containing() needs an object, an array or a string, but got null.',
    });
    assert.throws(() => instanceOf(undefined), { message: 'instanceOf() needs a class, but got undefined.' });
    assert.throws(() => isEqual([1, 2], [...rest, 2]), {
      message: '...rest must come last in a list of arguments or in an array.',
    });
  });
});

describe('isEqual, on private fields that a compiler has lowered', () => {
  const READS = {
    tsc: '__classPrivateFieldGet(this, _cents, "f")',
    'tsc with tslib': '(0, tslib_1.__classPrivateFieldGet)(this, _cents, "f")',
    esbuild: '__privateGet(this, _cents)',
    swc: '_class_private_field_get(this, _cents)',
    'swc with @swc/helpers': '_class_private_field_get._(this, _cents)',
  };
  for (const [compiler, read] of Object.entries(READS)) {
    it(`sees those of ${compiler}`, () => {
      const [Shown, Hidden] = runInThisContext(`(() => {
        const _cents = new WeakMap(), get = (self, field) => field.get(self);
        const __classPrivateFieldGet = get, __privateGet = get, tslib_1 = { __classPrivateFieldGet: get };
        const _class_private_field_get = Object.assign(get, { _: get });
        return [
          class { constructor(n) { _cents.set(this, n); } get cents() { return ${read}; } },
          class { constructor(n) { _cents.set(this, n); } get isZero() { return ${read} === 0; } },
        ];
      })()`);
      const verdicts = [isEqual(new Shown(1), new Shown(1)), isEqual(new Shown(1), new Shown(2))];
      assert.deepEqual([...verdicts, isEqual(new Hidden(1), new Hidden(2))], [true, false, false]);
    });
  }
});
