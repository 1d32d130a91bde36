import { Inject, Injectable, forwardRef } from '@nestjs/common';
import type { Cyclic } from '../cyclic.js';
import { Metrics } from '../metrics/metrics.service.js';
import { OrdersService } from '../orders/orders.service.js';
import { PaymentGateway } from './payment-gateway.service.js';

@Injectable()
export class PaymentsService {
  constructor(
    @Inject(forwardRef(() => OrdersService)) private readonly orders: Cyclic<OrdersService>,
    private readonly gateway: PaymentGateway,
    private readonly metrics: Metrics,
  ) {}

  async refund(chargeId: string): Promise<void> {
    await this.gateway.refund(chargeId);
    this.metrics.count('refunded');
  }

  /** Anyone can say that a charge has changed, so the provider is asked. */
  async review(chargeId: string): Promise<void> {
    const charge = await this.gateway.find(chargeId);
    if (charge.disputed) await this.orders.markDisputed(chargeId);
  }
}
