import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { EventEmitter2 } from '@nestjs/event-emitter';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Inventory } from '../inventory/inventory.service.js';
import { Metrics } from '../metrics/metrics.service.js';
import { CardDeclined, PaymentGateway, type Charge } from '../payments/payment-gateway.service.js';
import { ORDER_PAID, OrderPaidEvent } from './order-paid.event.js';
import { OrderStatus } from './order-status.enum.js';
import { Order } from './order.entity.js';

export interface Cart {
  readonly sku: string;
  readonly cents: number;
  readonly email?: string;
}

export interface Receipt {
  readonly orderId: number;
  readonly chargeId: string;
}

@Injectable()
export class Checkout {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    private readonly gateway: PaymentGateway,
    private readonly inventory: Inventory,
    private readonly events: EventEmitter2,
    private readonly metrics: Metrics,
  ) {}

  async pay(cart: Cart): Promise<Receipt> {
    await this.inventory.reserve(cart.sku, 1);
    const order = await this.orders.save(this.orders.create(cart));
    const charge = await this.charge(order);
    await this.orders.update(order.id, { status: OrderStatus.Paid, chargeId: charge.id });
    this.metrics.count('paid');
    await this.events.emitAsync(ORDER_PAID, new OrderPaidEvent(order.sku, order.email));
    return { orderId: order.id, chargeId: charge.id };
  }

  private async charge(order: Order): Promise<Charge> {
    try {
      return await this.gateway.charge({ cents: order.cents, reference: `order-${order.id}` });
    } catch (error) {
      // After any other error the order stays pending, until it expires.
      if (!(error instanceof CardDeclined)) throw error;
      await this.orders.update(order.id, { status: OrderStatus.Declined });
      await this.inventory.release(order.sku, 1);
      throw new HttpException('The card was declined', HttpStatus.PAYMENT_REQUIRED);
    }
  }
}
