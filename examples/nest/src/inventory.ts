import { ConflictException, Injectable } from '@nestjs/common';

@Injectable()
export class Inventory {
  readonly #stock = new Map([
    ['kettle', 100],
    ['teapot', 0],
  ]);

  available(sku: string): number {
    return this.#stock.get(sku) ?? 0;
  }

  reserve(sku: string, count: number): void {
    if (this.available(sku) < count) throw new ConflictException(`${sku} is sold out`);
    this.#stock.set(sku, this.available(sku) - count);
  }

  release(sku: string, count: number): void {
    this.#stock.set(sku, this.available(sku) + count);
  }
}
