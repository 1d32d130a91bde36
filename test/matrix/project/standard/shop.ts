// Takes the place of src/shop.ts under standard decorators, which the containers do not have.
import 'reflect-metadata';
import { Controller, Get, Inject, Module } from '@nestjs/common';
import * as Inversify from 'inversify';
import * as Tsyringe from 'tsyringe';
import { Pool, RealGateway as Gateway, RealPrices as Prices } from '../src/domain.js';

export { Gateway, Prices };

export class Checkout extends Pool {
  readonly pay: (sku: string) => Promise<string>;

  constructor(gateway: Gateway, prices: Prices) {
    super();
    this.pay = (sku) => gateway.charge(prices.of(sku));
  }
}

class Payments {
  constructor(private readonly checkout: Checkout) {}

  pay(): Promise<string> {
    return this.checkout.pay('kettle');
  }
}

export class Shop {}

for (const type of [Gateway, Prices, Checkout]) {
  Reflect.defineMetadata('design:paramtypes', type === Checkout ? [Gateway, Prices] : [], type);
  Inversify.decorate(Inversify.injectable(), type);
  Tsyringe.injectable<object>()(type);
}
Inject(Checkout)(Payments, undefined, 0);
Get()(Payments.prototype, 'pay', { value: Payments.prototype.pay });
Controller()(Payments);
Module({ controllers: [Payments], providers: [Gateway, Prices, Checkout] })(Shop);
