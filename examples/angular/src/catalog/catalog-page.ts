import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { Catalog, Search } from './catalog';
import { ProductCard } from './product-card';

@Component({
  imports: [ProductCard],
  template: `
    <h1>Everything for a slow cup</h1>
    <p class="hint">A one-letter search is slow on purpose. Type on, and its request is closed.</p>
    <div class="search">
      <input
        #box
        type="search"
        aria-label="Search"
        placeholder="Search the shop"
        (input)="search.dispatch(box.value)"
      />
      @if (searching()) {
        <span class="spinner" role="status" aria-label="Searching"></span>
      }
    </div>
    <div class="products">
      @for (product of products(); track product.id) {
        <shop-product [of]="product" />
      }
    </div>
    @if (products()?.length === 0) {
      <p class="empty">Nothing matches that. Try “tea”.</p>
    }
  `,
})
export class CatalogPage {
  protected readonly search = injectSignal(Search);
  protected readonly searching = toSignal(this.search.busy$);
  protected readonly products = injectFromContext(Catalog).products;

  constructor() {
    this.search.dispatch('');
  }
}
