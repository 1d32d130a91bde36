import { Body, Controller, Delete, Get, HttpCode, HttpStatus, Param, ParseIntPipe, Post } from '@nestjs/common';
import { CurrentCustomer } from '../auth/current-customer.service.js';
import { Inventory } from '../inventory/inventory.service.js';
import { Checkout, type Receipt } from './checkout.service.js';
import { CreateOrderDto } from './create-order.dto.js';
import type { Order } from './order.entity.js';
import { OrdersService } from './orders.service.js';

@Controller('orders')
export class OrdersController {
  constructor(
    private readonly checkout: Checkout,
    private readonly orders: OrdersService,
    private readonly inventory: Inventory,
    private readonly customer: CurrentCustomer,
  ) {}

  @Post()
  async create(@Body() { sku }: CreateOrderDto): Promise<Receipt> {
    const { cents } = await this.inventory.find(sku);
    return this.checkout.pay({ sku, cents, email: this.customer.email() });
  }

  @Get()
  findAll(): Promise<Order[]> {
    return this.orders.findAll(this.customer.email());
  }

  @Delete(':id')
  @HttpCode(HttpStatus.NO_CONTENT)
  cancel(@Param('id', ParseIntPipe) id: number): Promise<void> {
    return this.orders.cancel(id, this.customer.email());
  }
}
