import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { ClientProxyFactory, MessagePattern, Transport } from '@nestjs/microservices';
import { firstValueFrom } from 'rxjs';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, calls } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { failure, passes, run } from '../../support/embedded.js';
import { portOf } from '../versions.js';

@Injectable()
class Rates {
  rate(): string {
    return 'real';
  }
}

const quiet = { application: { logger: false } } as const;

describe('booting Nest', () => {
  it('takes equal definitions for one app, and runs configure before init', async () => {
    let boots = 0;
    @Controller()
    class Pages {
      @Get() page() {
        return 'page';
      }
    }
    @Module({ controllers: [Pages] })
    class AppModule {}
    const configure = (app) => (boots++, app.setGlobalPrefix('api'));
    await passes(() => {
      for (const _ of [1, 2]) {
        @Spec
        @Context(nest(AppModule, { configure }))
        class PrefixSpec {
          @Autowired(CONTAINER) app;
          @Feature works() {
            return request(this.app.getHttpServer()).get('/api').expect('page');
          }
        }
      }
    });
    assert.equal(boots, 1);
  });

  it('keeps definitions apart whose values are only equal', async () => {
    await passes(() => {
      for (const sent of [[], []]) {
        @Spec
        @Context(nest({ providers: [{ provide: 'SENT', useValue: sent }] }))
        class ValueSpec {
          @Autowired('SENT') sent;
          @Feature works() {
            assert.ok(this.sent === sent);
          }
        }
      }
    });
  });

  it('boots a microservice', async () => {
    @Controller()
    class Handlers {
      constructor(private rates: Rates) {}
      @MessagePattern('rate') rate() {
        return this.rates.rate();
      }
    }
    const microservice = { transport: Transport.TCP, options: { host: '127.0.0.1', port: 0 } };
    await passes(() => {
      @Spec
      @Context(nest({ controllers: [Handlers], providers: [Rates] }, { microservice }))
      class MicroserviceSpec {
        @SpecBean rates!: Rates;
        @Autowired(CONTAINER) app;
        @Feature async works() {
          calls(1, this.rates).rate().returns('mock');
          const options = { host: '127.0.0.1', port: portOf(this.app) };
          const client = ClientProxyFactory.create({ transport: Transport.TCP, options });
          assert.equal(await firstValueFrom(client.send('rate', {})).finally(() => client.close()), 'mock');
        }
      }
    });
  });

  it('tries a failing boot once, fails each spec with the cause, and destroys what was built', async () => {
    const log = [];
    @Injectable()
    class Pool {
      onModuleDestroy() {
        log.push('destroyed');
      }
    }
    @Injectable()
    class Broken {
      constructor(_pool: Pool) {
        log.push('tried');
        throw new Error('no database');
      }
    }
    @Module({ providers: [Pool, Broken] })
    class AppModule {}
    const outcomes = await run(() => {
      @Context(nest(AppModule, quiet))
      abstract class Base {
        @Feature works() {}
      }
      @Spec
      class FirstSpec extends Base {}
      @Spec
      class SecondSpec extends Base {}
      @Spec
      class MendedSpec extends Base {
        @SpecBean broken!: Broken;
      }
    });
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [
        'FirstSpec: nest(AppModule) failed to boot: no database',
        'SecondSpec: nest(AppModule) failed to boot: no database',
        undefined,
      ],
    );
    assert.equal(outcomes[0].error.cause.message, 'no database');
    assert.deepEqual(log, ['tried', 'destroyed', 'destroyed']);
  });

  it("gives the boot a time limit apart from the test's", async () => {
    const waiting = (wait) => ({ providers: [{ provide: 'SLOW', useFactory: wait }] });
    const outcomes = await run(
      () => {
        @Spec
        @Context(nest(waiting(() => new Promise((resolve) => setTimeout(resolve, 300)))))
        class SlowSpec {
          @Feature works() {}
        }
        @Spec
        @Context(
          nest(
            waiting(() => new Promise(() => {})),
            { bootTimeout: 50 },
          ),
        )
        class HangingSpec {
          @Feature works() {}
        }
      },
      { timeout: 200 },
    );
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [
        undefined,
        'HangingSpec: nest({ providers }) failed to boot: It did not boot within 50 ms. Look for a factory or a lifecycle hook that never ends, replace its bean, or raise the option bootTimeout.',
      ],
    );
  });

  it('does not stub a provider that exists but is not imported', async () => {
    @Injectable()
    class Bank {
      constructor(public rates: Rates) {}
    }
    @Module({ providers: [Rates] })
    class RatesModule {}
    const message = await failure(() => {
      @Spec
      @Context(nest({ imports: [RatesModule], providers: [Bank] }, { stubMissing: true, ...quiet }))
      class WiringSpec {
        @Feature works() {}
      }
    });
    assert.match(
      message,
      /^WiringSpec: nest\({ imports, providers }\) failed to boot: Nest can't resolve dependencies of the Bank/,
    );
  });

  it('refuses a wrong source or option', () => {
    assert.throws(() => nest(undefined), {
      message:
        'nest() got undefined. Give it a module, { imports, providers, controllers }, or a running app; options go in its second argument.',
    });
    assert.throws(() => nest(Rates, { swap: 'hot' as never }), {
      message: "nest(Rates): the option swap must be 'boot' or 'live', but is 'hot'.",
    });
    assert.throws(() => nest(Rates, { mocks: [] } as never), {
      message:
        "nest(Rates): there is no option 'mocks'. Use any of: swap, stubs, stubMissing, bootTimeout, configure, platform, application, microservice.",
    });
    assert.throws(() => nest(Rates, { platform: 'koa' as never }), {
      message: "nest(Rates): the option platform must be 'express', 'fastify', 'none' or a function, but is 'koa'.",
    });
  });
});
