import { CurrencyPipe } from '@angular/common';
import { Component, computed, input, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { RouterLink } from '@angular/router';
import { NoResultError, track } from 'rxlegs';
import { injectFromContext, injectSignal, taskToSignal } from 'rxlegs/angular';
import { Catalog } from '../catalog/catalog';
import { Picture } from '../picture';
import { explain } from '../problems';
import type { Receipt } from '../shop-types';
import { CancelOrder, PlaceOrder, Search } from '../signals';
import { Timeline } from './timeline';

@Component({
  imports: [CurrencyPipe, Picture, RouterLink],
  templateUrl: './checkout-page.html',
})
export class CheckoutPage {
  readonly productId = input.required<string>();
  readonly #placeOrder = injectSignal(PlaceOrder);
  readonly #attempt = signal<ReturnType<typeof taskToSignal<Receipt>> | undefined>(undefined);

  protected readonly cancel = injectSignal(CancelOrder);
  protected readonly products = injectFromContext(Catalog).products;
  protected readonly states = injectFromContext(Timeline).steps;
  protected readonly busy = toSignal(this.#placeOrder.busy$, { requireSync: true });
  protected readonly quantity = signal(1);
  protected readonly card = signal('4242');
  protected readonly cancelling = signal(false);
  protected readonly product = computed(() => this.products()?.find(({ id }) => id === this.productId()));
  protected readonly order = computed(() => this.#attempt()?.());
  protected readonly problem = computed(() => {
    const error = this.order()?.error;
    return error instanceof NoResultError ? 'The order was cancelled.' : error ? explain(error) : undefined;
  });

  protected readonly cards = [
    { number: '4242', note: 'is accepted' },
    { number: '0002', note: 'is declined' },
  ];
  protected readonly steps = [
    { name: 'reserve', label: 'Reserve the stock', undone: 'Put back on the shelf' },
    { name: 'charge', label: 'Charge the card', undone: 'Refunded in full' },
    { name: 'receipt', label: 'Issue the receipt', undone: '' },
  ] as const;

  constructor() {
    if (!this.busy()) this.states.set({});
    injectSignal(Search).dispatch('');
  }

  protected pay() {
    const order = {
      id: crypto.randomUUID(),
      productId: this.productId(),
      quantity: this.quantity(),
      card: this.card(),
    };
    this.states.set({});
    this.cancelling.set(false);
    this.#attempt.set(taskToSignal(track((progress) => this.#placeOrder.request(order, { progress }))));
  }
}
