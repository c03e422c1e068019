// Epics that dispatch nothing further, on a store whose reducer does nothing.
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { createEpicMiddleware, ofType } from 'redux-observable';
import { ignoreElements, mergeMap, tap } from 'rxjs';
import { Ledger, Prices } from '../work.js';

function app(handle) {
  const dependencies = { prices: new Prices(), ledger: new Ledger() };
  const epics = createEpicMiddleware({ dependencies });
  const store = createStore((state) => state, {}, applyMiddleware(epics));
  epics.run((actions, _state, services) => actions.pipe(ofType('place'), handle(services), ignoreElements()));
  return { ledger: dependencies.ledger, dispatch: (id) => store.dispatch({ type: 'place', id }) };
}

export const sync = () => app(({ prices, ledger }) => tap((order) => ledger.add(prices.of(order.id))));
export const async = () =>
  app(({ prices, ledger }) => mergeMap(async (order) => ledger.add(await prices.load(order.id))));
