import { Inject, Injectable } from '@nestjs/common';
import { Autowired, Context, Mock, Spec, SpecBean, SpecSpy, Spy, _, calls, equal, on } from 'specbean';
import { nest } from 'specbean/nest';
import { SWAPS, tooMany } from '../support/doubles.js';
import { passes } from '../support/embedded.js';
import { adapter, generateClient, sql } from './prisma-client.js';

const STUBBED = [{ id: 2, name: 'stubbed' }];
const namesOf = (users) => users.map(({ name }) => name).join();

/** The ways in which an app lists its users through the delegate, with the SQL that each sends. */
const LISTINGS = [
  ['directly', 'list', ['SELECT']],
  ['through a field that kept it', 'listKept', ['SELECT']],
  ['through tx in a transaction', 'listInTransaction', ['SELECT', 'COMMIT']],
] as const;

function appOn(PrismaClient) {
  @Injectable()
  class PrismaService extends PrismaClient {
    constructor() {
      super({ adapter });
    }
    async onModuleInit() {
      await this.$connect();
    }
    async onModuleDestroy() {
      await this.$disconnect();
    }
  }

  @Injectable()
  class Directory {
    private readonly users;
    constructor(@Inject(PrismaService) private readonly prisma) {
      this.users = prisma.user;
    }
    async list() {
      return namesOf(await this.prisma.user.findMany());
    }
    async listKept() {
      return namesOf(await this.users.findMany());
    }
    async listInTransaction() {
      return this.prisma.$transaction(async (tx) => namesOf(await tx.user.findMany()));
    }
    async vacuum() {
      return this.prisma.$executeRawUnsafe('VACUUM');
    }
    async newest() {
      return namesOf(await this.prisma.$queryRaw`SELECT * FROM User`);
    }
  }
  return { PrismaService, Directory };
}

describe('Prisma', () => {
  let PrismaService, Directory, remove;
  before(() => {
    const generated = generateClient();
    remove = generated.remove;
    ({ PrismaService, Directory } = appOn(generated.PrismaClient));
  });
  after(() => remove?.());

  for (const swap of SWAPS) {
    /** Declares the specs of `declare`, and after them one that uses the real client in every way. */
    const specs = (declare) => () => {
      @Context(nest({ providers: [PrismaService, Directory] }, { platform: 'none', swap }))
      class Base {
        @Autowired(Directory) directory;
        setup() {
          sql.length = 0;
        }
      }
      declare(Base);
      @Spec
      class RealSpec extends Base {
        async 'reaches the database'() {
          expect: for (const [, listing] of LISTINGS) (await this.directory[listing]()) === 'real';
          (await this.directory.vacuum()) === 1;
          (await this.directory.newest()) === 'real';
          equal(sql, [...LISTINGS.flatMap(([, , statements]) => statements), 'VACUUM', 'SELECT']);
        }
      }
    };

    const allPass = (declare) => passes(specs(declare));
    const breaks = (call, declare) => tooMany(call, specs(declare));

    it(`${swap}: is real when nothing is replaced`, () => allPass(() => {}));

    for (const [role, Double] of Object.entries({ mock: SpecBean, spy: SpecSpy })) {
      it(`${swap}: answers raw SQL and $transaction on a ${role}, and sends no SQL`, () =>
        allPass((Base) => {
          @Spec
          class AnsweredSpec extends Base {
            @Double(PrismaService) prisma;
            async 'answers in place of the database'() {
              when:;
              const { directory } = this;
              const replies = [await directory.vacuum(), await directory.newest(), await directory.listInTransaction()];
              then: calls(1, this.prisma).$executeRawUnsafe('VACUUM').resolves(9);
              calls(1, this.prisma).$queryRaw(_).resolves(STUBBED);
              calls(1, this.prisma).$transaction(_).resolves('stubbed');
              equal(replies, [9, 'stubbed', 'stubbed']);
              equal(sql, []);
            }
          }
        }));

      for (const [method, use] of Object.entries({ $executeRawUnsafe: 'vacuum', $transaction: 'listInTransaction' })) {
        it(`${swap}: fails a false calls(0) of ${method} on a ${role}`, () =>
          breaks(`prisma.${method}(`, (Base) => {
            @Spec
            class NeverSpec extends Base {
              @Double(PrismaService) prisma;
              async 'is never called, in an app that swallows errors'() {
                when: await this.directory[use]().catch(() => {});
                then: calls(0, this.prisma)[method];
              }
            }
          }));
      }
    }

    it(`${swap}: counts raw SQL and $transaction on a spy, and lets them through`, () =>
      allPass((Base) => {
        @Spec
        class CountedSpec extends Base {
          @SpecSpy(PrismaService) prisma;
          async 'reaches the database'() {
            when: await this.directory.vacuum();
            await this.directory.listInTransaction();
            then: calls(1, this.prisma).$executeRawUnsafe('VACUUM');
            calls(1, this.prisma).$transaction(_);
            equal(sql, ['VACUUM', 'SELECT', 'COMMIT']);
          }
        }
      }));

    it(`${swap}: fails a false calls(0) of a whole spy, of which the app uses only a delegate`, () =>
      breaks('prisma.', (Base) => {
        @Spec
        class UntouchedSpec extends Base {
          @SpecSpy(PrismaService) prisma;
          async 'is never used'() {
            when: await this.directory.list();
            then: calls(0, this.prisma);
          }
        }
      }));

    for (const [how, listing, statements] of LISTINGS) {
      describe(`${swap}: a delegate that is used ${how}`, () => {
        const withoutQuery = statements.slice(1);

        const mocking = (Base) => {
          abstract class Mocking extends Base {
            users = Mock<any>();
            @SpecBean(PrismaService) prisma = Mock<any>(PrismaService, (prisma) => {
              on(prisma).user.returns(this.users);
              on(prisma).$transaction.answers((work) => work(prisma));
            });
          }
          return Mocking;
        };

        it('is the mock that a mocked client gives', () =>
          allPass((Base) => {
            @Spec
            class MockSpec extends mocking(Base) {
              async 'answers in place of the database'() {
                when:;
                const names = await this.directory[listing]();
                then: calls(1, this.users).findMany().resolves(STUBBED);
                names === 'stubbed';
                equal(sql, []);
              }
            }
          }));

        it('fails a false calls(0) on that mock', () =>
          breaks('users.findMany()', (Base) => {
            @Spec
            class NeverSpec extends mocking(Base) {
              async 'is never asked'() {
                when: await this.directory[listing]();
                then: calls(0, this.users).findMany;
              }
            }
          }));

        it("is a fake client's own", () =>
          allPass((Base) => {
            @Spec
            class FakeSpec extends Base {
              @SpecBean(PrismaService) prisma = {
                user: { findMany: async () => STUBBED },
                $transaction: (work) => work(this.prisma),
              };
              async 'answers in place of the database'() {
                expect: (await this.directory[listing]()) === 'stubbed';
                equal(sql, []);
              }
            }
          }));

        for (const [title, Client, delegateOf] of [
          ['on the delegate of a @SpecSpy', SpecSpy, (prisma) => prisma.user],
          ['on a Spy of it', Autowired, (prisma) => Spy(prisma.user)],
        ] as const) {
          const spying = (Base) => {
            abstract class Spying extends Base {
              @Client(PrismaService) prisma;
              users;
              setup() {
                this.users = delegateOf(this.prisma);
              }
            }
            return Spying;
          };

          it(`is counted and answered ${title}`, () =>
            allPass((Base) => {
              @Spec
              class SpySpec extends spying(Base) {
                async 'counts the real call'() {
                  when:;
                  const names = await this.directory[listing]();
                  then: calls(1, this.users).findMany();
                  names === 'real';
                  equal(sql, statements);
                }
                async 'answers in place of the database'() {
                  given: on(this.users).findMany().resolves(STUBBED);
                  expect: (await this.directory[listing]()) === 'stubbed';
                  equal(sql, withoutQuery);
                }
              }
            }));

          it(`fails a false calls(0) ${title}`, () =>
            breaks('.findMany()', (Base) => {
              @Spec
              class NeverSpec extends spying(Base) {
                async 'is never asked'() {
                  when: await this.directory[listing]();
                  then: calls(0, this.users).findMany;
                }
              }
            }));
        }
      });
    }
  }
});
