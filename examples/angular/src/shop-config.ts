import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { tap } from 'rxjs';
import { Context } from 'rxlegs';
import { httpClientTransport, injectSignal } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import { Catalog, FindProducts } from './catalog/catalog';
import { Checkout, ShowReceipt } from './checkout/commands';
import { Timeline } from './checkout/timeline';
import { CancelOrder, OrderPlaced, PlaceOrder, Search } from './signals';

/** All of the wiring but the stockroom's, which is loaded with its route. */
export class ShopConfig {
  readonly #context = inject(Context);
  readonly #http = inject(HttpClient);
  readonly #orderPlaced = injectSignal(OrderPlaced);

  configure() {
    const { injector, commands } = this.#context;
    injector.map(JsonClient).toValue(new JsonClient('/api', { transport: httpClientTransport(this.#http) }));
    injector.map(Catalog).asSingleton();
    injector.map(Timeline).asSingleton();

    commands.map(Search).toCommand(FindProducts).withConcurrency('switch');
    commands
      .map(PlaceOrder)
      .toCommand(Checkout)
      .withOperators(tap((receipt) => this.#orderPlaced.dispatch(receipt)))
      .withConcurrency('exhaust')
      .cancelOn(CancelOrder);
    commands.map(OrderPlaced).toCommand(ShowReceipt);
  }
}
