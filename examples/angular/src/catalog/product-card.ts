import { CurrencyPipe } from '@angular/common';
import { Component, computed, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { Favourites, SetFavourite } from '../favourites/favourites';
import { Picture } from '../picture';
import type { Product } from '../shop-types';

@Component({
  selector: 'shop-product',
  imports: [CurrencyPipe, Picture, RouterLink],
  template: `
    @let product = of();
    <article class="card">
      <shop-picture [of]="product.id" />
      <button
        class="quiet heart"
        [attr.aria-label]="'Favourite: ' + product.name"
        [attr.aria-pressed]="isFavourite()"
        (click)="setFavourite.dispatch({ productId: product.id, isFavourite: !isFavourite() })"
      >
        {{ isFavourite() ? '♥' : '♡' }}
      </button>
      <h2>{{ product.name }}</h2>
      <p class="hint">{{ product.stock ? product.stock + ' in stock' : 'Sold out' }}</p>
      <footer>
        <b>{{ product.price / 100 | currency }}</b>
        @if (product.stock) {
          <a class="button" [routerLink]="['/checkout', product.id]" [attr.aria-label]="'Buy ' + product.name"
            >Buy</a
          >
        }
      </footer>
    </article>
  `,
})
export class ProductCard {
  readonly of = input.required<Product>();
  readonly #favourites = injectFromContext(Favourites);
  protected readonly setFavourite = injectSignal(SetFavourite);
  protected readonly isFavourite = computed(() => this.#favourites.shown().has(this.of().id));
}
