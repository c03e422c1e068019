import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';
import { call, getContext, takeEvery } from 'redux-saga/effects';
import { Ledger, loadSteps, Prices } from '../work.js';

export async function sequence() {
  const steps = await loadSteps();
  const context = { prices: new Prices(), ledger: new Ledger() };

  function* runSteps(order) {
    const prices = yield getContext('prices');
    const ledger = yield getContext('ledger');
    for (const { step } of steps) yield call(step, prices, ledger, order);
  }

  const sagas = createSagaMiddleware({ context });
  const store = createStore((state) => state, {}, applyMiddleware(sagas));
  sagas.run(function* () {
    yield takeEvery('place', runSteps);
  });
  return { ledger: context.ledger, dispatch: (id) => store.dispatch({ type: 'place', id }) };
}
