import { Signal, token } from 'rxlegs';

export class User {
  constructor(readonly name: string) {}
}

export const RequestId = token<string>('RequestId');

export interface Log {
  info(fields: object, message: string): void;
  error(fields: object, message: string): void;
}
export const Log = token<Log>('Log');

export interface Order {
  id: string;
  product: string;
  quantity: number;
  card: string;
}

/** What the upstream keeps of a hold, a charge or a receipt. */
export interface Entry {
  id: string;
  order: string;
  user: string;
  total: number;
}

export class PlaceOrder extends Signal<Order, Entry> {}

export class ClientLeft extends Signal<Order> {}

export class ExportSales extends Signal<void, unknown> {}
