import assert from 'node:assert/strict';
import { Controller, Get, Inject, Injectable, Scope } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, REQUEST } from '@nestjs/core';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, Where, calls } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { passes } from '../../support/embedded.js';

const ask = async (app) => (await request(app.getHttpServer()).get('/')).text;

for (const swap of ['boot', 'live'] as const) {
  const baseOf = (module) => {
    @Context(nest(module, { swap }))
    abstract class Base {
      @Autowired(CONTAINER) app;
    }
    return Base;
  };

  describe(`Nest's scopes, ${swap}`, () => {
    it('replaces REQUEST, spies on it, and gives it back', () => {
      @Controller()
      class Agent {
        constructor(@Inject(REQUEST) private readonly incoming) {}
        @Get() name() {
          return this.incoming.header('x-agent') ?? 'nobody';
        }
      }
      const Base = baseOf({ controllers: [Agent] });
      return passes(() => {
        for (const Double of [SpecBean, SpecSpy]) {
          @Spec
          class DoubledSpec extends Base {
            @Double(REQUEST) incoming;
            @Where([{ agent: 'one' }, { agent: 'two' }]) async works({ agent }) {
              calls(1, this.incoming).header('x-agent').returns(agent);
              assert.equal(await ask(this.app), agent);
            }
          }
        }
        @Spec
        class RealSpec extends Base {
          @Feature async works() {
            assert.equal(await ask(this.app), 'nobody');
          }
        }
      });
    });

    it('keeps a tree durable in which a bean is replaced', async () => {
      @Injectable({ scope: Scope.REQUEST, durable: true })
      class Tenant {}
      @Injectable()
      class Names {
        constructor(_tenant: Tenant) {}
        first() {
          return 'real';
        }
      }
      @Controller()
      class Counter {
        count = 0;
        constructor(private readonly names: Names) {}
        @Get() next() {
          return `${this.names.first()} ${++this.count}`;
        }
      }
      const Base = baseOf({ providers: [Tenant, Names], controllers: [Counter] });
      const tenant = ContextIdFactory.create();
      ContextIdFactory.apply({ attach: (id) => (info) => (info.isTreeDurable ? tenant : id) });
      await passes(() => {
        @Spec
        class FakeSpec extends Base {
          @SpecBean(Names) names = { first: () => 'fake' };
          @Feature async works() {
            assert.deepEqual([await ask(this.app), await ask(this.app)], ['fake 1', 'fake 2']);
          }
        }
        @Spec
        class RealSpec extends Base {
          @Feature async works() {
            const expected = swap === 'boot' ? ['real 1', 'real 2'] : ['real 3', 'real 4'];
            assert.deepEqual([await ask(this.app), await ask(this.app)], expected);
          }
        }
      }).finally(() => ContextIdFactory.apply(undefined));
    });

    it('reaches a request-scoped bean that a singleton resolved and kept', () => {
      @Injectable({ scope: Scope.REQUEST })
      class Mailer {
        send() {
          return 'real';
        }
      }
      @Injectable()
      class Worker {
        #mailer;
        constructor(private readonly ref: ModuleRef) {}
        async onModuleInit() {
          this.#mailer = await this.ref.resolve(Mailer);
        }
        run() {
          return this.#mailer.send();
        }
      }
      const Base = baseOf({ providers: [Mailer, Worker] });
      return passes(() => {
        for (const Double of [SpecBean, SpecSpy]) {
          @Spec
          class DoubledSpec extends Base {
            @Double(Mailer) mailer;
            @Feature works() {
              calls(1, this.mailer).send().returns('double');
              assert.equal(this.app.get(Worker).run(), 'double');
            }
          }
        }
      });
    });
  });
}
