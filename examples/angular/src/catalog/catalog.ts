import { signal } from '@angular/core';
import { tap } from 'rxjs';
import { inject } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import type { Product } from '../shop-types';

export class Catalog {
  /** What the latest search found. */
  readonly products = signal<Product[] | undefined>(undefined);
}

// It returns the Observable, so that the next keystroke closes the request.
export class FindProducts {
  @inject(JsonClient) api!: JsonClient;
  @inject(Catalog) catalog!: Catalog;

  execute(q: string) {
    return this.api
      .get<Product[]>('/products', { query: { q } })
      .pipe(tap((found) => this.catalog.products.set(found)));
  }
}
