import { Inject, Injectable, forwardRef } from '@nestjs/common';
// oxlint-disable-next-line import/no-cycle
import { Payments } from './payments.js';
import { Status } from './status.js';

const Column: PropertyDecorator = () => {};

export class Order {
  @Column status: Status = Status.Open;
}

@Injectable()
export class Orders {
  constructor(@Inject(forwardRef(() => Payments)) private readonly payments: Pick<Payments, 'charge'>) {}

  async place(cents: number): Promise<Order> {
    const order = new Order();
    if (await this.payments.charge(cents)) order.status = Status.Paid;
    return order;
  }

  latest(): Order {
    throw new Error('No order has been placed.');
  }
}
