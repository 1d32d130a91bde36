import { Autowired, Context, Spec } from 'specbean';
import { nest } from 'specbean/nest';
import { App, configure } from '../src/app.js';
import { Orders } from '../src/orders.js';

@Spec
@Context(nest(App, { swap: 'live', configure }))
export class RealBeansSpec {
  @Autowired orders!: Orders;

  async 'has the real gateway'() {
    expect: (await this.orders.place(500)).status === 'open';
  }
}
