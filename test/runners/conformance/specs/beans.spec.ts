import { Autowired, Context, Spec, SpecBean, Stub, StubBeans, calls, equal } from 'specbean';
import { nest } from 'specbean/nest';
import { App, configure } from '@app/app.js';
import { Order, Orders } from '../src/orders.js';
import { Gateway } from '../src/payments.js';
import { Status } from '../src/status.js';

interface Catalogue {
  count(): number;
}

@Spec
@Context(nest(App, { swap: 'live', configure }))
export class BeansSpec {
  @SpecBean gateway!: Gateway;
  @Autowired orders!: Orders;

  async 'swaps a bean behind a cycle'() {
    when: 'an order is placed';
    const order = await this.orders.place(500);

    then: calls(1, this.gateway).charge(500).resolves(true);
    order.status === Status.Paid;
  }

  'has the metadata of an imported enum'() {
    expect: Reflect.getMetadata('design:type', Order.prototype, 'status') === String;
  }
}

@Spec
@Context(nest(App, { swap: 'live', configure }))
@StubBeans(Gateway)
export class TypedStubsSpec {
  @Autowired gateway!: Gateway;

  async 'answers by declared type'() {
    expect: Stub<Catalogue>().count() === 0;
    equal(await this.gateway.currencies(), []);
    Stub(Orders).latest() instanceof Order;
    Stub(Orders).latest().status === Status.Open;
  }
}
