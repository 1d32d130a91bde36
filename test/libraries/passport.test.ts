import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { Controller, Get, Injectable, Req, UseGuards } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { AuthGuard, PassportModule, PassportStrategy } from '@nestjs/passport';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { Spec, SpecBean, SpecSpy, StubBeans, _, calls, containing, equal, on } from 'specbean';
import { nest } from 'specbean/nest';
import { SWAPS, reachesDoubles, real, realCalls, specOf, tooMany } from '../support/doubles.js';
import { passes } from '../support/embedded.js';
import { QUIET, http } from './http.js';

const SECRET = 'a secret for tests';
const UNREGISTERED = 'answers validate on a mocked strategy that no earlier app has registered';

@Injectable()
class Accounts {
  async nameOf(_id: string) {
    return real('nameOf');
  }
}

/** An app whose strategy registers with passport under `name`. Without a secret, its constructor throws. */
function appWith(name, secretOrKey) {
  @Injectable()
  class JwtStrategy extends PassportStrategy(Strategy, name) {
    constructor(private readonly accounts: Accounts) {
      super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey });
    }
    async validate({ sub }) {
      return real('validate', await this.accounts.nameOf(sub));
    }
  }
  @Controller()
  class Profile {
    @Get('me') @UseGuards(AuthGuard(name)) me(@Req() { user }) {
      return user;
    }
    @Get('open') open() {
      return 'open';
    }
  }
  const module = { imports: [PassportModule], providers: [Accounts, JwtStrategy], controllers: [Profile] };
  return { JwtStrategy, contextOf: (swap) => nest(module, { ...QUIET, swap }) };
}

/** Gives the name of the user whose token is signed with `secret`, or the status of the refusal. */
async function whoAmI(app, secret = SECRET) {
  const token = new JwtService({ secret }).sign({ sub: '7' });
  const { ok, text, status } = await (await http(app)).get('/me').auth(token, { type: 'bearer' });
  return ok ? text : status;
}

function declareReal(Base: ReturnType<typeof specOf>, secret = SECRET, wrongSecret = 'another secret') {
  @Spec
  class RealSpec extends Base {
    async 'accepts only its own tokens'() {
      expect: equal([await whoAmI(this.app, secret), await whoAmI(this.app, wrongSecret)], ['real', 401]);
    }
  }
}

describe('@nestjs/passport', () => {
  const { JwtStrategy, contextOf } = appWith('jwt', SECRET);

  reachesDoubles("a strategy's validate", { contextOf, bean: JwtStrategy, method: 'validate', request: whoAmI });
  reachesDoubles('a service behind a strategy', { contextOf, bean: Accounts, method: 'nameOf', request: whoAmI });

  for (const swap of SWAPS) {
    const Base = specOf(contextOf(swap));

    it(`${swap}: ${UNREGISTERED}`, () =>
      passes(() => {
        const { JwtStrategy, contextOf } = appWith(randomUUID(), SECRET);
        @Spec
        class OwnNameSpec extends specOf(contextOf(swap)) {
          @SpecBean(JwtStrategy) strategy;
          async 'checks the token and asks the mock'() {
            when:;
            const replies = [await whoAmI(this.app), await whoAmI(this.app, 'another secret')];
            then: calls(1, this.strategy)
              .validate(containing({ sub: '7' }), _)
              .resolves('stubbed');
            equal(replies, ['stubbed', 401]);
            equal(realCalls, []);
          }
        }
      }));

    it(`${swap}: lets a mock and a fake of the guard decide, and gives the real guard back`, () =>
      passes(() => {
        const letIn = (context) => Boolean((context.switchToHttp().getRequest().user = 'stubbed'));
        @Spec
        class MockSpec extends Base {
          @SpecBean(AuthGuard('jwt')) guard;
          async 'lets a stranger in'() {
            when:;
            const reply = await whoAmI(this.app, 'another secret');
            then: calls(1, this.guard).canActivate.answers(letIn);
            reply === 'stubbed';
          }
        }
        @Spec
        class FakeSpec extends Base {
          @SpecBean(AuthGuard('jwt')) guard = { canActivate: () => false };
          async 'keeps a user out'() {
            expect: (await whoAmI(this.app)) === 403;
            equal(realCalls, []);
          }
        }
        declareReal(Base);
      }));

    for (const [role, Double] of Object.entries({ mock: SpecBean, spy: SpecSpy })) {
      it(`${swap}: fails a false calls(0) on a ${role} of the guard`, () =>
        tooMany('guard.canActivate(', () => {
          @Spec
          class NeverSpec extends Base {
            @Double(AuthGuard('jwt')) guard;
            async 'is never asked'() {
              when: await whoAmI(this.app);
              then: calls(0, this.guard).canActivate;
            }
          }
        }));
    }

    it(`${swap}: gives each of two apps its own secret, although their strategies share a name`, () =>
      passes(() => {
        const [A, B] = ['a', 'b'].map((secret) => specOf(appWith('shared', secret).contextOf(swap)));
        declareReal(A, 'a', 'b');
        declareReal(B, 'b', 'a');
        declareReal(A, 'a', 'b');
      }));

    for (const [role, bean, method] of [
      ['service', Accounts, 'nameOf'],
      ['strategy', JwtStrategy, 'validate'],
    ] as const) {
      it(`${swap}: is real before and after a spec that mocks the ${role}, and a spy counts there`, () =>
        passes(() => {
          declareReal(Base);
          @Spec
          class MockSpec extends Base {
            @SpecBean(bean) double;
            async 'meets the mock'() {
              given: on(this.double)[method].resolves('stubbed');
              expect: (await whoAmI(this.app)) === 'stubbed';
            }
          }
          declareReal(Base);
          @Spec
          class SpySpec extends Base {
            @SpecSpy(bean) double;
            async 'counts the call'() {
              when: await whoAmI(this.app);
              then: calls(1, this.double)[method];
            }
          }
        }));
    }
  }

  it('boot: answers validate on a mocked strategy in the first and only spec of a process', () => {
    const mocha = ['node_modules/mocha/bin/mocha.js', '--exit', 'test/libraries/passport.test.ts'];
    const { stdout } = spawnSync(process.execPath, [...mocha, '--fgrep', `boot: ${UNREGISTERED}`], {
      encoding: 'utf8',
    });
    assert.match(stdout, /\b1 passing \(\w+\)\s*$/);
  });

  it('boot: boots with a stubbed strategy whose constructor would throw', () => {
    const { JwtStrategy, contextOf } = appWith('no secret', undefined);
    assert.throws(() => new JwtStrategy(new Accounts()), { message: 'JwtStrategy requires a secret or key' });
    return passes(() => {
      @Spec
      @StubBeans(JwtStrategy)
      class StubbedSpec extends specOf(contextOf('boot')) {
        async 'serves the open routes'() {
          expect: (await (await http(this.app)).get('/open')).text === 'open';
        }
      }
    });
  });
});
