import 'reflect-metadata';
import assert from 'node:assert/strict';
import { printValue, rest } from '@specbean/conditions';
import { Observable, lastValueFrom, toArray } from 'rxjs';
import {
  Mock,
  Stub,
  createDouble,
  defaultValue,
  isMock,
  on,
  useTypeLookup,
  type TypeDescription,
} from '../src/index.js';
import { feature } from './iteration.js';

const Decorated = (..._target) => {};

class Money {
  @Decorated cents(): number {
    return 1;
  }
}

class Shop {
  @Decorated title: string;
  @Decorated label(): string {
    return 'real';
  }
  @Decorated isOpen(): boolean {
    return true;
  }
  @Decorated items(): string[] {
    return ['real'];
  }
  @Decorated prices(): Map<string, number> {
    return undefined;
  }
  @Decorated close(): void {}
  @Decorated named(): Shop {
    return undefined;
  }
  @Decorated total(): Money {
    return undefined;
  }
  @Decorated changes(): Observable<string> {
    return undefined;
  }
  @Decorated save(): Promise<string> {
    return undefined;
  }
  async load() {}
}

describe('a stub, by decorator metadata,', () => {
  feature('gives empty values, fresh each time', () => {
    const shop = Stub(Shop);
    shop.items().push('left over');
    const answers = [shop.title, shop.label(), shop.isOpen(), shop.items(), shop.prices(), shop.close()];
    assert.deepEqual(answers, ['', '', false, [], new Map(), undefined]);
  });

  feature('gives itself for a builder, and one stub for an object', () => {
    const shop = Stub(Shop);
    assert.equal(shop.named(), shop);
    assert.ok(shop.total() instanceof Money);
    assert.equal(shop.total().cents(), 0);
    on(shop.total()).cents().returns(5);
    assert.equal(shop.total().cents(), 5);
    assert.equal(printValue(shop.total()), 'Stub(Shop.total())');
  });

  feature('gives promises, and observables that complete', async () => {
    const shop = Stub(Shop);
    assert.ok(shop.save() instanceof Promise && shop.load() instanceof Promise);
    assert.deepEqual(await lastValueFrom(shop.changes().pipe(toArray())), []);
  });

  feature("gives a user's default value while that is defined", () => {
    const free = new Money();
    const undo = [defaultValue(Money, () => free), defaultValue(String, () => 'text')];
    assert.deepEqual([Stub(Shop).total() === free, Stub(Shop).label()], [true, 'text']);
    undo.forEach((step) => step());
    assert.deepEqual([isMock(Stub(Shop).total()), Stub(Shop).label()], [true, '']);
  });

  feature('lends its answers to a mock that asks', async () => {
    const shop = Mock(Shop);
    on(shop).items().returnsDefault();
    assert.deepEqual(
      [shop.items(), shop.label(), Mock(Shop, { defaultResponse: 'empty' }).label()],
      [[], undefined, ''],
    );
    assert.equal(await shop.save().then((value) => value), undefined);
  });
});

describe('a stub of which no type is known', () => {
  feature('gives a dummy that can be called, read, awaited and iterated', async () => {
    const stub = Stub<any>({ name: 'db' });
    const rows = await stub.select('a').where('b').options.limit(1)();
    assert.deepEqual([[...rows], Number(rows), printValue(rows)], [[], 0, 'Stub(db.select())']);
    assert.ok(isMock(stub.pool.client.query()));
    assert.deepEqual([[...stub.tables], String(stub.url)], [[], 'Stub(db.url)']);
  });
});

describe('a stub, by a type look-up,', () => {
  let queries, members, unplug;
  beforeEach(() => {
    queries = [];
    const answer = (query) => {
      queries.push(query);
      return [members[`${query.refs ?? ''}${String(query.member)}`] ?? []].flat();
    };
    unplug = useTypeLookup({ members: answer, classOf: () => undefined, declares: () => false });
  });
  afterEach(() => unplug());
  const method = (type: TypeDescription) => ({ overloads: [{ returns: type }] });
  const answerTo = (type: TypeDescription) => {
    members = { get: method(type) };
    return Stub<any>().get();
  };

  const cases: [TypeDescription, unknown][] = [
    [{ kind: 'bigint' }, 0n],
    [{ kind: 'null' }, null],
    [{ kind: 'undefined' }, undefined],
    [{ kind: 'set' }, new Set()],
    [{ kind: 'record' }, {}],
    [{ kind: 'date' }, new Date(0)],
    [{ kind: 'buffer' }, Buffer.alloc(0)],
    [{ kind: 'literal', name: 'Colour', value: 'red' }, 'red'],
    [{ kind: 'tuple', of: [{ kind: 'string' }, { kind: 'number' }] }, ['', 0]],
  ];
  for (const [type, value] of cases) {
    feature(`gives ${printValue(value)} for ${type.kind}`, () => assert.deepEqual(answerTo(type), value));
  }

  feature('gives promises, iterators and observables', async () => {
    assert.deepEqual(await answerTo({ kind: 'promise', of: { kind: 'array' } }).then((value) => value), []);
    assert.deepEqual([...answerTo({ kind: 'iterator' })], []);
    assert.equal((await answerTo({ kind: 'asyncIterator' }).next()).done, true);
    assert.deepEqual(await lastValueFrom(answerTo({ kind: 'observable' }).pipe(toArray())), []);
  });

  feature('follows objects by their handle, and knows properties', () => {
    members = {
      owner: { value: { kind: 'object', refs: ['User.'] }, overloads: [] },
      'User.name': { value: { kind: 'string' }, overloads: [] },
    };
    assert.equal(Stub<any>().owner.name, '');
  });

  feature('takes what all consumers of a bean agree on, and nothing else', () => {
    const answerOf = (...types: TypeDescription[]) => {
      members = { get: types.map(method) };
      return Stub<any>().get();
    };
    assert.equal(answerOf({ kind: 'string', name: 'Id' }, { kind: 'unknown' }, { kind: 'string' }), '');
    assert.ok(isMock(answerOf({ kind: 'string' }, { kind: 'number' })));
    assert.ok(isMock(answerOf({ kind: 'literal', value: 1 }, { kind: 'literal', value: 2 })));
  });

  feature("gives a user's default value by the type's name", () => {
    const undo = defaultValue('UserId', () => 'u-0');
    assert.equal(answerTo({ kind: 'string', name: 'UserId' }), 'u-0');
    undo();
  });

  feature('asks only for an unstubbed use, once, and says where the stub was made', () => {
    members = { count: method({ kind: 'number' }) };
    const stub = Stub<{ find(): string; count(): number }>();
    on(stub)
      .find(...rest)
      .returns('a');
    stub.find();
    Mock(Shop).label();
    assert.equal(queries.length, 0);
    stub.count();
    const asked = queries.length;
    assert.deepEqual([stub.count(), queries.length], [0, asked]);
    assert.match(queries[0].createdAt.file, /stubs\.test\.ts$/);
  });

  feature('passes on where a bean is injected', () => {
    members = {};
    const injectedAt = [{ owner: Shop, member: 0 }];
    (createDouble({ kind: 'stub', name: 'MAIL', injectedAt: () => injectedAt }) as any).send();
    assert.deepEqual(queries[0].injectedAt(), injectedAt);
  });

  feature('settles whether a bare name is a method, whatever the use looks like', () => {
    members = { parse: method({ kind: 'number' }) };
    const mock = Mock<{ parse(text: string): number }>();
    on(mock).parse.returns(1);
    assert.deepEqual(['a'].map(mock.parse), [1]);
  });
});
