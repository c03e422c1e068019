import { lastValueFrom } from 'rxjs';
import { pipeline, transaction } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import type { Charge, Order, Product, Receipt, Reservation } from './shop-types.js';

abstract class ShopCommand {
  static readonly inject = [JsonClient] as const;
  constructor(protected readonly api: JsonClient) {}
}

// The steps that change the server return promises. A cancelled transaction waits for a promise and
// undoes it, where it would close an Observable's request without knowing what the server did.

class ReserveStock extends ShopCommand {
  execute(order: Order) {
    return lastValueFrom(this.api.post<Reservation>('/reservations', order));
  }

  undo(_order: Order, { id }: Reservation) {
    return this.api.delete('/reservations/{id}', { params: { id } });
  }
}

class ChargeCard extends ShopCommand {
  execute({ order, total }: Reservation) {
    return lastValueFrom(
      this.api.post<Charge>('/charges', { orderId: order.id, card: order.card, amount: total }),
    );
  }

  undo(_reservation: Reservation, { id }: Charge) {
    return this.api.delete('/charges/{id}', { params: { id } });
  }
}

class IssueReceipt extends ShopCommand {
  execute(charge: Charge) {
    return lastValueFrom(this.api.post<Receipt>('/receipts', { chargeId: charge.id }));
  }
}

export class Checkout extends transaction(pipeline(ReserveStock, ChargeCard, IssueReceipt)) {}

// A read returns the Observable, so that cancelling the run closes the request.
export class FindProducts extends ShopCommand {
  execute(q: string) {
    return this.api.get<Product[]>('/products', { query: { q } });
  }
}
