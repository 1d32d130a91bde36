import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  CommandBus,
  CommandHandler,
  CqrsModule,
  EventBus,
  EventsHandler,
  QueryBus,
  QueryHandler,
  Saga,
  ofType,
} from '@nestjs/cqrs';
import { EMPTY, type Observable, map } from 'rxjs';
import { Mock, Spec, SpecBean, SpecSpy, StubBeans, calls, equal, on } from 'specbean';
import { nest } from 'specbean/nest';
import { SWAPS, reachesDoubles, real, realCalls, specOf } from '../support/doubles.js';
import { failure, passes } from '../support/embedded.js';

class Ship {}
class FindOrder {}
class Placed {}
class Paid {}

@CommandHandler(Ship)
class ShipHandler {
  async execute() {
    return real('execute');
  }
}

@QueryHandler(FindOrder)
class FindOrderHandler {
  async execute() {
    return real('execute');
  }
}

@EventsHandler(Placed)
class PlacedHandler {
  handle() {
    real('handle');
  }
}

@Injectable()
class Fulfilment {
  @Saga() shipWhenPaid = (events: Observable<unknown>): Observable<Ship> =>
    events.pipe(
      ofType(Paid),
      map(() => real('shipWhenPaid', new Ship())),
    );
}

@Injectable()
class Shop {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly events: EventBus,
  ) {}
  ship() {
    return this.commands.execute(new Ship());
  }
  find() {
    return this.queries.execute(new FindOrder());
  }
  async announce(event) {
    this.events.publish(event);
    // The bus does not wait for its handlers and sagas.
    await setImmediate();
  }
}

const shop = {
  imports: [CqrsModule.forRoot()],
  providers: [Shop, ShipHandler, FindOrderHandler, PlacedHandler, Fulfilment],
};
const contextOf = (swap) => nest(shop, { platform: 'none', application: { logger: false }, swap });
const ship = (app) => app.get(Shop).ship();
const find = (app) => app.get(Shop).find();
const place = (app) => app.get(Shop).announce(new Placed());
const pay = (app) => app.get(Shop).announce(new Paid());

function declareReal(Base: ReturnType<typeof specOf>) {
  @Spec
  class RealSpec extends Base {
    async 'ships what is paid'() {
      when: await pay(this.app);
      then: equal(realCalls, ['shipWhenPaid', 'execute']);
    }
  }
}

describe('@nestjs/cqrs', () => {
  const executes = { contextOf, method: 'execute' };
  reachesDoubles('a command handler', { ...executes, bean: ShipHandler, request: ship });
  reachesDoubles('a query handler', { ...executes, bean: FindOrderHandler, request: find });
  reachesDoubles('an event handler', {
    contextOf,
    bean: PlacedHandler,
    method: 'handle',
    request: place,
    oneWay: true,
  });

  // The module registers the handlers with each bus while the app boots, so a fake has to accept them.
  const rest = { register() {}, registerSagas() {} };
  reachesDoubles('the command bus', { ...executes, bean: CommandBus, request: ship, rest });
  reachesDoubles('the event bus', {
    contextOf,
    bean: EventBus,
    method: 'publish',
    effect: 'handle',
    request: place,
    oneWay: true,
    rest,
  });

  describe('a saga', () => {
    it('is real when nothing is replaced', () => passes(() => declareReal(specOf(contextOf('boot')))));

    for (const swap of SWAPS) {
      const Base = specOf(contextOf(swap));

      it(`${swap}: sends its command to a mocked bus`, () =>
        passes(() => {
          @Spec
          class MockedBusSpec extends Base {
            @SpecBean commands: CommandBus;
            async 'gets the command'() {
              when: await pay(this.app);
              then: calls(1, this.commands).execute(new Ship());
              equal(realCalls, ['shipWhenPaid']);
            }
          }
          declareReal(Base);
        }));

      it(`${swap}: goes on running under a spy`, () =>
        passes(() => {
          @Spec
          class SpySpec extends Base {
            @SpecSpy fulfilment: Fulfilment;
            async 'ships what is paid'() {
              when: await pay(this.app);
              then: equal(realCalls, ['shipWhenPaid', 'execute']);
            }
          }
          declareReal(Base);
        }));
    }

    for (const [role, double] of Object.entries({
      mock: () => Mock(Fulfilment, (mock) => on(mock).shipWhenPaid.answers(() => EMPTY)),
      fake: () => ({ shipWhenPaid: () => EMPTY }),
    })) {
      const replacing = (swap, request, expected) => () => {
        const Base = specOf(contextOf(swap));
        @Spec
        class ReplacedSpec extends Base {
          @SpecBean(Fulfilment) fulfilment = double();
          async 'announces an event'() {
            when: await request(this.app);
            then: if (expected) equal(realCalls, expected);
          }
        }
        declareReal(Base);
      };

      it(`boot: does not run its real pipeline when a ${role} replaces it`, () => passes(replacing('boot', pay, [])));

      it(`live: passes while the real pipeline behind a ${role} delivers nothing`, () =>
        passes(replacing('live', place, ['handle'])));

      it(`live: fails when the real pipeline behind a ${role} delivers a command`, async () => {
        assert.match(await failure(replacing('live', pay, undefined)), /cannot reach its consumers/);
      });
    }

    it('boot: does not run its real pipeline when it is stubbed', () =>
      passes(() => {
        @Spec
        @StubBeans(Fulfilment)
        class StubbedSpec extends specOf(contextOf('boot')) {
          async 'ships nothing'() {
            when: await pay(this.app);
            then: equal(realCalls, []);
          }
        }
      }));
  });
});
