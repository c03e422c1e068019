import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { filter, firstValueFrom, retry } from 'rxjs';
import { Context, forEach, labelAll, lazy, macro, parallel, sequence, step } from 'rxlegs';
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { explore, InjectedFault, stub } from 'rxlegs/testing';
import { command, throwing } from '../support/commands.js';
import {
  asObservable,
  ChargeCard,
  failureOf,
  flawed,
  found,
  IssueReceipt,
  placeOrder,
  ReserveStock,
  Shop,
  shopConfig,
  withoutKey,
} from './support/shop.js';

afterEach(() => void jest.restoreAllMocks().useRealTimers());

async function start(steps, ...extensions) {
  const Checkout = durable('checkout', steps);
  const context = new Context().install(...extensions, durability(memoryEngine(), { workflows: [Checkout] }));
  await context.configure(shopConfig(Checkout)).initialize();
  return { context, Checkout, runs: context.injector.get(DurableRuns) };
}

const ordering = (steps, payload?, count?) => async (faults) =>
  placeOrder((await start(steps, faults)).context, payload, count);
const withCharge = (Charge) => ordering(sequence(ReserveStock, Charge, IssueReceipt));

function logging(name, log) {
  const Step = command(
    name,
    async () => void log.push(name),
    () => void log.push(`undo ${name}`),
  );
  labelAll({ [name]: Step });
  return Step;
}

/** For each trial after the first: what the steps A and B did, and then the stored run's status. */
async function logsOf(options, around = sequence) {
  const logs = [];
  await explore(async (faults) => {
    const log = [];
    const { context, Checkout, runs } = await start(around(logging('A', log), logging('B', log)), faults);
    await context.call(Checkout).catch(() => {});
    logs.push(`${log.join(', ')}: ${(await runs.list())[0].status}`);
  }, options);
  return logs.slice(1);
}

describe('in a durable run', () => {
  it("'crash' comes after each step, again with a cancel, and after each undo", async () => {
    expect(await logsOf({ faults: ['crash'] })).toEqual([
      'A, A, B: succeeded',
      'A, A, undo A: cancelled',
      'A, B, B: succeeded',
      'A, B, B, undo B, undo A: cancelled',
      'A, undo A, undo A: failed',
      'A, B, undo B, undo B, undo A: cancelled',
    ]);
  });

  it("'crash' reaches an undo although a retry would recover from the later step's failure", async () => {
    const retried = (A, B) => sequence(A, step(B).withOperators(retry(1)));
    expect(await logsOf({ faults: ['crash'], steps: ['A'] }, retried)).toContain(
      'A, undo A, undo A: cancelled',
    );
  });

  it("'cancel' lets the step end, undoes it, and is stored", async () => {
    expect(await logsOf({ faults: ['cancel'] })).toEqual([
      'A, undo A: cancelled',
      'A, B, undo B, undo A: cancelled',
    ]);
  });

  it('an injected fault is known as one after it was stored, and stays off the console', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const errors = [];
    const scenario = async (faults) => {
      const { Checkout, runs } = await start(ChargeCard, faults);
      const id = await runs.start(Checkout, 'order');
      // With no caller waiting, the failure is reported.
      await firstValueFrom(runs.unfinished$(Checkout).pipe(filter(({ length }) => length === 0)));
      await runs.result(Checkout, id).catch((error) => errors.push(error));
    };
    await explore(scenario, { faults: ['fail'] });
    expect(errors.map((error) => error instanceof InjectedFault)).toEqual([true]);
    expect(logged).not.toHaveBeenCalled();
  });

  it('a stub answers, and notes its undo once', async () => {
    const { context, Checkout } = await start(sequence(ChargeCard, IssueReceipt));
    const charge = stub(context, ChargeCard, () => 'c1');
    stub(context, IssueReceipt, throwing(new Error('No paper')));
    await expect(context.call(Checkout, 'order')).rejects.toThrow('No paper');
    expect([charge.calls, charge.undone]).toEqual([['order'], ['order']]);
    expect(context.injector.get(Shop).charges.records.size).toBe(0);
  });
});

describe('in a durable shop, explore finds', () => {
  it('a step that ignores its key', async () => {
    const charge = flawed(ChargeCard, { ...withoutKey, undoPartial: undefined });
    const error = await failureOf(withCharge(charge), { faults: ['fail', 'cancel', 'crash'] });
    expect(found(error)).toEqual(['crash ChargeCard', 'crash ChargeCard']);
    expect(error.message).toMatch(
      /^When the process crashed just after ChargeCard acted: expected 1 charges, found 2\..*\(replayed\).*Have it send run\.idempotencyKey/s,
    );
  });

  it.each(['undo', 'undoPartial'])('an %s that is not safe to repeat', async (method) => {
    const charge = flawed(ChargeCard, {
      [method](...given) {
        this.shop.points++;
        return ChargeCard.prototype[method].apply(this, given);
      },
    });
    const error = await failureOf(async (faults) => {
      const { context } = await start(sequence(ReserveStock, charge, IssueReceipt), faults);
      await placeOrder(context);
      expect(context.injector.get(Shop).points).toBeLessThan(2);
    });
    expect(found(error)).toEqual(['crash ChargeCard']);
    expect(error.message).toContain(`Make the ${method} of ChargeCard safe to repeat.`);
  });

  it('a missing undo, which it does not blame on the crash of another undo', async () => {
    const error = await failureOf(withCharge(flawed(ChargeCard, { undo: undefined })), {
      steps: [ReserveStock, IssueReceipt],
    });
    expect(new Set(error.findings.map(({ step }) => step))).toEqual(new Set(['IssueReceipt']));
  });

  const Slow = flawed(ChargeCard, {
    async execute(_, run) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      return this.shop.charges.add(run.idempotencyKey);
    },
  });

  it.each([
    ['a sequence', sequence(ReserveStock, flawed(ChargeCard, asObservable), IssueReceipt)],
    ['a parallel whose slow step outlasts the crash', parallel(ReserveStock, Slow, IssueReceipt)],
    ['a retry', sequence(ReserveStock, step(ChargeCard).withOperators(retry(1)), IssueReceipt)],
    ['a lazy', lazy(async () => sequence(ReserveStock, ChargeCard, IssueReceipt))],
    [
      'a macro',
      macro(async (order, run) => {
        for (const Step of [ReserveStock, ChargeCard, IssueReceipt]) await run(Step, order);
      }),
    ],
  ])('nothing wrong with %s of sound steps', async (_, steps) => {
    expect(await explore(ordering(steps))).toEqual({ trials: 1 + 3 * 7 });
  });

  it('nothing wrong with a forEach of sound steps, under fake timers', async () => {
    jest.useFakeTimers();
    const each = forEach(sequence(ReserveStock, ChargeCard, IssueReceipt));
    expect(await explore(ordering(each, ['a', 'b'], 2))).toEqual({ trials: 1 + 6 * 7 });
  });
});
