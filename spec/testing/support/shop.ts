import { expect } from '@jest/globals';
import { defer } from 'rxjs';
import { Context, labelAll, sequence, Signal, transaction } from 'rxlegs';
import { ExplorationError, explore } from 'rxlegs/testing';

/** A server's records of one kind. A request acts as it is made, and its answer comes later. */
class Ledger {
  readonly records = new Map();
  #lastId = 0;

  async add(key?) {
    const id = key ?? `id${++this.#lastId}`;
    this.records.set(id, true);
    return id;
  }

  async remove(id) {
    this.records.delete(id);
  }
}

export class Shop {
  readonly holds = new Ledger();
  readonly charges = new Ledger();
  readonly receipts = new Ledger();
  points = 0;
}

export class ShopCommand {
  static readonly inject = [Shop];
  constructor(readonly shop: Shop) {}
}

/** A step that no fault can leave half done. */
function sound(ledger) {
  return class extends ShopCommand {
    execute(_, run) {
      return this.shop[ledger].add(run.idempotencyKey);
    }

    undo(_, id) {
      return this.shop[ledger].remove(id);
    }

    undoPartial(_, run) {
      return this.shop[ledger].remove(run.idempotencyKey);
    }
  };
}

export class ReserveStock extends sound('holds') {}
export class ChargeCard extends sound('charges') {}
export class IssueReceipt extends sound('receipts') {}
labelAll({ ReserveStock, ChargeCard, IssueReceipt });

/** The step with some of its methods changed, or taken away by `undefined`. */
export function flawed(Step, methods) {
  class Flawed extends ShopCommand {
    static readonly label = Step.label;
  }
  for (const name of ['execute', 'undo', 'undoPartial']) {
    const method = name in methods ? methods[name] : Step.prototype[name];
    if (method) Flawed.prototype[name] = method;
  }
  return Flawed;
}

export const withoutKey = {
  execute() {
    return this.shop.charges.add();
  },
};

export const asObservable = {
  execute(_, run) {
    return defer(() => this.shop.charges.add(run.idempotencyKey));
  },
};

export class PlaceOrder extends Signal<unknown> {}

export function checkout({ reserve = ReserveStock, charge = ChargeCard }) {
  return class Checkout extends transaction(sequence(reserve, charge, IssueReceipt)) {};
}

/** Places one order, and expects all of it or nothing. */
export async function placeOrder(context, payload = 'order', count = 1) {
  const call = context.signal(PlaceOrder).call(payload);
  const expected = await call.then(
    () => count,
    () => 0,
  );
  const shop = context.injector.get(Shop);
  for (const ledger of ['holds', 'charges', 'receipts']) {
    const { size } = shop[ledger].records;
    if (size !== expected) throw new Error(`expected ${expected} ${ledger}, found ${size}`);
  }
  return expected > 0;
}

export const shopConfig =
  (Checkout) =>
  ({ injector, commands }) => {
    injector.map(Shop).asSingleton();
    commands.map(PlaceOrder).toCommand(Checkout);
  };

export const ordering = (Checkout, payload?, count?) => async (faults) => {
  const context = new Context().install(faults).configure(shopConfig(Checkout));
  await context.initialize();
  await placeOrder(context, payload, count);
};

/** The error of an exploration that has to find something. */
export async function failureOf(scenario, options?) {
  const error = await explore(scenario, options).catch((error) => error);
  expect(error).toBeInstanceOf(ExplorationError);
  return error;
}

export const found = ({ findings }) => findings.map(({ fault, step }) => `${fault} ${step}`);
