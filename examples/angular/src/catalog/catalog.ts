import { signal } from '@angular/core';
import { tap } from 'rxjs';
import { labelAll, Signal } from 'rxlegs';
import { injectFromContext } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import type { Product } from '../shop-types';

export class Search extends Signal<string> {}

export class Catalog {
  /** What the latest search found. */
  readonly products = signal<Product[] | undefined>(undefined);
}

// It returns the Observable, so that the next keystroke closes the request.
export class FindProducts {
  readonly #api = injectFromContext(JsonClient);
  readonly #catalog = injectFromContext(Catalog);

  execute(q: string) {
    return this.#api.get<Product[]>('/products', { query: { q } }).pipe(tap(this.#catalog.products.set));
  }
}

// A production build renames classes. This keeps their names in errors and traces.
labelAll({ Search, Catalog, FindProducts });
