import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Container, inject, injectable } from 'inversify';
import { Autowired, CONTAINER, Context, Mock, Spec, SpecBean, Where, on } from 'specbean';
import { inversify } from 'specbean/inversify';
import { passes } from '../support/embedded.js';
import { inversify6 } from './versions.js';

@injectable()
class Gateway {
  name(): string {
    return 'real gateway';
  }
}

@injectable()
class Mailer {
  name(): string {
    return 'real mailer';
  }
}

@injectable()
class Checkout {
  constructor(
    @inject(Gateway) private gateway: Gateway,
    @inject(Mailer) private mailer: Mailer,
  ) {}
  names = () => `${this.gateway.name()}, ${this.mailer.name()}`;
}

const ROWS = [{ name: 'a' }, { name: 'b' }, { name: 'c' }];

describe("inversify's plans", () => {
  it('serve iteration after iteration, each with its own mock, until other beans are replaced', async () => {
    let plannings = 0;
    const shop = inversify(
      () => {
        const container = new Container();
        container.bind(Gateway).toSelf();
        container.bind(Mailer).toSelf();
        container
          .bind(Checkout)
          .toSelf()
          .when(() => ++plannings > 0);
        return container;
      },
      { swap: 'live' },
    );
    const seen = [];
    const planned = [];
    const use = (container: Container) => {
      const before = plannings;
      seen.push(container.get(Checkout).names());
      planned.push(plannings > before);
    };
    await passes(() => {
      @Spec
      @Context(shop)
      class GatewaySpec {
        @SpecBean gateway: Gateway;
        @Autowired(CONTAINER) container;
        @Where(ROWS) resolves({ name }) {
          on(this.gateway).name().returns(name);
          use(this.container);
        }
      }
      @Spec
      @Context(shop)
      class EitherSpec {
        static made = 0;
        // The field's bean is told by its value, so it differs between the iterations of one spec.
        @SpecBean either = EitherSpec.made++ === 1 ? Mock(Gateway) : Mock(Mailer);
        @Autowired(CONTAINER) container;
        @Where(ROWS) resolves({ name }) {
          on(this.either).name().returns(name);
          use(this.container);
        }
      }
    });
    const ofGateway = ['a, real mailer', 'b, real mailer', 'c, real mailer'];
    assert.deepEqual(seen, [...ofGateway, 'real gateway, a', 'b, real mailer', 'real gateway, c']);
    // Version 6 keeps no plans.
    assert.deepEqual(planned, [true, inversify6, inversify6, true, true, true]);
  });
});
