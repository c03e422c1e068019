// Functional effects that dispatch nothing further, on a store with no reducers. The actions are literals, since
// the object spread in an action creator costs Node 20 more than all the rest of a dispatch.
import '@angular/compiler';
import { createEnvironmentInjector, ErrorHandler, inject, Injector, ɵINJECTOR_SCOPE } from '@angular/core';
import { Actions, createEffect, ofType, provideEffects } from '@ngrx/effects';
import { provideStore, Store } from '@ngrx/store';
import { mergeMap, tap } from 'rxjs';
import { Ledger, Prices } from '../work.js';

function app(handle) {
  const effect = createEffect(
    () => inject(Actions).pipe(ofType('place'), handle(inject(Prices), inject(Ledger))),
    { functional: true, dispatch: false },
  );
  // A root injector without a platform, which would need a DOM.
  const root = { provide: ɵINJECTOR_SCOPE, useValue: 'root' };
  const providers = [root, ErrorHandler, Prices, Ledger, provideStore(), provideEffects({ effect })];
  const injector = createEnvironmentInjector(providers, Injector.NULL);
  const store = injector.get(Store);
  return { ledger: injector.get(Ledger), dispatch: (id) => store.dispatch({ type: 'place', id }) };
}

export const sync = () => app((prices, ledger) => tap((order) => ledger.add(prices.of(order.id))));
export const async = () =>
  app((prices, ledger) => mergeMap(async (order) => ledger.add(await prices.load(order.id))));
