import { Autowired, Context, Issue, Narrative, PendingFeature, Spec, SpecBean, SpecSpy } from 'specbean';
import { StubBeans, Subject, Tag, Title, _, calls, on, thrown } from 'specbean';
import { nest } from 'specbean/nest';
import { Checkout, Mailer, PaymentGateway, Shipping, ShopModule } from './app.js';

@Spec
@Title('Paying for a cart')
@Narrative(`As a customer I pay once, shipping included,
  so that my order leaves the same day.`)
@Subject(Checkout)
@Tag('payments')
@Context(nest(ShopModule, { platform: 'none' }))
@StubBeans(Mailer)
export class CheckoutSpec {
  @SpecBean gateway!: PaymentGateway;
  @SpecSpy shipping!: Shipping;
  @Autowired checkout!: Checkout;

  @Issue('SHOP-12')
  'charges the card once'() {
    when: 'a cart of 42 euros is paid';
    const charge = this.checkout.pay(4200);

    then: 'the card is charged, with shipping';
    calls(1, this.gateway).charge(4700).returns('ch_1');

    and: 'the customer gets the number of the charge';
    charge === 'ch_1';
  }

  @PendingFeature('the gateway has no instalments yet')
  'splits a large sum'() {
    when: 'a cart of 900 euros is paid';
    this.checkout.pay(90_000);

    then: 'it is charged in three parts';
    calls(3, this.gateway).charge(_);
  }
}

@Spec
@Title('Declined cards')
@Context(nest(ShopModule, { platform: 'none' }))
export class DeclineSpec {
  @SpecBean gateway!: PaymentGateway;
  @SpecBean mailer!: Mailer;
  @Autowired checkout!: Checkout;

  'sends no mail'() {
    given: 'a card that is declined';
    on(this.gateway).charge(_).throws(new RangeError('Declined'));

    when: 'a cart is paid with it';
    this.checkout.pay(4200);

    then: 'the customer is told, and gets no mail';
    thrown(RangeError);
    calls(0, this.mailer);
  }
}
