// One fiber for each order, with the services from a layer.
import { Context, Effect, Layer, ManagedRuntime } from 'effect';
import { Ledger, loadSteps, Prices } from '../work.js';

const PricesService = Context.Service('Prices');
const LedgerService = Context.Service('Ledger');

export async function sequence() {
  const steps = await loadSteps();
  const runSteps = Effect.fnUntraced(function* (order) {
    const prices = yield* PricesService;
    const ledger = yield* LedgerService;
    return yield* Effect.forEach(steps, ({ step }) => Effect.sync(() => step(prices, ledger, order)));
  });

  const ledger = new Ledger();
  const services = Layer.merge(
    Layer.succeed(PricesService, new Prices()),
    Layer.succeed(LedgerService, ledger),
  );
  const runtime = ManagedRuntime.make(services);
  await runtime.context();
  return { ledger, dispatch: (id) => runtime.runFork(runSteps({ id })) };
}
