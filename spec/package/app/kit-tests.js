// Tests of the kit as a user would write them, for whichever runner supplies `test` and the fake timers.
import assert from 'node:assert/strict';
import { Context, sequence, Signal, transaction } from 'rxlegs';
import { dispatched, ExplorationError, explore, fakeRun, stub } from 'rxlegs/testing';

class Bank {
  charges = new Set();
}

class ChargeCard {
  static inject = [Bank];

  constructor(bank) {
    this.bank = bank;
  }

  async execute(_, run) {
    this.bank.charges.add(run.idempotencyKey);
    return run.idempotencyKey;
  }

  undo(_, key) {
    this.bank.charges.delete(key);
  }
}

class SafeCharge extends ChargeCard {
  undoPartial(_, run) {
    this.bank.charges.delete(run.idempotencyKey);
  }
}

class PlaceOrder extends Signal {}

const ordering = (Charge, onFailure) => async (faults) => {
  const bank = new Bank();
  const context = new Context().install(faults);
  context.injector.map(Bank).toValue(bank);
  const paid = await context.call(transaction(sequence(Charge))).catch(onFailure);
  assert.equal(bank.charges.size, paid ? 1 : 0);
};
const ignore = () => {};

export function addTests(test, useFakeTimers) {
  test('stub, dispatched and fakeRun', async () => {
    const context = new Context();
    context.commands.map(PlaceOrder).toCommand(ChargeCard);
    const [charge, orders] = [stub(context, ChargeCard, () => 'c1'), dispatched(context, PlaceOrder)];
    assert.equal(await context.signal(PlaceOrder).call(25), 'c1');
    assert.deepEqual([charge.calls, orders], [[25], [25]]);
    assert.equal(await new ChargeCard(new Bank()).execute(25, fakeRun({ idempotencyKey: 'k1' })), 'k1');
  });

  test('explore finds a lost answer, and passes the mended step', async () => {
    const error = await explore(ordering(ChargeCard, ignore)).catch((error) => error);
    assert.ok(error instanceof ExplorationError);
    assert.match(error.message, /^When ChargeCard acted but its answer was lost/);
    assert.equal((await explore(ordering(SafeCharge, ignore))).trials, 4);
  });

  test('timeout works under fake timers', async () => {
    useFakeTimers();
    const waitForFakeTimer = () => new Promise((resolve) => setTimeout(resolve, 1));
    const options = { faults: ['fail'], timeout: 50 };
    await assert.rejects(
      explore(ordering(SafeCharge, waitForFakeTimer), options),
      /did not end within 50 ms/,
    );
  });
}
