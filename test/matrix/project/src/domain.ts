export class RealGateway {
  async charge(cents: number): Promise<string> {
    return `real ${cents}`;
  }

  async currencies(): Promise<string[]> {
    return ['EUR'];
  }
}

export class RealPrices {
  readonly #perLetter = 700;

  of(sku: string): number {
    return sku.length * this.#perLetter;
  }
}

/** It keeps the process alive until its container destroys it. */
export class Pool {
  readonly #timer = setInterval(() => {}, 1000);

  dispose(): void {
    clearInterval(this.#timer);
  }

  onModuleDestroy(): void {
    this.dispose();
  }
}
