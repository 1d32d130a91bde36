import { ConfigService } from '@nestjs/config';
import { SchedulerRegistry } from '@nestjs/schedule';
import { Autowired, Spec, SpecSpy, Where, old, on, table } from 'specbean';
import { Inventory } from '../src/inventory/inventory.service.js';
import { OrderStatus } from '../src/orders/order-status.enum.js';
import { Order } from '../src/orders/order.entity.js';
import { RunningShop } from './shop.js';

interface Row {
  status: OrderStatus;
  minutes: number;
  becomes: OrderStatus;
  released: number;
}

@Spec
export class OrderExpirySpec extends RunningShop {
  @SpecSpy config!: ConfigService;
  @Autowired inventory!: Inventory;
  @Autowired scheduler!: SchedulerRegistry;

  @Where(table`
    status                 | minutes || becomes                | released
    ${OrderStatus.Pending} | 11      || ${OrderStatus.Expired} | 1
    ${OrderStatus.Pending} | 9       || ${OrderStatus.Pending} | 0
    ${OrderStatus.Paid}    | 11      || ${OrderStatus.Paid}    | 0
  `)
  async 'a #status order is #becomes after #minutes minutes'({ status, minutes, becomes, released }: Row) {
    given: 'orders expire after ten minutes, and all other settings are real';
    on(this.config).getOrThrow('orders.expireAfterMinutes').returns(10);

    and: 'an order of that age';
    const orders = this.database.getRepository(Order);
    const createdAt = new Date(Date.now() - minutes * 60_000);
    const { id } = await orders.save({ sku: 'kettle', cents: 4200, status, createdAt });

    when: 'the scheduler runs the job';
    await this.scheduler.getCronJob('order-expiry').fireOnTick();

    then: (await orders.findOneByOrFail({ id })).status === becomes;
    (await this.inventory.available('kettle')) === old(await this.inventory.available('kettle')) + released;
  }
}
