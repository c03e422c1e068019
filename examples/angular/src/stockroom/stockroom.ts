import { signal } from '@angular/core';
import { exhaustMap, interval, startWith, tap } from 'rxjs';
import { ContextStarted, labelAll, Signal, type Context } from 'rxlegs';
import { injectFromContext } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import type { Product } from '../shop-types';

export class Restock extends Signal<string> {}

export class Shelves {
  readonly products = signal<Product[]>([]);
}

class WatchStock {
  readonly #api = injectFromContext(JsonClient);
  readonly #shelves = injectFromContext(Shelves);

  execute() {
    return interval(4000).pipe(
      startWith(0),
      exhaustMap(() => this.#api.get<Product[]>('/products')),
      tap((products) => this.#shelves.products.set(products)),
    );
  }
}

class OrderDelivery {
  readonly #api = injectFromContext(JsonClient);
  readonly #shelves = injectFromContext(Shelves);

  execute(productId: string) {
    const replace = (stocked: Product) =>
      this.#shelves.products.update((all) => all.map((each) => (each.id === stocked.id ? stocked : each)));
    return this.#api.post<Product>('/deliveries', { productId }).pipe(tap(replace));
  }
}

labelAll({ Restock, Shelves, WatchStock, OrderDelivery });

/** Configures a child context, which inherits the shop's `JsonClient`. */
export function stockroomConfig({ injector, commands }: Context) {
  injector.map(Shelves).asSingleton();
  commands.map(ContextStarted).toCommand(WatchStock).inBackground();
  commands
    .map(Restock)
    .toCommand(OrderDelivery)
    .withConcurrency('concat', { key: (productId) => productId });
}
