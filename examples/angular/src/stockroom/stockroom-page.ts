import { Component } from '@angular/core';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { Picture } from '../picture';
import { Restock, Shelves } from './stockroom';

@Component({
  imports: [Picture],
  template: `
    <h1>Stockroom</h1>
    <p class="hint">
      A lazy route with its own commands. It counts the shelves every four seconds, until you leave.
    </p>
    <ul class="card shelves">
      @for (product of products(); track product.id) {
        <li>
          <shop-picture [of]="product.id" />
          <b>{{ product.name }}</b>
          <progress aria-hidden="true" max="25" [value]="product.stock"></progress>
          <span class="hint">{{ product.stock }} in stock</span>
          <button
            class="quiet"
            [attr.aria-label]="'Order 5 more: ' + product.name"
            (click)="restock.dispatch(product.id)"
          >
            Order 5 more
          </button>
        </li>
      } @empty {
        <li class="hint">Counting…</li>
      }
    </ul>
  `,
})
export class StockroomPage {
  protected readonly restock = injectSignal(Restock);
  protected readonly products = injectFromContext(Shelves).products;
}
