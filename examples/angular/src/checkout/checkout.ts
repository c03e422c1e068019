import { inject } from '@angular/core';
import { Router } from '@angular/router';
import { first, mergeAll, mergeMap, tap } from 'rxjs';
import { ContextStarted, ignoreNoResult, labelAll, Signal, type Context } from 'rxlegs';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { DurableRuns } from 'rxlegs/durable';
import type { Order, Receipt } from '../shop-types';
import { Timeline } from './timeline';
import { Checkout } from './workflow';

export class PlaceOrder extends Signal<Order, Receipt> {}

export class CancelOrder extends Signal<string> {}

class OrderPlaced extends Signal<Receipt> {}

class CancelCheckout {
  readonly #runs = injectFromContext(DurableRuns);

  execute(orderId: string) {
    return this.#runs.cancel(Checkout, orderId);
  }
}

/** An order goes on by itself after a reload, but its caller is gone. This waits in the caller's place. */
class AwaitUnfinishedOrders {
  readonly #runs = injectFromContext(DurableRuns);
  readonly #orderPlaced = injectSignal(OrderPlaced);

  execute() {
    return this.#runs.unfinished$(Checkout).pipe(
      first(),
      mergeAll(),
      mergeMap(({ id }) => this.#runs.result(Checkout, id)),
      tap((receipt) => this.#orderPlaced.dispatch(receipt)),
      ignoreNoResult(),
    );
  }
}

class ShowReceipt {
  readonly #router = inject(Router);
  readonly #timeline = injectFromContext(Timeline);

  execute(receipt: Receipt) {
    this.#timeline.receipt.set(receipt);
    return this.#router.navigate(['/receipt', receipt.id]);
  }
}

labelAll({
  PlaceOrder,
  CancelOrder,
  OrderPlaced,
  CancelCheckout,
  AwaitUnfinishedOrders,
  ShowReceipt,
  Timeline,
});

export function checkoutConfig(context: Context) {
  const { injector, commands } = context;
  injector.map(Timeline).toValue(new Timeline(context));
  commands
    .map(PlaceOrder)
    .toCommand(Checkout)
    .withOperators(tap((receipt) => context.signal(OrderPlaced).dispatch(receipt)))
    .withConcurrency('exhaust');
  commands.map(CancelOrder).toCommand(CancelCheckout);
  commands.map(ContextStarted).toCommand(AwaitUnfinishedOrders).inBackground();
  commands.map(OrderPlaced).toCommand(ShowReceipt);
}
