import { CurrencyPipe } from '@angular/common';
import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { RouterLink } from '@angular/router';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { Picture } from '../picture';
import { Search } from '../signals';
import { Catalog } from './catalog';

@Component({
  imports: [CurrencyPipe, Picture, RouterLink],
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
        <article class="card">
          <shop-picture [of]="product.id" />
          <h2>{{ product.name }}</h2>
          <p class="hint">{{ product.stock ? product.stock + ' in stock' : 'Sold out' }}</p>
          <footer>
            <b>{{ product.price / 100 | currency }}</b>
            @if (product.stock) {
              <a
                class="button"
                [routerLink]="['/checkout', product.id]"
                [attr.aria-label]="'Buy ' + product.name"
                >Buy</a
              >
            }
          </footer>
        </article>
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
