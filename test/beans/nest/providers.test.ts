import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Controller, Get, Inject, Injectable, Module, Optional, Scope, forwardRef } from '@nestjs/common';
import { ContextIdFactory, INQUIRER, LazyModuleLoader, REQUEST } from '@nestjs/core';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import { Interval, ScheduleModule } from '@nestjs/schedule';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, calls, on } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { passes, run } from '../../support/embedded.js';

@Injectable()
class Rates {
  rate(): string {
    return 'real';
  }
}

const get = async (app, user = '') => (await request(app.getHttpServer()).get('/').set('user', user).expect(200)).text;

for (const swap of ['boot', 'live'] as const) {
  describe(`Nest's providers, ${swap}`, () => {
    it('replaces a token in every module, or in the one named', async () => {
      @Injectable()
      class Shop {
        constructor(public rates: Rates) {}
      }
      @Injectable()
      class Bank {
        constructor(public rates: Rates) {}
      }
      @Module({ providers: [Rates, Shop] })
      class ShopModule {}
      @Module({ providers: [Rates, Bank] })
      class BankModule {}
      @Module({})
      class OtherModule {}
      const outcomes = await run(() => {
        @Context(nest({ imports: [ShopModule, BankModule, OtherModule] }, { swap }))
        abstract class Base {
          @Autowired shop!: Shop;
          @Autowired bank!: Bank;
          both() {
            return [this.shop.rates.rate(), this.bank.rates.rate()];
          }
        }
        @Spec
        class BothSpec extends Base {
          @SpecBean(Rates) rates = { rate: () => 'fake' };
          @Feature works() {
            assert.deepEqual(this.both(), ['fake', 'fake']);
          }
        }
        @Spec
        class OneSpec extends Base {
          @SpecBean(Rates, { module: BankModule }) rates = { rate: () => 'fake' };
          @Autowired({ module: ShopModule }) real!: Rates;
          @Autowired(Rates, { all: true }) all;
          @Feature works() {
            assert.deepEqual([...this.both(), this.real.rate(), this.all.length], ['real', 'fake', 'real', 2]);
          }
        }
        @Spec
        class WrongSpec extends Base {
          @SpecBean({ module: OtherModule }) rates!: Rates;
          @Feature works() {}
        }
        @Spec
        class AmbiguousSpec extends Base {
          @Autowired rates!: Rates;
          @Feature works() {}
        }
      });
      assert.deepEqual(
        outcomes.map(({ message }) => message),
        [
          undefined,
          undefined,
          'WrongSpec.rates: nest({ imports }) does not provide Rates in OtherModule, though it provides Rates. Correct or remove the narrowing option.',
          'AmbiguousSpec.rates: nest({ imports }) could not give Rates: several modules provide it: ShopModule, BankModule. Pick one with { module }, or take { all: true }.',
        ],
      );
    });

    it('spies on and mocks a request-scoped provider, whose consumers keep their scope', async () => {
      const controllers = new Set();
      @Injectable()
      class Session {
        constructor(@Inject(REQUEST) private request) {}
        user(): string {
          return this.request.headers.user;
        }
      }
      @Controller()
      class Pages {
        constructor(private session: Session) {
          controllers.add(this);
        }
        @Get() page() {
          return this.session.user();
        }
      }
      await passes(() => {
        @Context(nest({ controllers: [Pages], providers: [Session] }, { swap }))
        abstract class Base {
          @Autowired(CONTAINER) app;
          async twice() {
            return [await get(this.app, 'a'), await get(this.app, 'b')];
          }
        }
        @Spec
        class MockingSpec extends Base {
          @SpecBean session!: Session;
          @Feature async works() {
            calls(2, this.session).user().returns('mock');
            assert.deepEqual([await this.twice(), controllers.size], [['mock', 'mock'], 2]);
          }
        }
        @Spec
        class SpyingSpec extends Base {
          @SpecSpy session!: Session;
          @Feature async works() {
            calls(2, this.session).user();
            assert.deepEqual(await this.twice(), ['a', 'b']);
          }
        }
      });
    });

    it('still gives REQUEST and INQUIRER, fresh for each use, beside a mock', async () => {
      @Injectable({ scope: Scope.TRANSIENT })
      class Log {
        constructor(
          @Inject(INQUIRER) public owner: object,
          public rates: Rates,
        ) {}
      }
      @Injectable()
      class Bank {
        constructor(public log: Log) {}
      }
      @Controller()
      class Pages {
        @Inject(Rates) rates: Rates;
        constructor(
          @Inject(REQUEST) private request,
          private log: Log,
        ) {}
        @Get() page() {
          return `${this.request.headers.user} ${this.log.owner.constructor.name} ${this.rates.rate()} ${this.log.rates.rate()}`;
        }
      }
      await passes(() => {
        @Spec
        @Context(nest({ controllers: [Pages], providers: [Rates, Log, Bank] }, { swap }))
        class BesideSpec {
          @SpecBean(Rates) rates = { rate: () => 'fake' };
          @Autowired bank!: Bank;
          @Autowired(CONTAINER) app;
          @Feature async works() {
            assert.deepEqual(
              [await get(this.app, 'a'), await get(this.app, 'b')],
              ['a Pages fake fake', 'b Pages fake fake'],
            );
            assert.equal(this.bank.log.owner.constructor, Bank);
          }
        }
      });
    });

    it('leaves a durable provider real after a swap', async () => {
      @Injectable({ scope: Scope.REQUEST, durable: true })
      class Tenant {
        name() {
          return 'real';
        }
      }
      @Controller()
      class Pages {
        constructor(private tenant: Tenant) {}
        @Get() page() {
          return this.tenant.name();
        }
      }
      const tenant = ContextIdFactory.create();
      ContextIdFactory.apply({
        attach:
          (contextId) =>
          ({ isTreeDurable }) =>
            isTreeDurable ? tenant : contextId,
      });
      await passes(() => {
        @Context(nest({ controllers: [Pages], providers: [Tenant] }, { swap }))
        abstract class Base {
          @Autowired(CONTAINER) app;
        }
        for (const name of ['first', 'second']) {
          @Spec
          class FakeSpec extends Base {
            @SpecBean(Tenant) tenant = { name: () => name };
            @Feature async works() {
              assert.equal(await get(this.app), name);
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature async works() {
              assert.equal(await get(this.app), 'real');
            }
          }
        }
      }).finally(() => ContextIdFactory.apply(undefined));
    });

    it('replaces one side of a forwardRef cycle', async () => {
      @Injectable()
      class Left {
        constructor(@Inject(forwardRef(() => Right)) public right) {}
        name() {
          return 'left';
        }
      }
      @Injectable()
      class Right {
        constructor(@Inject(forwardRef(() => Left)) public left) {}
        name() {
          return 'right';
        }
      }
      await passes(() => {
        @Spec
        @Context(nest({ providers: [Left, Right] }, { swap }))
        class CycleSpec {
          @SpecBean right!: Right;
          @Autowired left!: Left;
          @Feature works() {
            on(this.right).name().returns('mock');
            assert.equal(this.left.right.name(), 'mock');
          }
        }
      });
    });

    it('supplies an optional dependency to the spec that mocks it, and to no other', async () => {
      @Injectable()
      class Bank {
        constructor(@Optional() public rates: Rates) {}
      }
      await passes(() => {
        @Context(nest({ providers: [Bank] }, { swap }))
        abstract class Base {
          @Autowired bank!: Bank;
        }
        abstract class Without extends Base {
          @Feature works() {
            assert.equal(this.bank.rates, undefined);
          }
        }
        @Spec
        class BeforeSpec extends Without {}
        @Spec
        class WithSpec extends Base {
          @SpecBean(Rates) rates = { rate: () => 'fake' };
          @Feature works() {
            assert.equal(this.bank.rates.rate(), 'fake');
          }
        }
        @Spec
        class AfterSpec extends Without {}
      });
    });

    it('survives modules that scan providers, whose events reach the mock', async () => {
      @Injectable()
      class Listener {
        @OnEvent('paid') onPaid(_id: number) {
          throw new Error('real');
        }
        @Interval(3_600_000) sweep() {}
      }
      await passes(() => {
        @Context(
          nest(
            {
              imports: [EventEmitterModule.forRoot(), ScheduleModule.forRoot()],
              providers: [Listener, { provide: 'OTHER', useValue: {} }],
            },
            { swap },
          ),
        )
        abstract class Base {
          @Autowired events!: EventEmitter2;
          @SpecBean('OTHER') other;
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Listener) listener = {
            ids: [],
            onPaid(id) {
              this.ids.push(id);
            },
          };
          @Feature async works() {
            await this.events.emitAsync('paid', 1);
            assert.deepEqual(this.listener.ids, [1]);
          }
        }
        @Spec
        class MockSpec extends Base {
          @SpecBean listener!: Listener;
          @Feature async works() {
            calls(1, this.listener).onPaid(2);
            await this.events.emitAsync('paid', 2);
          }
        }
      });
    });

    it('reaches a module that is loaded lazily', async () => {
      @Injectable()
      class Report {
        constructor(public rates: Rates) {}
      }
      @Module({ providers: [Rates, Report] })
      class ReportModule {}
      await passes(() => {
        @Context(nest({ providers: [] }, { swap }))
        abstract class Base {
          @Autowired loader!: LazyModuleLoader;
          async rate() {
            return (await this.loader.load(() => ReportModule)).get(Report).rates.rate();
          }
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Rates, { add: true }) rates = { rate: () => 'fake' };
          @Feature async one() {
            assert.equal(await this.rate(), 'fake');
          }
          @Feature async two() {
            assert.equal(await this.rate(), 'fake');
          }
        }
        @Spec
        class RealSpec extends Base {
          @Feature async works() {
            assert.equal(await this.rate(), 'real');
          }
        }
      });
    });

    it("runs a spied provider's hooks once, and none on a mock", async () => {
      const log = [];
      @Injectable()
      class Pool {
        onModuleInit() {
          log.push('init');
        }
        onApplicationShutdown() {
          log.push('shutdown');
        }
      }
      await passes(() => {
        @Spec
        @Context(nest({ providers: [Pool, { provide: 'CLIENT', useFactory: async () => ({}) }] }, { swap }))
        class HookSpec {
          @SpecSpy pool!: Pool;
          @SpecBean('CLIENT') client = {
            onModuleInit: () => log.push('fake'),
            onModuleDestroy: () => log.push('fake'),
          };
          @Feature works() {}
        }
      });
      assert.deepEqual(log, ['init', 'shutdown']);
    });
  });
}
