// One app, with the decorators of all three containers.
import 'reflect-metadata';
import { Controller, Get, Injectable, Module } from '@nestjs/common';
import * as Inversify from 'inversify';
import * as Tsyringe from 'tsyringe';
import { Pool, RealGateway, RealPrices } from './domain.js';

@Injectable()
@Inversify.injectable()
@Tsyringe.injectable()
export class Gateway extends RealGateway {}

@Injectable()
@Inversify.injectable()
@Tsyringe.injectable()
export class Prices extends RealPrices {}

@Injectable()
@Inversify.injectable()
@Tsyringe.injectable()
export class Checkout extends Pool {
  constructor(
    private readonly gateway: Gateway,
    private readonly prices: Prices,
  ) {
    super();
  }

  pay(sku: string): Promise<string> {
    return this.gateway.charge(this.prices.of(sku));
  }
}

@Controller()
class Payments {
  constructor(private readonly checkout: Checkout) {}

  @Get()
  pay(): Promise<string> {
    return this.checkout.pay('kettle');
  }
}

@Module({ controllers: [Payments], providers: [Gateway, Prices, Checkout] })
export class Shop {}
