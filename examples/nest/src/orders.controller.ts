import { Body, Controller, Post } from '@nestjs/common';
import { Checkout, type Cart, type Receipt } from './checkout.js';

@Controller('orders')
export class OrdersController {
  constructor(private readonly checkout: Checkout) {}

  @Post()
  create(@Body() cart: Cart): Promise<Receipt> {
    return this.checkout.pay(cart);
  }
}
