import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { Reflector } from '@nestjs/core';
import { Subject, lastValueFrom, toArray } from 'rxjs';
import { Feature, Mock, Shared, Spec, Spy, Stub, calls, defaultValue, isMock, on } from 'specbean';
import { Money as OtherMoney, twins } from './other.js';
import { Box, Money, Names, Store, audit, type Kinds, type Overloaded, type Repo, type User } from './shop.js';

/** Here the call says nothing of the type. */
const stubOf = <T>(type: Function & { prototype: T }): any => Stub(type);

@Spec
class DeclaredTypesSpec {
  repo: Repo<User> = Stub();
  box: Box<number> = Stub(Box);
  @Shared kinds: Kinds = Stub();

  @Feature 'knows a shared stub, whose initialiser the transform moves'() {
    assert.equal(this.kinds.text(), '');
  }

  @Feature 'finds the call although a library formats stack traces without source maps'() {
    const format = Error.prepareStackTrace;
    Error.prepareStackTrace = (error, frames) => [error, ...frames].map(String).join('\n    at ');
    try {
      assert.equal(Stub<Kinds>().flag(), false);
    } finally {
      Error.prepareStackTrace = format;
    }
  }

  @Feature 'gives the empty value of each kind of type'() {
    const it = Stub<Kinds>();
    assert.deepEqual(
      [it.text(), it.flag(), it.big(), it.ten(), it.nothing(), it.nullable()],
      ['', false, 0n, 10n, undefined, null],
    );
    assert.deepEqual(
      [it.size(), it.level(), it.status(), it.inline(), it.id(), it.path()],
      ['s', 3, 'open', 'z', '', '/users/0'],
    );
    assert.deepEqual([it.pair(), it.map(), it.set(), it.record()], [['', 0], new Map(), new Set(), {}]);
    assert.deepEqual([it.date(), it.bytes(), it.guard(), [...it.lines()]], [new Date(0), Buffer.alloc(0), false, []]);
    assert.deepEqual([it.parser()('1'), it.echo('a'), it[audit](), isMock(it.anything())], [0, '', [], true]);
    assert.deepEqual([it.enabled, it.callback(), it.optional?.()], [false, 0, '']);
    assert.deepEqual([it.tagName, it.client('/'), it.client.timeout, [...it.rows()]], ['', 0, 0, []]);
    assert.ok(it.failure() instanceof Error);
  }

  @Feature async 'gives promises and streams'() {
    const it = Stub<Kinds>();
    for await (const page of it.pages()) assert.fail(page);
    assert.deepEqual(await lastValueFrom(it.changes().pipe(toArray())), []);
    assert.equal(await it.thenable().then((value) => value), 0);
    assert.ok(it[Symbol.asyncDispose]() instanceof Promise);
  }

  @Feature async 'takes the type of the field, with its type arguments'() {
    assert.deepEqual([await this.repo.findAll(), await this.repo.find(1), this.box.take()], [[], undefined, 0]);
  }

  @Feature async 'nests stubs for objects'() {
    const user = this.repo.first();
    assert.deepEqual([user.name, user.age, user.nickname, user.tags, user.address.city], ['', 0, undefined, [], '']);
    assert.equal(typeof user, 'object');
    on(user).name.returns('Ann');
    assert.equal(this.repo.first().name, 'Ann');
    const total = await Stub<Kinds>().total();
    assert.deepEqual([total instanceof Money, total.cents, total.format()], [true, 0, '']);
  }

  @Feature async 'knows inherited, inferred, abstract and static members'() {
    for (const names of [Stub(Names), stubOf(Names)]) {
      assert.deepEqual([await names.read(), names.count(), names.open], ['', 0, false]);
      assert.ok(names.where() === names && names.base() === names);
    }
    assert.equal(await Stub<Store<number>>(Store).read(), 0);
    assert.equal(stubOf(Store).open, false);
    Stub(Names, { statics: true });
    assert.equal(Names.create(), 0);
  }

  @Feature 'knows the classes of packages and of Node'() {
    assert.deepEqual([Stub(Subject).observed, stubOf(Subject).observed], [false, false]);
    assert.deepEqual(stubOf(Reflector).getAll('key', []), []);
    assert.deepEqual([Stub(EventEmitter).listenerCount('a'), Stub(URL).href], [0, '']);
  }

  @Feature 'tells classes of one name apart'() {
    assert.deepEqual(
      [Money, OtherMoney].map((type) => stubOf(type).format()),
      ['', 0],
    );
    assert.deepEqual(
      twins().map((type) => stubOf(type).value()),
      ['', false],
    );
  }

  @Feature 'tells calls on one line apart, also in a condition'() {
    const both = [Stub<{ get(): string }>(), Stub<{ get(): number }>()];
    assert.deepEqual(
      both.map((each) => each.get()),
      ['', 0],
    );
  }

  'reads a type in a block'() {
    expect: Stub<{ get(): string }>().get() + Stub<{ get(): number }>().get() === '0';
  }

  @Feature async 'picks the overload by the arguments, and does not guess'() {
    const it = Stub<Overloaded>();
    assert.deepEqual(
      [it.get(), it.get('port'), it.get('host'), it.get(['a']), it.get(1)],
      [[], 0, '', new Map(), false],
    );
    assert.ok(isMock(await it.load({ ids: [] }).then((value) => value)));
  }

  @Feature 'stubs a function type'() {
    assert.deepEqual(Stub<(id: number) => string[]>()(1), []);
  }

  @Feature async "gives a user's default for that class alone, or by name"() {
    const free = new Money();
    const undo = [defaultValue(OtherMoney, () => new OtherMoney()), defaultValue('UserId', () => 'u-0')];
    assert.ok(isMock(await Stub<Kinds>().total()));
    undo.push(
      defaultValue(Money, () => free),
      defaultValue('Size', () => 'l'),
    );
    const it = Stub<Kinds>();
    assert.deepEqual([(await it.total()) === free, it.id(), it.size(), it.text()], [true, 'u-0', 'l', '']);
    for (const step of undo) step();
  }

  @Feature async 'gives a promise of nothing from a mock, and nothing for its properties'() {
    const [repo, store, kinds] = [Mock<Repo<User>>(), Mock(Store), Mock<Kinds>()];
    calls(1, repo).save;
    const promises = [repo.findAll(), repo.save(this.repo.first()), store.read(), Mock<() => Promise<1>>()()];
    assert.ok(promises.every((each) => each instanceof Promise));
    assert.deepEqual(await Promise.all(promises), [undefined, undefined, undefined, undefined]);
    assert.deepEqual([repo.first(), store.open, kinds.enabled], [undefined, undefined, undefined]);
  }

  @Feature 'lends its answers to mocks and spies'() {
    const [mock, spy] = [Mock(Names), Spy(new Names())];
    on(mock).count().returnsDefault();
    on(spy).count().returnsDefault();
    assert.deepEqual([mock.count(), spy.count(), Mock<Kinds>({ defaultResponse: 'empty' }).text()], [0, 0, '']);
  }

  @Feature 'knows a method that is passed on uncalled'() {
    const mock = Mock<Kinds>();
    on(mock).text.returns('a');
    assert.deepEqual([1].map(mock.text), ['a']);
  }

  @Feature 'gives a dummy where the type is open'() {
    const make = <T>(): T => Stub<T>();
    assert.ok(isMock(make<Kinds>().text()));
  }
}
