import { lastValueFrom } from 'rxjs';
import { labelAll, pipeline, transaction, type RunScope } from 'rxlegs';
import { durable } from 'rxlegs/durable';
import { JsonClient } from 'rxlegs/rest';
import type { Charge, Order, Product, Receipt, Reservation } from './shop-types.js';

abstract class ShopCommand {
  static readonly inject = [JsonClient] as const;
  constructor(protected readonly api: JsonClient) {}
}

/** A step that adds a record on the server. */
abstract class Write extends ShopCommand {
  // A promise, since a cancelled transaction waits for one and then has the record to undo.
  protected post<T>(path: string, body: object, run: RunScope) {
    return lastValueFrom(
      this.api.post<T>(path, body, { headers: { 'idempotency-key': run.idempotencyKey } }),
    );
  }

  /** If the answer was lost there is no id to undo, but the server knows what the key did. */
  undoPartial(_payload: unknown, run: RunScope) {
    return this.api.put('/voids/{key}', {}, { params: { key: run.idempotencyKey } });
  }
}

class ReserveStock extends Write {
  execute(order: Order, run: RunScope) {
    return this.post<Reservation>('/reservations', order, run);
  }

  undo(_order: Order, { id }: Reservation) {
    return this.api.delete('/reservations/{id}', { params: { id } });
  }
}

class ChargeCard extends Write {
  execute({ order, total }: Reservation, run: RunScope) {
    return this.post<Charge>('/charges', { orderId: order.id, card: order.card, amount: total }, run);
  }

  undo(_reservation: Reservation, { id }: Charge) {
    return this.api.delete('/charges/{id}', { params: { id } });
  }
}

class IssueReceipt extends Write {
  execute(charge: Charge, run: RunScope) {
    return this.post<Receipt>('/receipts', { chargeId: charge.id }, run);
  }

  // The last step needs one too: the order can be cancelled while it is in flight.
  undo(_charge: Charge, { id }: Receipt) {
    return this.api.delete('/receipts/{id}', { params: { id } });
  }
}

const steps = pipeline(ReserveStock, ChargeCard, IssueReceipt);

export class Checkout extends transaction(steps) {}

// The same steps, which now survive a crash. The journal knows each by its label.
labelAll({ ReserveStock, ChargeCard, IssueReceipt });
export class DurableCheckout extends durable('checkout', steps, { id: (order) => order.id }) {}

// A read returns the Observable, so that cancelling the run closes the request.
export class FindProducts extends ShopCommand {
  execute(q: string) {
    return this.api.get<Product[]>('/products', { query: { q } });
  }
}
