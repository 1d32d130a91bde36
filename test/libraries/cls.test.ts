import { Controller, Get, Global, Injectable, Module } from '@nestjs/common';
import { ClsModule, ClsService, InjectableProxy } from 'nestjs-cls';
import { Mock, Spec, SpecBean, SpecSpy, calls, on } from 'specbean';
import { nest } from 'specbean/nest';
import { SWAPS, reachesDoubles, real, specOf, tooMany } from '../support/doubles.js';
import { passes } from '../support/embedded.js';
import { QUIET, http } from './http.js';

@Injectable()
class Plans {
  current() {
    return real('current');
  }
}

@Global()
@Module({ providers: [Plans], exports: [Plans] })
class PlansModule {}

@InjectableProxy()
class Tenant {
  constructor(private readonly plans: Plans) {}
  region() {
    return real('region');
  }
  plan() {
    return this.plans.current();
  }
}

@Controller()
class Pages {
  constructor(
    private readonly cls: ClsService,
    private readonly tenant: Tenant,
  ) {}
  @Get('user') user() {
    return this.cls.get('user');
  }
  @Get('region') region() {
    return this.tenant.region();
  }
  @Get('plan') plan() {
    return this.tenant.plan();
  }
}

const site = {
  imports: [
    ClsModule.forRoot({ global: true, middleware: { mount: true, setup: (cls) => cls.set('user', 'real') } }),
    PlansModule,
    ClsModule.forFeature(Tenant),
  ],
  controllers: [Pages],
};
const contextOf = (swap) => nest(site, { ...QUIET, swap });
const getting = (path) => async (app) => (await (await http(app)).get(path)).text;
const [user, region, plan] = ['/user', '/region', '/plan'].map(getting);

/** The middleware takes the same object from the library's module, so a double has to let the request through. */
const passingThrough = { run: (next) => next(), proxy: { resolve() {} } };
const mockedCls = () =>
  Mock(ClsService, (cls: any) => {
    on(cls).run.answers(passingThrough.run);
    on(cls).proxy.returns(passingThrough.proxy);
  });

function declareReal(Base: ReturnType<typeof specOf>, request) {
  @Spec
  class RealSpec extends Base {
    async 'meets the real bean'() {
      expect: (await request(this.app)) === 'real';
    }
  }
}

describe('nestjs-cls', () => {
  describe('ClsService', () => {
    it('is real when nothing is replaced', () => passes(() => declareReal(specOf(contextOf('boot')), user)));

    for (const swap of SWAPS) {
      const Base = specOf(contextOf(swap));

      it(`${swap}: reaches a mock behind the middleware, and is real afterwards`, () =>
        passes(() => {
          @Spec
          class MockSpec extends Base {
            @SpecBean(ClsService) cls: any = mockedCls();
            async 'answers in its place'() {
              when:;
              const reply = await user(this.app);
              then: calls(1, this.cls).get('user').returns('stubbed');
              reply === 'stubbed';
            }
          }
          declareReal(Base, user);
        }));

      it(`${swap}: reaches a fake behind the middleware, and is real afterwards`, () =>
        passes(() => {
          @Spec
          class FakeSpec extends Base {
            @SpecBean(ClsService) cls = { ...passingThrough, set() {}, get: (key) => key && 'stubbed' };
            async 'answers in its place'() {
              expect: (await user(this.app)) === 'stubbed';
            }
          }
          declareReal(Base, user);
        }));

      it(`${swap}: reaches a spy from the middleware and behind it, and is real afterwards`, () =>
        passes(() => {
          @Spec
          class SpySpec extends Base {
            @SpecSpy(ClsService) cls;
            async 'counts the real calls'() {
              when:;
              const reply = await user(this.app);
              then: calls(1, this.cls).set('user', 'real');
              calls(1, this.cls).get('user');
              reply === 'real';
            }
            async 'answers in its place'() {
              given: on(this.cls).get('user').returns('stubbed');
              expect: (await user(this.app)) === 'stubbed';
            }
          }
          declareReal(Base, user);
        }));

      it(`${swap}: fails a false calls(0) on a mock`, () =>
        tooMany("cls.get('user')", () => {
          @Spec
          class NeverSpec extends Base {
            @SpecBean(ClsService) cls: any = mockedCls();
            async 'is never asked'() {
              when: await user(this.app);
              then: calls(0, this.cls).get('user');
            }
          }
        }));

      it(`${swap}: fails a false calls(0) on a spy`, () =>
        tooMany("cls.get('user')", () => {
          @Spec
          class NeverSpec extends Base {
            @SpecSpy(ClsService) cls;
            async 'is never asked'() {
              when: await user(this.app);
              then: calls(0, this.cls).get('user');
            }
          }
        }));
    }
  });

  reachesDoubles('a proxy provider', { contextOf, bean: Tenant, method: 'region', request: region });
  reachesDoubles('a service behind a proxy provider', { contextOf, bean: Plans, method: 'current', request: plan });

  for (const swap of SWAPS) {
    it(`${swap}: builds a proxy provider from the running spec's app, whichever app booted last`, () =>
      passes(() => {
        const Base = specOf(contextOf(swap));
        declareReal(Base, plan);
        @Spec
        class MockSpec extends Base {
          @SpecBean plans: Plans;
          async 'meets the mock'() {
            given: on(this.plans).current().returns('stubbed');
            expect: (await plan(this.app)) === 'stubbed';
          }
        }
        declareReal(Base, plan);
      }));
  }
});
