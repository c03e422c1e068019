// A bare Subject and hand-written pipelines: no injector, and one failure would end the subscription.
import { concatMap, from, mergeMap, of, Subject, toArray } from 'rxjs';
import { Ledger, loadSteps, Prices } from '../work.js';

const prices = new Prices();
const ledger = new Ledger();
const orders = new Subject();
const app = { ledger, dispatch: (id) => orders.next({ id }) };

export function sync() {
  orders.subscribe((order) => ledger.add(prices.of(order.id)));
  return app;
}

export function async() {
  orders.pipe(mergeMap(async (order) => ledger.add(await prices.load(order.id)))).subscribe();
  return app;
}

export async function sequence() {
  const steps = await loadSteps();
  const runSteps = (order) =>
    from(steps).pipe(
      concatMap(({ step }) => of(step(prices, ledger, order))),
      toArray(),
    );
  orders.pipe(mergeMap(runSteps)).subscribe();
  return app;
}
