import type { Config } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import { Checkout, FindProducts } from './commands.js';
import { IsSignedIn, Session } from './session.js';
import { CancelOrder, PlaceOrder, Search } from './signals.js';

/** All of the app's wiring. */
export function shopConfig(apiUrl: string): Config {
  return ({ injector, commands }) => {
    injector.map(JsonClient).toValue(new JsonClient(apiUrl));
    injector.map(Session).asSingleton();

    commands
      .map(PlaceOrder)
      .toCommand(Checkout)
      .withGuards(IsSignedIn)
      .withConcurrency('exhaust', { key: (order) => order.id })
      .cancelOn(CancelOrder);

    commands.map(Search).toCommand(FindProducts).withConcurrency('switch');
  };
}
