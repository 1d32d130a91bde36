import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { Cron, CronExpression } from '@nestjs/schedule';
import { InjectRepository } from '@nestjs/typeorm';
import { LessThan, Repository } from 'typeorm';
import { Inventory } from '../inventory/inventory.service.js';
import { OrderStatus } from './order-status.enum.js';
import { Order } from './order.entity.js';

/** Gives back the stock of orders whose payment never ended. */
@Injectable()
export class OrderExpiryJob {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    private readonly inventory: Inventory,
    private readonly config: ConfigService,
  ) {}

  @Cron(CronExpression.EVERY_DAY_AT_3AM, { name: 'order-expiry', waitForCompletion: true })
  async run(): Promise<void> {
    const minutes = this.config.getOrThrow<number>('orders.expireAfterMinutes');
    const createdAt = LessThan(new Date(Date.now() - minutes * 60_000));
    for (const order of await this.orders.findBy({ status: OrderStatus.Pending, createdAt })) {
      await this.orders.update(order.id, { status: OrderStatus.Expired });
      await this.inventory.release(order.sku, 1);
    }
  }
}
