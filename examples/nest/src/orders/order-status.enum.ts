export enum OrderStatus {
  Pending = 'pending',
  Paid = 'paid',
  Declined = 'declined',
  Expired = 'expired',
  Refunded = 'refunded',
  Disputed = 'disputed',
}
