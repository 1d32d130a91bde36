import { Injectable } from '@nestjs/common';

export interface Charge {
  readonly id: string;
}

export class CardDeclined extends Error {}

@Injectable()
export class PaymentGateway {
  readonly #url: string;

  constructor() {
    const url = process.env.PAYMENT_URL;
    if (!url) throw new Error('Set PAYMENT_URL to the address of the payment provider.');
    this.#url = url;
  }

  async charge(payment: { cents: number; reference: string }): Promise<Charge> {
    const response = await fetch(`${this.#url}/charges`, { method: 'POST', body: JSON.stringify(payment) });
    if (response.status === 402) throw new CardDeclined();
    if (!response.ok) throw new Error(`The payment provider answered ${response.status}.`);
    return (await response.json()) as Charge;
  }
}
