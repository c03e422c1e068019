import { signal } from '@angular/core';
import { exhaustMap, tap, timer } from 'rxjs';
import { ContextStarted, inject, Signal, type Context } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import type { Product } from '../shop-types';

export class Restock extends Signal<string> {}

export class Shelves {
  readonly products = signal<Product[]>([]);
}

class WatchStock {
  @inject(JsonClient) api!: JsonClient;
  @inject(Shelves) shelves!: Shelves;

  execute() {
    return timer(0, 4000).pipe(
      exhaustMap(() => this.api.get<Product[]>('/products')),
      tap((products) => this.shelves.products.set(products)),
    );
  }
}

class OrderDelivery {
  @inject(JsonClient) api!: JsonClient;
  @inject(Shelves) shelves!: Shelves;

  execute(productId: string) {
    const replace = (stocked: Product) =>
      this.shelves.products.update((all) => all.map((each) => (each.id === stocked.id ? stocked : each)));
    return this.api.post<Product>('/deliveries', { productId }).pipe(tap(replace));
  }
}

/** Configures a child context, which inherits the shop's `JsonClient`. */
export function stockroomConfig({ injector, commands }: Context) {
  injector.map(Shelves).asSingleton();
  commands.map(ContextStarted).toCommand(WatchStock).inBackground();
  commands
    .map(Restock)
    .toCommand(OrderDelivery)
    .withConcurrency('concat', { key: (productId) => productId });
}
