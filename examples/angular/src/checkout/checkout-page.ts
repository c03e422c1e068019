import { CurrencyPipe } from '@angular/common';
import { Component, computed, input, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { RouterLink } from '@angular/router';
import { injectFromContext, injectRequest, injectSignal } from 'rxlegs/angular';
import { DurableRuns } from 'rxlegs/durable';
import { Catalog, Search } from '../catalog/catalog';
import { Picture } from '../picture';
import { explain } from '../problems';
import { CancelOrder, PlaceOrder } from './checkout';
import { STEPS, Timeline } from './timeline';
import { Checkout } from './workflow';

@Component({
  imports: [CurrencyPipe, Picture, RouterLink],
  templateUrl: './checkout-page.html',
})
export class CheckoutPage {
  readonly productId = input.required<string>();
  readonly #placeOrder = injectRequest(PlaceOrder);
  readonly #cancelOrder = injectSignal(CancelOrder);
  readonly #timeline = injectFromContext(Timeline);
  readonly #hasPaid = signal(false);
  readonly #unfinished = toSignal(injectFromContext(DurableRuns).unfinished$(Checkout), { initialValue: [] });

  protected readonly products = injectFromContext(Catalog).products;
  protected readonly steps = STEPS;
  protected readonly quantity = signal(1);
  protected readonly card = signal('4242');
  protected readonly isCancelled = signal(false);
  /** The order under way, from before a reload or from another tab too. */
  protected readonly order = computed(() => this.#unfinished().at(0));
  protected readonly busy = computed(() => this.#placeOrder.pending() || this.order() !== undefined);
  /** The timeline of an earlier order is not shown. */
  protected readonly states = computed(() =>
    this.busy() || this.#hasPaid() || this.isCancelled() ? this.#timeline.steps() : {},
  );
  protected readonly done = computed(
    () => Object.values(this.states()).filter((state) => state === 'done').length,
  );
  protected readonly product = computed(() => this.products()?.find(({ id }) => id === this.productId()));
  protected readonly problem = computed(() => {
    const error = this.#placeOrder.error();
    return error ? explain(error) : this.isCancelled() ? 'The order was cancelled.' : undefined;
  });

  protected readonly cards = [
    { number: '4242', note: 'is accepted' },
    { number: '0002', note: 'is declined' },
  ];

  constructor() {
    injectSignal(Search).dispatch('');
  }

  protected pay() {
    this.#timeline.steps.set({});
    this.#hasPaid.set(true);
    this.isCancelled.set(false);
    void this.#placeOrder.send({
      id: crypto.randomUUID(),
      productId: this.productId(),
      quantity: this.quantity(),
      card: this.card(),
    });
  }

  protected cancel(orderId: string) {
    this.isCancelled.set(true);
    this.#cancelOrder.dispatch(orderId);
  }
}
