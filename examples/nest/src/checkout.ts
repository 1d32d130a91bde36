import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { Inventory } from './inventory.js';
import { Mailer } from './mailer.js';
import { Metrics } from './metrics.js';
import { CardDeclined, PaymentGateway } from './payment-gateway.js';

export interface Cart {
  readonly sku: string;
  readonly cents: number;
  readonly email?: string;
}

export interface Receipt {
  readonly chargeId: string;
}

@Injectable()
export class Checkout {
  constructor(
    private readonly gateway: PaymentGateway,
    private readonly inventory: Inventory,
    private readonly mailer: Mailer,
    private readonly metrics: Metrics,
  ) {}

  async pay(cart: Cart): Promise<Receipt> {
    this.inventory.reserve(cart.sku, 1);
    const charge = await this.gateway.charge({ cents: cart.cents, reference: cart.sku }).catch((error: unknown) => {
      this.inventory.release(cart.sku, 1);
      throw error instanceof CardDeclined
        ? new HttpException('The card was declined', HttpStatus.PAYMENT_REQUIRED)
        : error;
    });
    this.metrics.count('paid');
    if (cart.email) await this.mailer.send(cart.email, `Your ${cart.sku} is on its way`);
    return { chargeId: charge.id };
  }
}
