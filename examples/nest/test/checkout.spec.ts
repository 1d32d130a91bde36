import { HttpException } from '@nestjs/common';
import {
  Autowired,
  Context,
  Spec,
  SpecBean,
  SpecSpy,
  StubBeans,
  _,
  calls,
  containing,
  old,
  on,
  thrown,
} from 'specbean';
import { nest } from 'specbean/nest';
import { AppModule } from '../src/app.module.js';
import { Checkout } from '../src/orders/checkout.service.js';
import { Inventory } from '../src/inventory/inventory.service.js';
import { Mailer } from '../src/notifications/mailer.service.js';
import { Metrics } from '../src/metrics/metrics.service.js';
import { CardDeclined, PaymentGateway } from '../src/payments/payment-gateway.service.js';

@Spec
@Context(nest(AppModule))
@StubBeans(Mailer, Metrics)
export class CheckoutSpec {
  @SpecBean gateway!: PaymentGateway;
  @SpecSpy inventory!: Inventory;
  @Autowired checkout!: Checkout;

  async 'charges the card once and reserves the stock'() {
    when: 'a cart is paid';
    const receipt = await this.checkout.pay({ sku: 'kettle', cents: 4200 });

    then: 'the gateway is asked once';
    calls(1, this.gateway)
      .charge(containing({ cents: 4200 }))
      .resolves({ id: 'ch_1' });
    calls(1, this.inventory).reserve('kettle', _);
    receipt.chargeId === 'ch_1';
  }

  async 'gives the stock back when the card is declined'() {
    given: 'a card that is declined';
    on(this.gateway).charge(_).rejects(new CardDeclined());

    when: await this.checkout.pay({ sku: 'kettle', cents: 4200 });

    then: thrown(HttpException).getStatus() === 402;
    (await this.inventory.available('kettle')) === old(await this.inventory.available('kettle'));
  }
}
