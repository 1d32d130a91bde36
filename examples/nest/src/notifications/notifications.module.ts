import { Module } from '@nestjs/common';
import { Mailer } from './mailer.service.js';
import { OrderPaidListener } from './order-paid.listener.js';

@Module({ providers: [Mailer, OrderPaidListener] })
export class NotificationsModule {}
