export const ORDER_PAID = 'order.paid';

export class OrderPaidEvent {
  constructor(
    readonly sku: string,
    readonly email: string | null,
  ) {}
}
