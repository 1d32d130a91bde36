// Compiled, never run. A line marked `// error` must fail to compile, and no other may.
import { ConfigService } from '@nestjs/config';
import { expect } from 'expect';
import {
  Mock,
  Spy,
  Stub,
  _,
  atLeast,
  calls,
  captor,
  closeTo,
  containing,
  defaultValue,
  detached,
  instanceOf,
  matching,
  not,
  on,
  rest,
  satisfying,
} from 'specbean';
import type { DataSource, Repository } from 'typeorm';

interface Order {
  id: string;
  cents: number;
  lines: { sku: string }[];
  state: 'new' | 'paid';
}

interface Store {
  readonly port: number;
  label?: string;
  loose: any;
  save(order: Order): Promise<{ id: string }>;
  flush(): Promise<void>;
  close(): void;
  find(id: string): Order | undefined;
  move(from: string, to: string, count: number): boolean;
  page(size?: number, cursor?: string): Order[];
  log(level: number, ...words: string[]): void;
  read(key: string): string;
  read(key: number, fallback: number): number;
  get<T>(key: string, fallback?: T): T;
  each(visit: (order: Order) => void): void;
  warm?(): boolean;
  returns(id: string): number;
  name(): string;
  [Symbol.dispose](): void;
}

abstract class Clock {
  abstract now(): number;
}

class Registry<T> {
  private constructor(private readonly items: T[]) {}
  static open(size: number): Registry<string> {
    return new Registry(Array<string>(size));
  }
  first(): T {
    return this.items[0];
  }
}

class Counter {
  constructor(public start: number) {}
  add(): number {
    return this.start++;
  }
}

// Doubles have the plain type.
const store: Store = Mock<Store>();
const clock: Clock = Stub(Clock, (stub) => on(stub).now().returns(0));
export const made: [Store, Store, Date, Registry<string>, Counter, Counter, Counter, Counter, typeof Counter, Clock] = [
  Stub<Store>((stub) => on(stub).port.returns(1)),
  Mock<Store>({ name: 'store' }, (mock) => calls(1, mock).close()),
  Mock(Date),
  Mock(Registry),
  Spy(Counter, { args: [1] }, (spy) => on(spy).add().returns(1)),
  Spy(new Counter(1), (spy) => on(spy).add().returns(1)),
  Spy(Counter, { global: true }),
  Mock(Counter, { global: true }),
  Spy(Counter, { constructors: true }),
  detached.Mock(Clock, { name: 'clock' }, (mock) => on(mock).now().returns(1)),
];
export const inferred: Store = Mock();
Mock(Clock).later(); // error
Mock(Counter, { nam: 'a' }); // error
Spy(Counter, { args: ['a'] }); // error
Stub(Clock, (stub) => on(stub).now().returns('0')); // error

// Names, arguments and responses.
calls(1, store).save(_).resolves({ id: 'a' }).rejects(new Error());
calls([1, 3], store).flush().resolves();
calls(atLeast(1), store).close().returns();
calls(_, store).find('a').returns(undefined);
on(store).move.answers((from, to, count) => from.length + to.length > count);
on(store).warm().returns(true);
on(store).name().returns('a');
on(store, 'returns')('a').returns(1);
on(store).loose(1).returns(2);
on(store)
  .each(_)
  .answers((visit) => visit(Stub<Order>()));
calls(1, store)[Symbol.dispose]();
on(clock).now().callsReal().returnsDefault();
calls('1', store); // error
on(store).sav(_); // error
on(store, 'sav'); // error
on(store).find(1); // error
on(store).find(); // error
on(store).move(_); // error
on(store).close(_); // error
on(store).find('a').returns('order'); // error
on(store).save(_).returns({ id: 'a' }); // error
on(store).save(_).resolves({ id: 1 }); // error
on(store).save(_).resolves(); // error
on(clock).now().resolves(1); // error
on(clock).now().rejects(new Error()); // error
on(clock).now().returns(); // error
on(clock).now.answers(() => '1'); // error
on(store).find(_).callsReal(1); // error

// Optional and rest parameters, overloads, generics, private constructors.
on(store).page().returns([]);
on(store).page(1, _).returns([]);
on(store).log(1, 'a', _, matching(/b/));
on(store).log(1, ...rest);
on(store).log(1, 'a', ...rest);
on(store)
  .move(...rest)
  .returns(true);
on(store)
  .move('a', ...rest)
  .returns(true);
on(store).page(1, ...rest);
on(store).read('a').returns('b');
on(store).read(1, 2).returns(3);
on(store).read.returns('a', 1);
on(store).get('a', 1).returns(2);
on(Mock<Registry<number>>(Registry)).first().returns(1);
on(store).log(1, 2); // error
on(store).move(1, ...rest); // error
on(store).read('a').returns(1); // error
on(store).read(1, 2).returns('b'); // error
on(Mock<Registry<number>>(Registry)).first().returns('a'); // error

// Generic overloads whose constraints come to `never`.
on(Mock(ConfigService)).get('port').returns(80);
on(Mock(ConfigService)).getOrThrow('port').returns(80);
on(Mock<ConfigService<{ port: number }, true>>()).get('port', 80, { infer: true }).returns(80);
on(Mock<{ pick<T, K extends keyof T>(from: T, key: K): T[K] }>()).pick({ a: 1 }, 'a').returns(1);
on(Mock(ConfigService)).getOrThrow(); // error
on(Mock<ConfigService<{ port: number }, true>>()).get('prot'); // error

// Overloads that take as many arguments as each other.
declare const order: Order;
const orders = Mock<Repository<Order>>();
on(orders).create(_).returns(order);
on(orders).create(_).returns([order]);
on(orders).save(_, { reload: false }).resolves(order);
on(orders)
  .save(containing({ cents: 1 }))
  .resolves(order);
on(orders)
  .save(containing([order]))
  .resolves([order]);
on(orders).save.answers(async (saved) => saved as Order);
on(Mock<DataSource>())
  .transaction(_)
  .answers((work) => work(Stub()));
on(orders).create(order).returns([order]); // error
on(orders).create(_).returns('order'); // error
on(orders).create(_, _); // error
on(orders).save(_, { reload: 'no' }); // error
on(orders).save(containing({ cent: 1 })); // error
on(Mock<(orders: Order[]) => void>())(containing({ cents: 1 })); // error

// Properties, functions, classes and wildcards.
calls(1, store).port;
calls(1, store).port.set(80);
on(store).label.returns('a', undefined);
on(Mock<(text: string) => number>())('a').returns(1);
on(Spy((text: string) => text.length)).returns(1);
on(Registry).open(1).returns(Mock(Registry));
calls(1, Counter).new(1).returns(Mock(Counter));
on(Date).new().returns(new Date(0));
on(Date).new(2020, 1).returns(new Date(0));
calls(0, _);
calls(1, _).send('a').returns(1);
calls(1, store, /sa.*/)('a').returns(1);
calls(_, store).returnsDefault();
defaultValue(Counter, () => new Counter(0));
on(store).port.returns('80'); // error
on(store).port.set('80'); // error
on(store).port(); // error
on(Mock<(text: string) => number>())(1); // error
calls(1, Counter).new('a'); // error

// Matchers keep the argument's type.
const saved = captor<Order>();
on(store).save(saved);
export const cents: number = saved.value.cents;
on(store).find(captor());
on(store).find(captor<string>());
on(store).save(containing({ cents: closeTo(1, 1), state: 'paid', lines: containing([{ sku: _ }]) }));
on(store).save({ id: matching(/a/), cents: not(0), lines: [_, ...rest], state: not('new') });
on(store).save(satisfying((order) => order.cents > 3));
on(store).save(not(containing({ id: instanceOf(String) })));
on(store).move(
  containing('a'),
  not(_),
  satisfying((count) => count > 3),
);
on(store).move(
  satisfying((from) => from.length > 3),
  ...rest,
);
on(store).page(satisfying((size) => size === undefined || size > 3));
on(store).read(
  satisfying((key) => key > 3),
  1,
);
on(store).get(
  'a',
  satisfying((n: number) => n > 3),
);
on(store).get('a', containing({ any: 1 }));
on(store).move(
  expect.any(String),
  'b',
  satisfying((count) => count > 3),
);
on(store).save(containing({ cent: 1 })); // error
on(store).save(containing({ cents: '1' })); // error
on(store).save(satisfying((order) => order.cent > 3)); // error
on(store).find(not(1)); // error
on(store).find(instanceOf(Number)); // error
on(store).find(closeTo(1, 1)); // error
on(store).find(captor<number>()); // error
on(store).move('a', 'b', matching(/1/)); // error
