import { Controller, HttpCode, HttpStatus, Param, Post } from '@nestjs/common';
import { Public } from '../auth/public.decorator.js';
import { PaymentsService } from './payments.service.js';

@Controller('payments')
export class PaymentsController {
  constructor(private readonly payments: PaymentsService) {}

  /** The provider's webhook. */
  @Public()
  @Post(':chargeId/changed')
  @HttpCode(HttpStatus.NO_CONTENT)
  changed(@Param('chargeId') chargeId: string): Promise<void> {
    return this.payments.review(chargeId);
  }
}
