import { Module, forwardRef } from '@nestjs/common';
import { MetricsModule } from '../metrics/metrics.module.js';
import { OrdersModule } from '../orders/orders.module.js';
import { PaymentGateway } from './payment-gateway.service.js';
import { PaymentsController } from './payments.controller.js';
import { PaymentsService } from './payments.service.js';

@Module({
  imports: [MetricsModule, forwardRef(() => OrdersModule)],
  controllers: [PaymentsController],
  providers: [PaymentGateway, PaymentsService],
  exports: [PaymentGateway, PaymentsService],
})
export class PaymentsModule {}
