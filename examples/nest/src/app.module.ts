import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ApiKeyGuard } from './api-key.guard.js';
import { Checkout } from './checkout.js';
import { Inventory } from './inventory.js';
import { Mailer } from './mailer.js';
import { Metrics } from './metrics.js';
import { OrdersController } from './orders.controller.js';
import { PaymentGateway } from './payment-gateway.js';

@Module({
  controllers: [OrdersController],
  providers: [Checkout, Inventory, Mailer, Metrics, PaymentGateway, { provide: APP_GUARD, useClass: ApiKeyGuard }],
})
export class AppModule {}
