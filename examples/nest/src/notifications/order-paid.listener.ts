import { Injectable } from '@nestjs/common';
import { OnEvent } from '@nestjs/event-emitter';
import { ORDER_PAID, OrderPaidEvent } from '../orders/order-paid.event.js';
import { Mailer } from './mailer.service.js';

@Injectable()
export class OrderPaidListener {
  constructor(private readonly mailer: Mailer) {}

  @OnEvent(ORDER_PAID)
  async confirm({ sku, email }: OrderPaidEvent): Promise<void> {
    if (email) await this.mailer.send(email, `Your ${sku} is on its way`);
  }
}
