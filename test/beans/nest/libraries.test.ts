import assert from 'node:assert/strict';
import { Injectable, Module } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { Cron, Interval, ScheduleModule, SchedulerRegistry, Timeout } from '@nestjs/schedule';
import { InjectRepository, TypeOrmModule, getRepositoryToken } from '@nestjs/typeorm';
import { Autowired, Context, Spec, SpecBean, SpecSpy, Stub, StubBeans, calls, equal, on } from 'specbean';
import { nest } from 'specbean/nest';
import { Column, DataSource, Entity, PrimaryColumn, Repository } from 'typeorm';
import { failure, passes } from '../../support/embedded.js';

const QUIET = { platform: 'none', application: { logger: false } } as const;
const HOUR = 3_600_000;

@Entity()
class Book {
  @PrimaryColumn() isbn: string;
  @Column() title: string;
}

@Injectable()
class Shelf {
  constructor(
    @InjectRepository(Book) private readonly books: Repository<Book>,
    private readonly database: DataSource,
  ) {}
  all() {
    return this.books.createQueryBuilder('book').orderBy('book.title').getMany();
  }
  answer() {
    return this.database.query('select 42 as answer');
  }
}

@Injectable()
class Chores {
  @OnEvent('lent') onLent(_isbn: string) {}
  @Cron('0 0 1 1 *', { name: 'yearly', waitForCompletion: true }) yearly() {}
  @Interval(HOUR) hourly() {}
  @Timeout(HOUR) later() {}
}

const scheduling = { imports: [EventEmitterModule.forRoot(), ScheduleModule.forRoot()], providers: [Chores] };
const storing = {
  imports: [
    TypeOrmModule.forRoot({ type: 'sqljs', entities: [Book], synchronize: true }),
    TypeOrmModule.forFeature([Book]),
  ],
  providers: [Shelf],
};

/** Asserts that the run leaves no more timers than it found. */
async function leavesNoTimer(run) {
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  // Mocha starts the test's own timer once the test has given its promise.
  await new Promise(setImmediate);
  const before = timers();
  await run();
  assert.equal(timers(), before);
}

describe('Nest with its usual libraries', () => {
  for (const swap of ['boot', 'live'] as const) {
    it(`${swap}: stubs and spies on a TypeORM repository and data source, and gives the real ones back`, () =>
      passes(() => {
        @Context(nest(storing, { ...QUIET, swap }))
        abstract class Base {
          @Autowired shelf: Shelf;
        }
        @Spec
        @StubBeans(DataSource, getRepositoryToken(Book))
        class StubbedSpec extends Base {
          async 'answers by the declared types'() {
            expect: equal(await this.shelf.all(), []);
          }
        }
        @Spec
        class MockedSpec extends Base {
          @SpecBean database: DataSource;
          @SpecBean(getRepositoryToken(Book)) books: Repository<Book>;
          async 'meets the mock'() {
            given: on(this.database).query('select 42 as answer').resolves('mocked');
            expect: (await this.shelf.answer()) === 'mocked';
          }
        }
        @Spec
        class SpiedSpec extends Base {
          @SpecSpy database: DataSource;
          @SpecSpy(getRepositoryToken(Book)) books: Repository<Book>;
          async 'reaches the database'() {
            when: await this.books.insert({ isbn: '1', title: 'Emma' });
            const [books, rows] = [await this.shelf.all(), await this.shelf.answer()];
            then: calls(1, this.books).createQueryBuilder('book');
            calls(1, this.database).query('select 42 as answer');
            equal([books, rows], [[{ isbn: '1', title: 'Emma' }], [{ answer: 42 }]]);
          }
        }
      }));

    for (const [role, Double] of Object.entries({ mock: SpecBean, spy: SpecSpy })) {
      it(`${swap}: lets events and ticks reach a ${role}, and stops the scheduler at the end`, () =>
        leavesNoTimer(() =>
          passes(() => {
            @Spec
            @Context(nest(scheduling, { ...QUIET, swap }))
            class ChoresSpec {
              @Double chores: Chores;
              @Autowired events: EventEmitter2;
              @Autowired scheduler: SchedulerRegistry;
              async works() {
                when: await this.events.emitAsync('lent', '1');
                await this.scheduler.getCronJob('yearly').fireOnTick();
                then: calls(1, this.chores).onLent('1');
                calls(1, this.chores).yearly();
              }
            }
          }),
        ));
    }

    it(`${swap}: stops the scheduler's timers although its registry is replaced`, () =>
      leavesNoTimer(() =>
        passes(() => {
          @Spec
          @Context(nest(scheduling, { ...QUIET, swap }))
          class RegistrySpec {
            @SpecBean registry: SchedulerRegistry;
            works() {
              expect: this.registry.getCronJobs() === undefined;
            }
          }
        }),
      ));
  }

  it("stops the scheduler's timers after a boot that fails once they run", () =>
    leavesNoTimer(async () => {
      @Module(scheduling)
      class FailingModule {
        onApplicationBootstrap() {
          throw new Error('too late');
        }
      }
      const message = await failure(() => {
        @Spec
        @Context(nest(FailingModule, QUIET))
        class FailingSpec {
          works() {
            expect: true;
          }
        }
      });
      assert.equal(message, 'FailingSpec: nest(FailingModule) failed to boot: too late');
    }));

  it("gives an async module's factory the answers of a stubbed ConfigService", () => {
    const useFactory = (config) => ({ secret: config.getOrThrow('secret') });
    const imports = [
      ConfigModule.forRoot({ isGlobal: true, ignoreEnvFile: true }),
      JwtModule.registerAsync({ inject: [ConfigService], useFactory }),
    ];
    return passes(() => {
      for (const secret of ['one', 'another']) {
        @Spec
        @Context(nest({ imports }, QUIET))
        class SigningSpec {
          @SpecBean config = Stub(ConfigService, (config) => on(config).getOrThrow('secret').returns(secret));
          @Autowired jwt: JwtService;
          works() {
            expect: this.jwt.sign('text') === new JwtService({ secret }).sign('text');
          }
        }
      }
    });
  });

  it('names the doubles that a failed boot used', async () => {
    const message = await failure(() => {
      @Spec
      @Context(nest(storing, QUIET))
      class NoDatabaseSpec {
        @SpecBean database: DataSource;
        works() {
          expect: true;
        }
      }
    });
    assert.equal(
      message,
      "NoDatabaseSpec: nest({ imports, providers }) failed to boot: Cannot read properties of undefined (reading 'type')\n\n" +
        'While it booted, the app used replaced beans: DataSource.manager, DataSource.options. If it needs other answers ' +
        'from them, declare those in the initialiser of a @SpecBean, or replace the beans that ask too, or boot the ' +
        "real ones with swap: 'live'.",
    );
  });
});
