import 'reflect-metadata';
import assert from 'node:assert/strict';
import {
  Catch,
  Controller,
  ForbiddenException,
  Get,
  HttpCode,
  Injectable,
  Module,
  Query,
  Scope,
  UseFilters,
  UseGuards,
  UseInterceptors,
  UsePipes,
} from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE, NestFactory } from '@nestjs/core';
import { of } from 'rxjs';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, calls, on } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { failure, passes } from '../../support/embedded.js';
import { EVERY_PATH } from '../versions.js';

const nothing = () => {};
const reply = (text) => (_error, host) => host.switchToHttp().getResponse().status(200).send(text);

/** For each kind: its method, what the real one does, what a mock answers, and what the client then reads. */
const KINDS = {
  guard: {
    method: 'canActivate',
    token: APP_GUARD,
    use: UseGuards,
    global: 'useGlobalGuards',
    real: () => false,
    mock: () => true,
    seen: ['403', 'value'],
  },
  interceptor: {
    method: 'intercept',
    token: APP_INTERCEPTOR,
    use: UseInterceptors,
    global: 'useGlobalInterceptors',
    real: () => of('real'),
    mock: () => of('mock'),
    seen: ['real', 'mock'],
  },
  pipe: {
    method: 'transform',
    token: APP_PIPE,
    use: UsePipes,
    global: 'useGlobalPipes',
    real: () => 'real',
    mock: () => 'mock',
    seen: ['real', 'mock'],
  },
  filter: {
    method: 'catch',
    token: APP_FILTER,
    use: UseFilters,
    global: 'useGlobalFilters',
    real: reply('real'),
    mock: reply('mock'),
    seen: ['real', 'mock'],
  },
};

const BINDINGS = {
  'a decorator with the class': (kind, type) => ({ decorator: kind.use(type) }),
  'a decorator with a request-scoped class': (kind, type) => {
    Injectable({ scope: Scope.REQUEST })(type);
    return { decorator: kind.use(type) };
  },
  'a decorator with an instance': (kind, type) => ({ decorator: kind.use(new type()) }),
  useClass: (kind, type) => ({ providers: [{ provide: kind.token, useClass: type }] }),
  'useClass, request-scoped': (kind, type) => ({
    providers: [{ provide: kind.token, useClass: type, scope: Scope.REQUEST }],
  }),
  useExisting: (kind, type) => ({ providers: [type, { provide: kind.token, useExisting: type }] }),
  useValue: (kind, type) => ({ providers: [{ provide: kind.token, useValue: new type() }] }),
  configure: (kind, type) => ({ configure: (app) => app[kind.global](new type()) }),
};

function appWith(name, bind) {
  const kind = KINDS[name];
  @Injectable()
  class Enhancer {
    [kind.method](...args) {
      return kind.real(...args);
    }
  }
  if (name === 'filter') Catch(ForbiddenException)(Enhancer);
  const { decorator = nothing, providers = [], configure } = bind(kind, Enhancer);
  @Controller()
  class Pages {
    @Get()
    @decorator
    page(@Query('q') query: string) {
      if (name === 'filter') throw new ForbiddenException();
      return query;
    }
  }
  @Module({ controllers: [Pages], providers })
  class AppModule {}
  return { Enhancer, AppModule, configure };
}

async function read(app, path = '/?q=value') {
  const { status, text } = await request(app.getHttpServer()).get(path);
  return status < 300 ? text : String(status);
}

/** A spy, a mock twice, and the real one again. */
function swapsOverHttp(definition, token, { method, mock, seen: [real, mocked] }, also = async (_app) => {}) {
  return passes(() => {
    @Context(definition)
    abstract class Base {
      @Autowired(CONTAINER) app;
      cleanup() {
        return also(this.app);
      }
    }
    @Spec
    class SpyingSpec extends Base {
      @SpecSpy(token) bean;
      @Feature async works() {
        calls(1, this.bean)[method];
        assert.equal(await read(this.app), real);
      }
    }
    @Spec
    class MockingSpec extends Base {
      @SpecBean(token) bean;
      setup() {
        calls(1, this.bean)[method].answers(mock);
      }
      @Feature async one() {
        assert.equal(await read(this.app), mocked);
      }
      @Feature async two() {
        assert.equal(await read(this.app), mocked);
      }
    }
    @Spec
    class RealSpec extends Base {
      @Feature async works() {
        assert.equal(await read(this.app), real);
      }
    }
  });
}

function appWithMiddleware({ scope = Scope.DEFAULT, exclude = false }) {
  @Injectable({ scope })
  class Gate {
    use(_request, response) {
      response.end('real');
    }
  }
  @Controller()
  class Pages {
    @Get('open') open() {
      return 'open';
    }
  }
  @Module({ controllers: [Pages] })
  class AppModule {
    configure(consumer) {
      consumer
        .apply(Gate)
        .exclude(...(exclude ? ['open'] : []))
        .forRoutes(EVERY_PATH);
    }
  }
  return { Gate, AppModule };
}

const MIDDLEWARE = { method: 'use', mock: (_request, response) => response.end('mock'), seen: ['real', 'mock'] };

describe("Nest's enhancers, middleware and controllers", () => {
  for (const swap of ['boot', 'live'] as const) {
    describe(swap, () => {
      for (const name of Object.keys(KINDS)) {
        for (const [binding, bind] of Object.entries(BINDINGS)) {
          it(`swaps a ${name} bound by ${binding}`, () => {
            const { Enhancer, AppModule, configure } = appWith(name, bind);
            return swapsOverHttp(nest(AppModule, { swap, configure }), Enhancer, KINDS[name]);
          });
        }
      }

      for (const options of [
        {},
        { scope: Scope.REQUEST },
        { exclude: true },
        { exclude: true, scope: Scope.REQUEST },
      ]) {
        it(`swaps class middleware with ${JSON.stringify(options)}`, () => {
          const { Gate, AppModule } = appWithMiddleware(options);
          const stillOpen = async (app) => options.exclude && assert.equal(await read(app, '/open'), 'open');
          return swapsOverHttp(nest(AppModule, { swap }), Gate, MIDDLEWARE, stillOpen);
        });
      }

      for (const platform of ['express', 'fastify'] as const) {
        it(`swaps a controller on ${platform}, whose routes keep their decorators`, async () => {
          @Controller()
          class Pages {
            @Get() @HttpCode(202) page(@Query('q') query: string) {
              return `real ${query}`;
            }
          }
          const definition = nest({ controllers: [Pages] }, { swap, platform });
          await swapsOverHttp(definition, Pages, {
            method: 'page',
            mock: (query) => `mock ${query}`,
            seen: ['real value', 'mock value'],
          });
          await passes(() => {
            @Spec
            @Context(definition)
            class StatusSpec {
              @SpecBean pages!: Pages;
              @Autowired(CONTAINER) app;
              @Feature async works() {
                on(this.pages).page.returns('');
                await request(this.app.getHttpServer()).get('/').expect(202);
              }
            }
          });
        });
      }
    });
  }

  describe('in an app that already runs', () => {
    let app;
    const running = async (module) => (app = await NestFactory.create(module, { logger: false })).init();
    afterEach(() => app.close());

    for (const name of ['guard', 'interceptor', 'pipe']) {
      it(`swaps a global ${name}`, async () => {
        const { Enhancer, AppModule } = appWith(name, BINDINGS.useClass);
        await swapsOverHttp(nest(await running(AppModule)), Enhancer, KINDS[name]);
      });
    }

    for (const [name, make] of Object.entries({
      'a filter': () => appWith('filter', BINDINGS['a decorator with the class']),
      'a global filter': () => appWith('filter', BINDINGS.useExisting),
      middleware: () => appWithMiddleware({}),
    })) {
      it(`refuses ${name}, which the routes have taken already`, async () => {
        const made: any = make();
        const token = made.Enhancer ?? made.Gate;
        const definition = nest(await running(made.AppModule));
        const message = await failure(() => {
          @Spec
          @Context(definition)
          class LateSpec {
            @SpecBean(token) bean;
            @Feature works() {}
          }
        });
        assert.match(
          message,
          /^LateSpec\.bean: the swap of \w+ cannot reach its consumers: Nest took its methods for the routes when the app was initialised, before specbean knew the app\. Let specbean boot/,
        );
      });
    }
  });
});
