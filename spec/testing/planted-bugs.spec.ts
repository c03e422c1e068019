import { describe, expect, it } from '@jest/globals';
import { retry } from 'rxjs';
import {
  Context,
  forEach,
  lazy,
  macro,
  parallel,
  ParallelMacro,
  pipeline,
  sequence,
  SequenceMacro,
  step,
  transaction,
} from 'rxlegs';
import { explore } from 'rxlegs/testing';
import {
  asObservable,
  ChargeCard,
  checkout,
  failureOf,
  flawed,
  found,
  IssueReceipt,
  ordering,
  placeOrder,
  ReserveStock,
  shopConfig,
  withoutKey,
} from './support/shop.js';

const Forgetful = flawed(ChargeCard, { undoPartial: undefined });

describe('explore finds', () => {
  it('nothing in the sound shop, in one trial for each fault of each step and one without', async () => {
    expect(await explore(ordering(checkout({})))).toEqual({ trials: 10 });
  });

  it('a missing undo', async () => {
    const error = await failureOf(ordering(checkout({ reserve: flawed(ReserveStock, { undo: undefined }) })));
    expect(found(error)).toEqual([
      'cancel ReserveStock',
      ...['ChargeCard', 'IssueReceipt'].flatMap((step) => [`fail ${step}`, `lose ${step}`, `cancel ${step}`]),
    ]);
    expect(error.message).toContain('Check whether ReserveStock needs an undo method.');
    expect(error.message).toMatch(/\n6 more of the 10 trials failed: see this error's findings\.$/);
  });

  it('an undo of the wrong record', async () => {
    const charge = flawed(ChargeCard, {
      undo(order) {
        return this.shop.charges.remove(order);
      },
    });
    const error = await failureOf(ordering(checkout({ charge })));
    expect(found(error)).toEqual([
      'cancel ChargeCard',
      'fail IssueReceipt',
      'lose IssueReceipt',
      'cancel IssueReceipt',
    ]);
    expect(error.message).toContain('Check that each undo takes back what its own step did.');
  });

  it('a lost answer', async () => {
    const error = await failureOf(ordering(checkout({ charge: Forgetful })));
    const trace = [
      '● PlaceOrder  dispatched',
      '└─ ✗ Checkout  failed at ChargeCard',
      '   └─ ✗ sequence  failed at ChargeCard',
      '      ├─ ↶ ReserveStock  succeeded, then undone',
      '      └─ ✗ ChargeCard  failed with InjectedFault: explore lost the answer of ChargeCard.',
    ].join('\n');
    expect(error.findings).toEqual([{ fault: 'lose', step: 'ChargeCard', error: error.cause, trace }]);
    expect(error.message).toBe(
      `When ChargeCard acted but its answer was lost: expected 0 charges, found 1.\n${trace}\n` +
        "Give ChargeCard an undoPartial method. To repeat it: { faults: ['lose'], steps: ['ChargeCard'] }",
    );
  });

  it('an Observable step that is cancelled mid-request', async () => {
    const charge = flawed(Forgetful, asObservable);
    const error = await failureOf(ordering(checkout({ charge })), { faults: ['fail', 'cancel'] });
    expect(found(error)).toEqual(['cancel ChargeCard']);
    expect(error.message).toContain('Give ChargeCard an undoPartial method.');
    await explore(ordering(checkout({ charge: flawed(ChargeCard, asObservable) })));
  });

  it('a retry with no idempotency key', async () => {
    const retried = (Step) => ordering(checkout({ charge: step(Step).withOperators(retry(1)) }));
    const error = await failureOf(retried(flawed(Forgetful, withoutKey)));
    expect(found(error)).toEqual(['lose ChargeCard']);
    expect(error.message).toMatch(/expected 1 charges, found 2.*Have it send run\.idempotencyKey/s);
    await explore(retried(Forgetful));
  });

  it('a missing transaction', async () => {
    const error = await failureOf(ordering(sequence(ReserveStock, ChargeCard, IssueReceipt)));
    expect(error.message).toContain('Nothing is undone outside a transaction().');
  });
});

describe('explore reaches the steps of', () => {
  const prepared = (Base) => (Charge) =>
    class extends Base {
      prepare() {
        for (const Step of [ReserveStock, Charge, IssueReceipt]) this.add(Step);
      }
    };

  it.each([
    ['parallel', (Charge) => parallel(ReserveStock, Charge, IssueReceipt)],
    ['pipeline', (Charge) => pipeline(ReserveStock, Charge, IssueReceipt)],
    ['lazy', (Charge) => lazy(async () => sequence(ReserveStock, Charge, IssueReceipt))],
    [
      'macro',
      (Charge) =>
        macro(async (order, run) => {
          await run(ReserveStock, order);
          await Promise.all([run(Charge, order), run(IssueReceipt, order)]);
        }),
    ],
    ['a SequenceMacro', prepared(SequenceMacro)],
    ['a ParallelMacro', prepared(ParallelMacro)],
  ])('%s', async (_, around) => {
    expect(await explore(ordering(transaction(around(ChargeCard))))).toEqual({ trials: 10 });
    expect(found(await failureOf(ordering(transaction(around(Forgetful)))))).toEqual(['lose ChargeCard']);
  });

  it('forEach, item by item', async () => {
    const each = (charge) =>
      ordering(transaction(forEach(sequence(ReserveStock, charge, IssueReceipt))), ['a', 'b'], 2);
    expect(await explore(each(ChargeCard))).toEqual({ trials: 19 });
    expect(found(await failureOf(each(Forgetful)))).toEqual(['lose ChargeCard', 'lose ChargeCard']);
  });

  it.each([
    ['parent', (parent) => [parent]],
    ['child', (_, child) => [child]],
    ['parent and then the child', (parent, child) => [parent, child]],
    ['child and then the parent', (parent, child) => [child, parent]],
  ])('a child context, with faults installed in the %s', async (_, where) => {
    const error = await failureOf(async (faults) => {
      const parent = new Context();
      const child = new Context({ parent }).configure(shopConfig(checkout({ charge: Forgetful })));
      for (const context of where(parent, child)) context.install(faults);
      await child.initialize();
      await placeOrder(child);
    });
    expect(found(error)).toEqual(['lose ChargeCard']);
    expect(error.findings[0].trace.match(/Checkout/g)).toHaveLength(1);
  });
});

it('explore gives the same findings each time, in whatever order parallel branches go on', async () => {
  let turn = 0;
  class Wait {
    async execute() {
      for (let ticks = (turn = (turn * 7 + 3) % 11); ticks > 0; ticks--) await undefined;
    }
  }
  const steps = [flawed(ReserveStock, { undoPartial: undefined }), Forgetful, IssueReceipt];
  const scenario = ordering(transaction(parallel(...steps.map((Step) => sequence(Wait, Step)))));
  for (let round = 0; round < 8; round++)
    expect(found(await failureOf(scenario))).toEqual(['lose ReserveStock', 'lose ChargeCard']);
});
