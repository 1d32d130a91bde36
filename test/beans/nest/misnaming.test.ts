import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Injectable } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { Autowired, Context, Feature, Spec, SpecBean, SpecSpy, StubBeans } from 'specbean';
import { nest } from 'specbean/nest';
import { passes, run } from '../../support/embedded.js';

async function messagesOf(definition, decorators) {
  const outcomes = await run(() => {
    for (const Decorator of decorators) {
      @Spec
      @Context(definition)
      class WrongSpec {
        @Decorator bean;
        @Feature works() {}
      }
    }
  });
  return outcomes.map(({ message }) => message.replace('WrongSpec.bean: nest({ providers }) ', ''));
}

describe('naming a bean of Nest wrongly', () => {
  it('tells the class behind APP_GUARD and its kin', async () => {
    @Injectable()
    class Auth {
      canActivate() {}
    }
    class Throttle extends Auth {}
    class Trim {
      transform() {}
    }
    const providers = [
      { provide: APP_GUARD, useClass: Auth },
      { provide: APP_GUARD, useValue: new Throttle() },
      { provide: APP_PIPE, useFactory: () => new Trim() },
      { provide: APP_INTERCEPTOR, useValue: { intercept() {} } },
    ];
    const guards = "does not keep APP_GUARD as a token. Name the guard's class: Auth, Throttle.";
    assert.deepEqual(
      await messagesOf(nest({ providers }), [
        SpecBean(APP_GUARD),
        SpecBean(APP_GUARD, { add: true }),
        Autowired(APP_GUARD),
        SpecSpy(APP_PIPE),
        SpecBean(APP_INTERCEPTOR),
        SpecBean(APP_FILTER),
      ]),
      [
        guards,
        guards,
        guards,
        "does not keep APP_PIPE as a token. Name the pipe's class: Trim.",
        'does not keep APP_INTERCEPTOR as a token. Make the interceptor a class, and name that.',
        'has no APP_FILTER provider. Name the class of the filter that you mean.',
      ],
    );
  });

  it('tells the abstract class that an implementation is provided as', async () => {
    abstract class Repo {}
    @Injectable()
    class SqlRepo extends Repo {}
    const definition = nest({ providers: [{ provide: Repo, useClass: SqlRepo }] });
    assert.deepEqual(
      await messagesOf(definition, [SpecBean(SqlRepo), Autowired(SqlRepo)]),
      Array(2).fill('provides SqlRepo as Repo, and nothing asks for the class itself. Give that token.'),
    );
  });

  it('takes a class that a factory hands on from another token, as ConfigModule does', async () => {
    @Injectable()
    class Settings {}
    const providers = [
      { provide: 'INNER', useClass: Settings },
      { provide: Settings, useFactory: (inner) => inner, inject: ['INNER'] },
    ];
    await passes(() => {
      @Spec
      @Context(nest({ providers }))
      @StubBeans(Settings)
      class ConfigSpec {
        @Feature works() {}
      }
    });
  });
});
