/** Fresh classes for each test, because containers keep metadata on them. */
export function shop() {
  const log = [];
  class Gateway {
    #charged = 0;
    currency = 'EUR';
    constructor() {
      log.push('new Gateway');
    }
    charge(_cents: number): string {
      this.#charged++;
      return this.receipt();
    }
    receipt(): string {
      return 'real';
    }
    get charged(): number {
      return this.#charged;
    }
    destroy() {
      log.push('destroy Gateway');
    }
  }
  class Checkout {
    #gateway: Gateway;
    constructor(gateway: Gateway) {
      log.push('new Checkout');
      this.#gateway = gateway;
    }
    pay(cents = 1) {
      return this.#gateway.charge(cents);
    }
    currency() {
      return this.#gateway.currency;
    }
    destroy() {
      log.push('destroy Checkout');
    }
  }
  const registrations: any[] = [{ token: Gateway }, { token: Checkout, deps: [Gateway] }];
  return { log, Gateway, Checkout, registrations };
}
