import { Inject, Injectable, forwardRef } from '@nestjs/common';
// oxlint-disable-next-line import/no-cycle
import { Orders } from './orders.js';

@Injectable()
export class Gateway {
  async charge(cents: number): Promise<boolean> {
    return cents < 100;
  }

  async currencies(): Promise<string[]> {
    return ['EUR'];
  }
}

@Injectable()
export class Payments {
  constructor(
    @Inject(forwardRef(() => Orders)) readonly orders: Pick<Orders, 'place'>,
    private readonly gateway: Gateway,
  ) {}

  charge(cents: number): Promise<boolean> {
    return this.gateway.charge(cents);
  }
}
