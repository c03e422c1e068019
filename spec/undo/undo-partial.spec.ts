import { describe, expect, it } from '@jest/globals';
import { catchError, concat, EMPTY, NEVER, of, retry, Subject, throwError } from 'rxjs';
import { CommandHistory, parallel, RollbackError, sequence, step, transaction, undoable } from 'rxlegs';
import { command, deferred, failOn, settle, setUp, throwing, watch } from '../support/commands.js';

const Fail = command('Fail', throwing('no'));

function charging(execute, undoPartial?) {
  const [app, log] = [setUp(), []];
  const Charge = command('Charge', execute, (_, result) => log.push(`undo ${result}`));
  Charge.prototype.undoPartial = undoPartial ?? (() => log.push('partial'));
  const Write = (name) =>
    command(
      'Write',
      () => {},
      () => log.push(name),
    );
  return {
    ...app,
    log,
    Charge,
    Write,
    start: (Work) => watch(app.context.execute(transaction(Work), 'order')),
  };
}

describe('a rollback calls undoPartial', () => {
  it.each([
    ['threw', throwing('no')],
    ['rejected', () => Promise.reject('no')],
    ['was cancelled', () => NEVER],
  ])('for a step that %s, in its place in the order', async (_, execute) => {
    const { log, Charge, Write, start } = charging(execute);
    const seen = start(sequence(Write('before'), Charge));
    await settle();
    seen.leave();
    expect(log).toEqual(['partial', 'before']);
  });

  it('for a step whose failure was passed over, after the steps that followed it', () => {
    const { log, Charge, Write, start } = charging(throwing('lost'));
    start(
      sequence(Write('before'), step(Charge).withOperators(catchError(() => EMPTY)), Write('after'), Fail),
    );
    expect(log).toEqual(['after', 'partial', 'before']);
  });

  it.each([(Charge) => Charge, sequence])('once for all attempts, with their key: %p', (around) => {
    const [keys, calls] = [[], []];
    const { Charge, start } = charging(
      (_, run) => throwing(keys.push(run.idempotencyKey))(),
      (payload, run) => calls.push([payload, run.idempotencyKey]),
    );
    start(step(around(Charge)).withOperators(retry(2)));
    expect([keys.length, new Set(keys).size, calls]).toEqual([3, 1, [['order', keys[0]]]]);
  });

  it('with an abortSignal that has not fired', () => {
    const aborted = [];
    const { Charge, start } = charging(
      () => NEVER,
      (_, run) => aborted.push(run.abortSignal.aborted),
    );
    start(Charge).leave();
    expect(aborted).toEqual([false]);
  });

  it.each([
    ['reject', ['partial']],
    ['resolve', ['undo late']],
  ])('or undo, once the promise of a cancelled step has come to %s', async (end, expected) => {
    const gate = deferred();
    const { log, Charge, start } = charging(() => gate.promise);
    start(Charge).leave();
    await settle();
    expect(log).toEqual([]);
    gate[end]('late');
    await settle();
    expect(log).toEqual(expected);
  });

  it('and awaits it, and reports its failure as that of an undo', async () => {
    const gate = deferred();
    const { log, Charge, Write, start } = charging(throwing('no'), () => gate.promise);
    const seen = start(sequence(Write('before'), Charge));
    await settle();
    expect([log, seen.status]).toEqual([[], 'open']);
    gate.reject('stuck');
    await settle();
    expect(seen.error).toBeInstanceOf(RollbackError);
    expect([log, seen.error.errors, seen.error.cause]).toEqual([['before'], ['stuck'], 'no']);
  });

  it('once, if an inner transaction and then the outer one roll back', () => {
    const { log, Charge, start } = charging(throwing('no'));
    start(sequence(transaction(Charge)));
    expect(log).toEqual(['partial']);
  });
});

describe('undoPartial is not called', () => {
  it.each([
    ['gave a value', () => 1, ['undo 1']],
    ['succeeded with none', () => EMPTY, ['undo undefined']],
    [
      'gave a value and then failed',
      () =>
        concat(
          of(1),
          throwError(() => 'no'),
        ),
      ['undo 1'],
    ],
  ])('for a step that %s', (_, execute, expected) => {
    const { log, Charge, start } = charging(execute);
    start(sequence(Charge, Fail));
    expect(log).toEqual(expected);
  });

  it.each([
    [
      'was denied',
      (Charge) =>
        sequence(
          step(Charge).withGuards(() => false),
          Fail,
        ),
    ],
    ['had a hook throw', (Charge) => step(Charge).withHooks(throwing('no'))],
    [
      'still waited for its guard',
      (Charge) =>
        parallel(
          step(Charge).withGuards(() => NEVER),
          Fail,
        ),
    ],
  ])('for a step that %s, and so never began', (_, make) => {
    const { log, Charge, start } = charging(() => NEVER);
    expect([start(make(Charge)).error, log]).toEqual(['no', []]);
  });

  it('for a step whose retry succeeded', () => {
    const [tooSlow, results] = [new Subject(), [NEVER, 'second']];
    const { log, Charge, start } = charging(() => results.shift());
    start(sequence(step(Charge).withOperators(failOn(tooSlow), retry(1)), Fail));
    tooSlow.next();
    expect(log).toEqual(['undo second']);
  });

  it('outside a transaction, or in one that commits', () => {
    const { context, log, Charge, start } = charging(throwing('no'));
    watch(context.execute(Charge));
    expect([start(step(Charge).withOperators(catchError(() => EMPTY))).status, log]).toEqual([
      'complete',
      [],
    ]);
  });
});

describe('a rollback waits for a cancelled generator that has undoPartial', () => {
  it.each([
    ['and undoes the value that it then gives', [], (gate) => gate.resolve('late'), 'undo late'],
    ['and undoes its last value', ['early'], (gate) => gate.resolve('late'), 'undo late'],
    ['and undoes its earlier value if it then fails', ['early'], (gate) => gate.reject('no'), 'undo early'],
    ['and calls undoPartial if it gives none', [], (gate) => gate.reject('no'), 'partial'],
  ])('%s', async (_, early, end, expected) => {
    const gate = deferred();
    const { log, failures, Charge, start } = charging(async function* () {
      try {
        yield* early;
        yield await gate.promise;
      } finally {
        await settle();
        log.push('closed');
      }
    });
    const seen = start(Charge);
    await settle();
    seen.leave();
    end(gate);
    await settle().then(settle);
    expect(log).toEqual(['closed', expected]);
    expect(failures.filter(({ error }) => error !== 'no')).toEqual([]);
  });
});

it('undoPartial counts as an undo for undoable', async () => {
  const [{ context, injector }, log] = [setUp(), []];
  class Upload {
    execute = throwing('lost');
    undoPartial = () => log.push('partial');
  }
  await context.call(undoable(step(Upload).withOperators(catchError(() => EMPTY))));
  await injector.get(CommandHistory).undo();
  expect(log).toEqual(['partial']);
});
