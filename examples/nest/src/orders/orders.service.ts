import { ConflictException, Inject, Injectable, NotFoundException, forwardRef } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { Cyclic } from '../cyclic.js';
import { Inventory } from '../inventory/inventory.service.js';
import { PaymentsService } from '../payments/payments.service.js';
import { OrderStatus } from './order-status.enum.js';
import { Order } from './order.entity.js';

@Injectable()
export class OrdersService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    @Inject(forwardRef(() => PaymentsService)) private readonly payments: Cyclic<PaymentsService>,
    private readonly inventory: Inventory,
  ) {}

  findAll(email: string): Promise<Order[]> {
    return this.orders.find({ where: { email }, order: { id: 'DESC' } });
  }

  async cancel(id: number, email: string): Promise<void> {
    const order = await this.orders.findOneBy({ id, email });
    if (!order) throw new NotFoundException(`There is no order ${id}`);
    if (order.status !== OrderStatus.Paid || !order.chargeId) {
      throw new ConflictException(`Order ${id} is ${order.status}`);
    }
    await this.payments.refund(order.chargeId);
    await this.orders.update(id, { status: OrderStatus.Refunded });
    await this.inventory.release(order.sku, 1);
  }

  async markDisputed(chargeId: string): Promise<void> {
    await this.orders.update({ chargeId }, { status: OrderStatus.Disputed });
  }
}
