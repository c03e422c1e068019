import { describe, expect, it } from '@jest/globals';
import { catchError, NEVER, of, retry, Subject } from 'rxjs';
import {
  AbandonedStepError,
  CommandHistory,
  iterate,
  macro,
  RollbackError,
  sequence,
  Signal,
  step,
  transaction,
  undoable,
} from 'rxlegs';
import {
  command,
  deferred,
  failOn,
  outcomeOf,
  promised,
  settle,
  setUp,
  throwing,
  watch,
} from '../support/commands.js';

const Fail = command('Fail', throwing('no'));

describe('an attempt that succeeds after a retry has replaced it', () => {
  async function charge(order, { hasUndo = true, readsKey = false } = {}) {
    const [{ context, failures }, tooSlow, undone] = [setUp(), new Subject(), []];
    const { Command, calls } = promised('Charge', hasUndo ? { undo: (_, id) => undone.push(id) } : {});
    const seen = watch(context.execute(transaction(step(Command).withOperators(failOn(tooSlow), retry(1)))));
    tooSlow.next();
    if (readsKey) expect(calls[0].run.idempotencyKey).toBe(calls[1].run.idempotencyKey);
    for (const index of order) {
      calls[index].resolve(`charge ${index}`);
      await settle();
    }
    expect([seen.values, undone]).toEqual([['charge 1'], []]);
    return failures;
  }

  describe.each([
    ['before', [0, 1]],
    ['after', [1, 0]],
  ])('%s the commit', (_, order) => {
    it('is an AbandonedStepError with its result, and is not undone', async () => {
      const failures = await charge(order);
      expect(failures).toMatchObject([{ source: 'Charge', error: { result: 'charge 0' } }]);
      expect(failures[0].error).toBeInstanceOf(AbandonedStepError);
    });

    it('is no error for a command with no undo', async () => {
      expect(await charge(order, { hasUndo: false })).toEqual([]);
    });

    it('is no error if the command read its key', async () => {
      expect(await charge(order, { readsKey: true })).toEqual([]);
    });
  });
});

it.each([
  [
    'a fallback',
    (Charge, go) =>
      step(Charge).withOperators(
        failOn(go),
        catchError(() => of('free')),
      ),
  ],
  ['a function that did not wait', (Charge) => macro((_, run) => (void run(Charge), 'free'))],
])('a late success is abandoned after %s, even with a key', async (_, around) => {
  const [{ context, failures }, tooSlow] = [setUp(), new Subject()];
  const { Command, calls } = promised('Charge', { undo() {} });
  const seen = watch(context.execute(transaction(around(Command, tooSlow))));
  tooSlow.next();
  await settle();
  calls[0].resolve(calls[0].run.idempotencyKey);
  await settle();
  expect(seen.values).toEqual(['free']);
  expect(failures.map(({ error }) => error.result)).toEqual([calls[0].run.idempotencyKey]);
});

describe('an async iterable with undo that is cancelled', () => {
  it('between two writes has the first undone, and the second reported', async () => {
    const [{ context, failures }, gate, log] = [setUp(), deferred(), []];
    async function* write() {
      yield log.push('write');
      await gate.promise;
      yield log.push('write');
    }
    const seen = watch(
      context.execute(transaction(command('Write', write, (_, n) => log.push(`undo ${n}`)))),
    );
    await settle();
    seen.leave();
    gate.resolve();
    await settle();
    expect(log).toEqual(['write', 'undo 1', 'write']);
    expect(failures).toMatchObject([{ source: 'Write', error: { name: 'AbandonedStepError', result: 3 } }]);
  });

  it('is not reported if it only ends because it was closed', async () => {
    const { context, failures } = setUp();
    const Listen = command('Listen', () => iterate(NEVER), throwing('undone'));
    watch(context.execute(transaction(Listen))).leave();
    await settle();
    expect(failures).toEqual([]);
  });
});

describe('a RollbackError that is wrapped as a cause', () => {
  const Broken = transaction(
    sequence(
      command('Write', () => {}, throwing('stuck')),
      Fail,
    ),
  );
  const wrap = catchError((cause) =>
    throwing(new Error('outer', { cause: new Error('inner', { cause }) }))(),
  );
  const wrapped = step(Broken).withOperators(wrap);
  const recover = catchError(() => of('fine'));
  const asking = (context) => command('Ask', () => context.execute(Broken).pipe(wrap));

  it.each([
    ['the next operator', () => sequence(wrapped.withOperators(recover))],
    ['an outer macro', () => sequence(step(sequence(wrapped)).withOperators(recover))],
    ['a macro function', () => macro((_, run) => run(wrapped).catch(() => 'fine'))],
    [
      'an operator on the command that wrapped it',
      (app) => sequence(step(asking(app)).withOperators(recover)),
    ],
  ])('reaches errors$ once if %s recovers', async (_, make) => {
    const { context, failures } = setUp();
    await context.call(make(context));
    expect(failures.map(({ error }) => error)).toEqual([expect.any(RollbackError)]);
  });

  it('goes to the caller alone if nothing recovers', async () => {
    const { context, failures } = setUp();
    await expect(context.call(sequence(sequence(wrapped)))).rejects.toThrow('outer');
    expect(failures).toEqual([]);
  });
});

describe('after its commit a run has succeeded', () => {
  function editing(execute, { intercepts = false } = {}) {
    const [{ context, commands, injector }, signal, undone] = [setUp(), new Signal(), []];
    if (intercepts) commands.intercept((_, next) => next());
    const Edit = undoable(command('Edit', execute, (payload) => undone.push(payload)));
    commands.map(signal).toCommand(Edit).withConcurrency('switch');
    const onCommit = (act) =>
      injector.get(CommandHistory).entries$.subscribe((entries) => entries.length === 1 && act());
    return { context, signal, undone, onCommit };
  }

  it.each([
    ['a switch', ({ signal }) => signal.dispatch('b')],
    ['cancel', ({ signal }) => signal.cancel()],
    ['destroy', ({ context }) => context.destroy()],
  ])('if a subscriber of entries$ sets off %s', async (_, cancel) => {
    for (const intercepts of [false, true]) {
      const app = editing(async (payload) => payload, { intercepts });
      app.onCommit(() => cancel(app));
      const seen = watch(app.signal.request('a'));
      await settle();
      expect([seen.values, seen.status, app.undone]).toEqual([['a'], 'complete', []]);
    }
  });

  it.each([(payload) => payload, async (payload) => payload])(
    'if one aborts its call: %p',
    async (execute) => {
      const [{ signal, onCommit }, abort] = [editing(execute), new AbortController()];
      onCommit(() => abort.abort());
      const seen = outcomeOf(signal.call('a', { abortSignal: abort.signal }));
      await settle();
      expect(seen).toEqual({ status: 'resolved', value: 'a' });
    },
  );

  it.each([false, true])('if the first of its values sets off a cancellation', (intercepts) => {
    const { signal } = editing(() => of(1, 2, 3), { intercepts });
    const log = [];
    signal.request().subscribe({
      next: (value) => (log.push(value), signal.cancel()),
      complete: () => log.push('complete'),
      error: ({ reason }) => log.push(reason),
    });
    expect(log).toEqual([1, 2, 3, 'complete']);
  });

  it('but the macro around it starts no further step', () => {
    const [{ commands, injector }, signal, log] = [setUp(), new Signal(), []];
    const Edit = undoable(
      command(
        'Edit',
        () => log.push('edit'),
        () => log.push('undo'),
      ),
    );
    commands.map(signal).toCommand(
      sequence(
        Edit,
        command('Next', () => log.push('next')),
      ),
    );
    injector.get(CommandHistory).entries$.subscribe(() => signal.cancel());
    expect([watch(signal.request()).status, log]).toEqual(['cancelled', ['edit']]);
  });
});
