import { retry, throwError, timer } from 'rxjs';
import { labelAll, pipeline, step, type RunScope } from 'rxlegs';
import { injectFromContext } from 'rxlegs/angular';
import { durable } from 'rxlegs/durable';
import { JsonClient, NetworkError } from 'rxlegs/rest';
import type { Charge, Order, Receipt, Reservation } from '../shop-types';

abstract class ShopStep {
  protected readonly api = injectFromContext(JsonClient);

  /** A step that a reload cut short is sent again with the same key, and the shop does it only once. */
  protected post<T>(path: string, body: unknown, run: RunScope) {
    return this.api.post<T>(path, body, { headers: { 'idempotency-key': run.idempotencyKey } });
  }

  /** For a step that got no answer, and so cannot tell what the shop did. */
  undoPartial(_payload: unknown, run: RunScope) {
    return this.api.put('/voids/{key}', undefined, { params: { key: run.idempotencyKey } });
  }
}

class ReserveStock extends ShopStep {
  execute(order: Order, run: RunScope) {
    return this.post<Reservation>('/reservations', order, run);
  }

  undo(_order: Order, { id }: Reservation) {
    return this.api.delete('/reservations/{id}', { params: { id } });
  }
}

class ChargeCard extends ShopStep {
  execute({ order, total }: Reservation, run: RunScope) {
    return this.post<Charge>('/charges', { orderId: order.id, card: order.card, amount: total }, run);
  }

  undo(_reservation: Reservation, { id }: Charge) {
    return this.api.delete('/charges/{id}', { params: { id } });
  }
}

class IssueReceipt extends ShopStep {
  execute(charge: Charge, run: RunScope) {
    return this.post<Receipt>('/receipts', { chargeId: charge.id }, run);
  }

  undo(_charge: Charge, { id }: Receipt) {
    return this.api.delete('/receipts/{id}', { params: { id } });
  }
}

/** A lost connection is no refusal. The browser also fails the requests of a page that is being reloaded. */
const untilAnswered = <T>() =>
  retry<T>({ delay: (error) => (error instanceof NetworkError ? timer(2000) : throwError(() => error)) });

export class Checkout extends durable(
  'checkout',
  pipeline(
    step(ReserveStock).withOperators(untilAnswered()),
    step(ChargeCard).withOperators(untilAnswered()),
    step(IssueReceipt).withOperators(untilAnswered()),
  ),
  { id: (order) => order.id },
) {}

// The journal knows a step by its label, which has to be the same after the next deploy.
labelAll({ ReserveStock, ChargeCard, IssueReceipt, Checkout });
