import { ConflictException, NotFoundException, type Type } from '@nestjs/common';
import { getRepositoryToken } from '@nestjs/typeorm';
import { Autowired, Context, Spec, SpecBean, StubBeans, Where, _, calls, on, table, thrown } from 'specbean';
import { nest } from 'specbean/nest';
import type { Repository } from 'typeorm';
import { AppModule } from '../src/app.module.js';
import { Inventory } from '../src/inventory/inventory.service.js';
import { OrderStatus } from '../src/orders/order-status.enum.js';
import { Order } from '../src/orders/order.entity.js';
import { OrdersService } from '../src/orders/orders.service.js';
import { PaymentGateway } from '../src/payments/payment-gateway.service.js';
import { PaymentsService } from '../src/payments/payments.service.js';

function order(status: OrderStatus): Order {
  return Object.assign(new Order(), { id: 7, sku: 'kettle', status, chargeId: 'ch_1' });
}

// Boot mode: neither the repository nor the other half of the forwardRef cycle is ever built.
@Spec
@Context(nest(AppModule))
@StubBeans(PaymentGateway)
export class CancellingSpec {
  @SpecBean(getRepositoryToken(Order)) repository!: Repository<Order>;
  @SpecBean payments!: PaymentsService;
  @SpecBean inventory!: Inventory;
  @Autowired orders!: OrdersService;

  async 'refunds first, and then records it and frees the stock'() {
    given: on(this.repository).findOneBy({ id: 7, email: 'buyer@example.com' }).resolves(order(OrderStatus.Paid));

    when: await this.orders.cancel(7, 'buyer@example.com');

    then: calls(1, this.payments).refund('ch_1');

    then: calls(1, this.repository).update(7, { status: OrderStatus.Refunded });
    calls(1, this.inventory).release('kettle', 1);
  }

  async 'changes nothing if the refund fails'() {
    given: on(this.repository).findOneBy(_).resolves(order(OrderStatus.Paid));
    on(this.payments).refund(_).rejects(new Error('The payment provider answered 503.'));

    when: await this.orders.cancel(7, 'buyer@example.com');

    then: thrown(Error).message.includes('503');
    calls(0, this.repository).update;
    calls(0, this.inventory);
  }

  @Where(table`
    state         | found                          || error
    'unknown'     | null                           || ${NotFoundException}
    'not paid'    | ${order(OrderStatus.Pending)}  || ${ConflictException}
    'in dispute'  | ${order(OrderStatus.Disputed)} || ${ConflictException}
  `)
  async 'refunds no order that is #state'({ found, error }: { found: Order | null; error: Type<Error> }) {
    given: on(this.repository).findOneBy(_).resolves(found);

    when: await this.orders.cancel(7, 'buyer@example.com');

    then: thrown(error);
    calls(0, this.payments);
  }
}
