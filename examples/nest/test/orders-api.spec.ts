import { Context, Spec, SpecBean, SpecSpy, Where, _, calls, containing, equal, matching, on, table } from 'specbean';
import { CurrentCustomer } from '../src/auth/current-customer.service.js';
import { Mailer } from '../src/notifications/mailer.service.js';
import { RunningShop, shop } from './shop.js';

abstract class OrdersApi extends RunningShop {
  @SpecBean mailer!: Mailer;
  // Nest builds one for each request, and the spy sees them all.
  @SpecSpy currentCustomer!: CurrentCustomer;

  async setup() {
    on(this.gateway).charge(_).resolves({ id: 'ch_1' });
  }

  async 'answers an order with its receipt, and tells the buyer'() {
    when: 'a kettle is ordered';
    const response = await this.customer('buyer@example.com').post('/api/orders').send({ sku: 'kettle' });

    then: "the catalogue's price is charged";
    calls(1, this.gateway)
      .charge(containing({ cents: 4200 }))
      .resolves({ id: 'ch_7' });
    response.status === 201;
    equal(response.body, { orderId: 1, chargeId: 'ch_7' });

    then: 'only then does the listener send a mail';
    calls(1, this.mailer).send('buyer@example.com', matching(/kettle/));
  }

  @Where(table`
    order                    | body                           || status
    'of what is sold out'    | ${{ sku: 'teapot' }}           || 409
    'of an unknown product'  | ${{ sku: 'toaster' }}          || 404
    'without a product'      | ${{}}                          || 400
    'that names its price'   | ${{ sku: 'kettle', cents: 1 }} || 400
  `)
  async 'refuses an order #order with #status'({ body, status }: { body: object; status: number }) {
    when: 'it is sent';
    const response = await this.customer('buyer@example.com').post('/api/orders').send(body);

    then: response.status === status;
    calls(0, this.gateway);
    calls(0, this.mailer);
  }

  async 'shows each customer their own orders'() {
    given: 'one customer has ordered';
    await this.customer('buyer@example.com').post('/api/orders').send({ sku: 'kettle' }).expect(201);

    when: 'two ask for their orders';
    const own = await this.customer('buyer@example.com').get('/api/orders');
    const other = await this.customer('other@example.com').get('/api/orders');

    then: calls(2, this.currentCustomer).email();
    equal(own.body, [containing({ sku: 'kettle', status: 'paid', chargeId: 'ch_1' })]);
    equal(other.body, []);
  }

  async 'refunds a cancelled order once'() {
    given: 'a paid order';
    const buyer = this.customer('buyer@example.com');
    const { body: receipt } = await buyer.post('/api/orders').send({ sku: 'kettle' });

    when: 'it is cancelled';
    const first = await buyer.delete(`/api/orders/${receipt.orderId}`);

    then: first.status === 204;
    calls(1, this.gateway).refund('ch_1');

    when: 'it is cancelled again';
    const second = await buyer.delete(`/api/orders/${receipt.orderId}`);

    then: second.status === 409;
    calls(0, this.gateway);
  }

  @Where(table`
    disputed || status
    true     || 'disputed'
    false    || 'paid'
  `)
  async 'leaves an order #status after a webhook'({ disputed, status }: { disputed: boolean; status: string }) {
    given: 'a paid order, and what the provider knows of its charge';
    const buyer = this.customer('buyer@example.com');
    await buyer.post('/api/orders').send({ sku: 'kettle' }).expect(201);
    on(this.gateway).find('ch_1').resolves({ id: 'ch_1', disputed });

    when: await this.visitor().post('/api/payments/ch_1/changed').expect(204);

    then: (await buyer.get('/api/orders')).body[0].status === status;
  }
}

@Spec
@Context(shop('express'))
export class OrdersOnExpressSpec extends OrdersApi {}

@Spec
@Context(shop('fastify'))
export class OrdersOnFastifySpec extends OrdersApi {}
