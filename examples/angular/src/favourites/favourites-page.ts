import { Component, computed } from '@angular/core';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { Catalog, Search } from '../catalog/catalog';
import { ProductCard } from '../catalog/product-card';
import { Favourites } from './favourites';

@Component({
  imports: [ProductCard],
  template: `
    <h1>Favourites</h1>
    <p class="hint">
      A heart changes at once, and changes back if the shop refuses. It refuses the coffee grinder.
    </p>
    <div class="products">
      @for (product of products(); track product.id) {
        <shop-product [of]="product" />
      }
    </div>
    @if (products()?.length === 0) {
      <p class="empty">Nothing yet. Give something a heart in the shop.</p>
    }
  `,
})
export class FavouritesPage {
  readonly #catalog = injectFromContext(Catalog);
  readonly #favourites = injectFromContext(Favourites);
  protected readonly products = computed(() =>
    this.#catalog.products()?.filter(({ id }) => this.#favourites.shown().has(id)),
  );

  constructor() {
    injectSignal(Search).dispatch('');
  }
}
