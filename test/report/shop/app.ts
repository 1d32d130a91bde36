import 'reflect-metadata';
import { Injectable, Module } from '@nestjs/common';

@Injectable()
export class PaymentGateway {
  charge(cents: number): string {
    throw new Error(`A real card was charged ${cents}.`);
  }
}

@Injectable()
export class Mailer {
  send(_text: string): void {}
}

@Injectable()
export class Shipping {
  cents(country: string, kilos: number): number {
    return (country === 'DE' ? 400 : 900) + 100 * Math.floor(kilos);
  }
}

@Injectable()
export class Checkout {
  constructor(
    private readonly gateway: PaymentGateway,
    private readonly mailer: Mailer,
    private readonly shipping: Shipping,
  ) {}

  pay(cents: number): string {
    const charge = this.gateway.charge(cents + this.shipping.cents('DE', 1));
    this.mailer.send(`Thank you: ${charge}`);
    return charge;
  }
}

@Module({ providers: [PaymentGateway, Mailer, Shipping, Checkout] })
export class ShopModule {}
