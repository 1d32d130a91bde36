import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { format, inspect } from 'node:util';
import { _, containing, isEqual, isMatcher, printLines, printValue } from '@specbean/conditions';
import { MetadataScanner } from '@nestjs/core';
import * as chai from 'chai';
import { expect } from 'expect';
import { isObservable } from 'rxjs';
import sinon from 'sinon';
import { Mock, Stub, calls, on } from '../src/index.js';
import { Gateway, feature } from './iteration.js';

class Inventory {
  toJSON() {}
  toString() {}
  inspect() {}
  *[Symbol.iterator]() {}
}

const makers: [string, () => any][] = [
  ['Mock(Gateway)', () => Mock(Gateway)],
  ['Mock(Inventory)', () => Mock(Inventory)],
  ['Mock(Error)', () => Mock(Error)],
  ['Mock(Map)', () => Mock(Map)],
  ['Mock(Date)', () => Mock(Date)],
  ['Mock(clock)', () => Mock({ name: 'clock' })],
  ['Stub(Gateway)', () => Stub(Gateway)],
  ['Stub', () => Stub()],
];

for (const [label, make] of makers) {
  describe(`${label}, with no call recorded,`, () => {
    const unrecorded = (title, body) =>
      feature(title, () => {
        calls(0, _);
        return body(make(), make());
      });

    unrecorded('prints as its name', (mock) => {
      const texts = [
        format(mock),
        format('%s', mock),
        inspect(mock),
        String(mock),
        `${mock}`,
        printValue(mock),
        printLines(mock),
      ];
      assert.deepEqual(
        texts,
        texts.map(() => label),
      );
      assert.equal(JSON.stringify({ mock }), `{"mock":"${label}"}`);
    });

    unrecorded('spreads to nothing', (mock) => assert.deepEqual({ ...mock }, {}));

    unrecorded('resolves to itself', async (mock) => {
      assert.equal(await mock, mock);
      assert.equal(await (async () => mock)(), mock);
    });

    unrecorded('is no iterator, matcher or observable', (mock) => {
      const found = [
        mock[Symbol.iterator],
        mock[Symbol.asyncIterator],
        isMatcher(mock),
        isObservable(mock),
        'then' in mock,
      ];
      assert.deepEqual(found, [undefined, undefined, false, false, false]);
    });

    unrecorded('equals only itself', (mock, other) => {
      assert.deepEqual([isEqual([mock], [mock]), isEqual([mock], [other]), isEqual({}, mock)], [true, false, false]);
    });

    unrecorded('equals only itself in node:assert', (mock, other) => {
      assert.deepEqual([mock], [mock]);
      assert.throws(() => assert.deepEqual([mock], [other]), assert.AssertionError);
    });

    unrecorded('equals only itself in chai', (mock, other) => {
      chai.expect([mock]).to.deep.equal([mock]);
      assert.throws(() => chai.expect([mock]).to.deep.equal([other]), chai.AssertionError);
    });

    unrecorded('equals only itself in jest', (mock, other) => {
      expect([mock]).toStrictEqual([mock]);
      expect([mock]).not.toEqual([other]);
      expect(mock).not.toStrictEqual({});
    });

    unrecorded('can be frozen', (mock) => assert.equal(inspect(Object.freeze(mock)), label));
  });
}

describe('a mock', () => {
  feature('is an instance of its class', () => {
    assert.ok(Mock(Gateway) instanceof Gateway);
    assert.equal(Mock(Gateway).constructor, Gateway);
  });

  feature('survives a scan of its prototype, and has no lifecycle hook that its class lacks', () => {
    calls(0, _);
    const gateway = Mock(Gateway);
    const names = new MetadataScanner().getAllMethodNames(Object.getPrototypeOf(gateway));
    assert.deepEqual(
      names.map((name) => Reflect.getMetadataKeys(gateway[name])),
      [[], [], [], []],
    );
    assert.equal(gateway['onModuleInit'], undefined);
  });

  feature('records a probed member once an interaction names it', () => {
    const mock = Mock<{ toJSON(): string; toString(): string; onModuleInit(): void }>();
    calls(1, mock).toJSON.returns('json');
    calls(1, mock).toString().returns('text');
    calls(1, _).onModuleInit();
    assert.deepEqual([JSON.stringify(mock), String(mock)], ['"json"', 'text']);
    mock.onModuleInit();
  });

  feature('serves as a listener', () => {
    const listener = Mock<(n: number) => void>();
    calls(1, listener)(7);
    new EventEmitter().on('tick', listener).emit('tick', 7);
  });
});

describe("other libraries' matchers", () => {
  const cases: [string, unknown, string][] = [
    ['jest', expect.any(Number), 'Any<Number>'],
    ['sinon', sinon.match.number, 'sinon.match.typeOf("number")'],
  ];
  for (const [library, matcher, printed] of cases) {
    feature(`those of ${library} work as arguments, at any depth`, () => {
      const gateway = Mock(Gateway);
      on(gateway).send(matcher).returns('top');
      on(gateway)
        .send(containing({ ids: [matcher] }))
        .returns('nested');
      const answers = [1, 'a', { ids: [1] }, { ids: ['a'] }].map((each) => gateway.send(each));
      assert.deepEqual(answers, ['top', undefined, 'nested', undefined]);
      assert.equal(printValue(matcher), printed);
    });
  }

  it("ours nest in jest's", () => {
    const matcher = expect.objectContaining({ user: containing({ id: 1 }) });
    assert.deepEqual(
      [{ user: { id: 1, n: 2 } }, { user: { id: 2 } }].map((each) => isEqual(each, matcher)),
      [true, false],
    );
    assert.equal(printValue(matcher), 'ObjectContaining({ user: containing({ id: 1 }) })');
  });
});
