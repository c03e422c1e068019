import { Router } from '@angular/router';
import { inject, pipeline, transaction } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import type { Charge, Order, Receipt, Reservation } from '../shop-types';
import { Timeline } from './timeline';

abstract class CheckoutStep {
  @inject(JsonClient) api!: JsonClient;
  @inject(Timeline) timeline!: Timeline;
}

class ReserveStock extends CheckoutStep {
  execute(order: Order) {
    return this.timeline.run('reserve', this.api.post<Reservation>('/reservations', order));
  }

  undo(_order: Order, { id }: Reservation) {
    return this.timeline.undo('reserve', this.api.delete('/reservations/{id}', { params: { id } }));
  }
}

class ChargeCard extends CheckoutStep {
  execute({ order, total }: Reservation) {
    const payment = { orderId: order.id, card: order.card, amount: total };
    return this.timeline.run('charge', this.api.post<Charge>('/charges', payment));
  }

  undo(_reservation: Reservation, { id }: Charge) {
    return this.timeline.undo('charge', this.api.delete('/charges/{id}', { params: { id } }));
  }
}

class IssueReceipt extends CheckoutStep {
  execute(charge: Charge) {
    return this.timeline.run('receipt', this.api.post<Receipt>('/receipts', { chargeId: charge.id }));
  }
}

export class Checkout extends transaction(pipeline(ReserveStock, ChargeCard, IssueReceipt)) {}

export class ShowReceipt {
  // Nothing maps the Router: it comes from Angular's injector.
  @inject(Router) router!: Router;
  @inject(Timeline) timeline!: Timeline;

  execute(receipt: Receipt) {
    this.timeline.receipt.set(receipt);
    return this.router.navigate(['/receipt', receipt.id]);
  }
}
