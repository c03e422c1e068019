import { Context, sequence as inSequence, Signal } from '../../../dist/index.js';
import { LoadAndRecord, Record } from '../commands.js';
import { Ledger, loadSteps, Prices } from '../work.js';

class PlaceOrder extends Signal {}

async function app(command) {
  const context = new Context();
  context.injector.map(Prices).asSingleton();
  context.injector.map(Ledger).asSingleton();
  context.commands.map(PlaceOrder).toCommand(command);
  await context.initialize();
  const placeOrder = context.signal(PlaceOrder);
  return { ledger: context.injector.get(Ledger), dispatch: (id) => placeOrder.dispatch({ id }) };
}

/** `injected` declares a class's two dependencies. */
export const rowsWith = (injected) => ({
  sync: () => app(injected(Record)),
  async: () => app(injected(LoadAndRecord)),
  sequence: async () => app(inSequence(...(await loadSteps()).map(({ Step }) => injected(Step)))),
});

export const { sync, async, sequence } = rowsWith((type) =>
  Object.assign(type, { inject: [Prices, Ledger] }),
);
