import { JwtService } from '@nestjs/jwt';
import { Context, Spec, SpecBean, SpecSpy, Stub, _, calls, equal, on } from 'specbean';
import { CurrentCustomer } from '../src/auth/current-customer.service.js';
import { JwtAuthGuard } from '../src/auth/jwt-auth.guard.js';
import { OrdersService } from '../src/orders/orders.service.js';
import { RunningShop, shop } from './shop.js';

abstract class Access extends RunningShop {
  @SpecSpy jwt!: JwtService;
  @SpecBean orders!: OrdersService;

  async 'shows a product to anyone'() {
    when: 'a visitor asks';
    const response = await this.visitor().get('/api/products/kettle');

    then: equal(response.body, { sku: 'kettle', cents: 4200, stock: 100 });
    calls(0, this.jwt);
  }

  async 'turns away a client without a token'() {
    when: 'a visitor asks for orders';
    const response = await this.visitor().get('/api/orders');

    then: response.status === 401;
    calls(0, this.orders);
  }

  async 'turns away a token that has expired'() {
    given: 'a token from the real service';
    const token = this.jwt.sign({ email: 'buyer@example.com' }, { expiresIn: -1 });

    when: 'it is shown';
    const response = await this.visitor().get('/api/orders').auth(token, { type: 'bearer' });

    then: calls(1, this.jwt).verifyAsync(token);
    response.status === 401;
    calls(0, this.orders);
  }
}

/** The global guard and the request-scoped customer are beans like any other. */
abstract class WithoutTokens extends RunningShop {
  @SpecBean guard = Stub(JwtAuthGuard, (guard) => on(guard).canActivate(_).resolves(true));
  @SpecBean(CurrentCustomer) currentCustomer = { email: () => 'regular@example.com' };
  @SpecBean orders!: OrdersService;

  async 'cancels in the name of the current customer'() {
    when: 'the request has no token';
    const response = await this.visitor().delete('/api/orders/7');

    then: calls(1, this.orders).cancel(7, 'regular@example.com');
    response.status === 204;
  }
}

@Spec
@Context(shop('express'))
export class AccessOnExpressSpec extends Access {}

@Spec
@Context(shop('fastify'))
export class AccessOnFastifySpec extends Access {}

@Spec
@Context(shop('express'))
export class WithoutTokensOnExpressSpec extends WithoutTokens {}

@Spec
@Context(shop('fastify'))
export class WithoutTokensOnFastifySpec extends WithoutTokens {}
