import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';

export interface Charge {
  readonly id: string;
  readonly disputed?: boolean;
}

export class CardDeclined extends Error {}

/** The client of the payment provider. It cannot be built without the provider's address. */
@Injectable()
export class PaymentGateway {
  readonly #url: string;

  constructor(config: ConfigService) {
    this.#url = config.getOrThrow<string>('payments.url');
  }

  async charge(payment: { cents: number; reference: string }): Promise<Charge> {
    return this.#request('POST', '/charges', payment);
  }

  async find(chargeId: string): Promise<Charge> {
    return this.#request('GET', `/charges/${encodeURIComponent(chargeId)}`);
  }

  async refund(chargeId: string): Promise<void> {
    await this.#request('POST', '/refunds', { chargeId });
  }

  async #request(method: string, path: string, body?: object): Promise<Charge> {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(this.#url + path, { method, headers, body: JSON.stringify(body) });
    if (response.status === 402) throw new CardDeclined();
    if (!response.ok) throw new Error(`The payment provider answered ${response.status}.`);
    return (await response.json()) as Charge;
  }
}
