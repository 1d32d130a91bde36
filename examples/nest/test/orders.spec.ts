import type { INestApplication } from '@nestjs/common';
import { Autowired, CONTAINER, Context, Spec, SpecBean, Stub, _, calls, equal, matching, on } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { ApiKeyGuard } from '../src/api-key.guard.js';
import { AppModule } from '../src/app.module.js';
import type { Cart } from '../src/checkout.js';
import { Mailer } from '../src/mailer.js';
import { PaymentGateway } from '../src/payment-gateway.js';

// One boot serves both specs. The real gateway needs an address, so it is never built.
@Context(nest(AppModule, { swap: 'live', stubs: [PaymentGateway] }))
abstract class OverHttp {
  @SpecBean gateway!: PaymentGateway;
  @Autowired(CONTAINER) app!: INestApplication;

  order(cart: Cart) {
    return request(this.app.getHttpServer()).post('/orders').send(cart);
  }
}

@Spec
export class OrdersSpec extends OverHttp {
  @SpecBean guard = Stub(ApiKeyGuard, (guard) => on(guard).canActivate(_).returns(true));
  @SpecBean mailer!: Mailer;

  async 'answers an order with its receipt, and tells the buyer'() {
    given: on(this.gateway).charge(_).resolves({ id: 'ch_1' });

    when: 'a kettle is ordered';
    const response = await this.order({ sku: 'kettle', cents: 4200, email: 'buyer@example.com' });

    then: response.status === 201;
    equal(response.body, { chargeId: 'ch_1' });
    calls(1, this.mailer).send('buyer@example.com', matching(/kettle/));
  }

  async 'charges nothing for what is sold out'() {
    when: 'a teapot is ordered';
    const response = await this.order({ sku: 'teapot', cents: 1900 });

    then: response.status === 409;
    calls(0, this.gateway);
  }
}

@Spec
export class AccessSpec extends OverHttp {
  async 'turns away a client without a key'() {
    when: 'the real guard sees the order';
    const response = await this.order({ sku: 'kettle', cents: 4200 });

    then: response.status === 403;
    calls(0, this.gateway);
  }
}
