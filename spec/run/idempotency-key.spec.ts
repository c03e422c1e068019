import { describe, expect, it, jest } from '@jest/globals';
import { of, repeat, retry } from 'rxjs';
import {
  CommandHistory,
  forEach,
  macro,
  parallel,
  pipeline,
  sequence,
  Signal,
  step,
  transaction,
  undoable,
} from 'rxlegs';
import { command, setUp, throwing } from '../support/commands.js';

/** A command that notes its key, and fails in the attempts given. */
function sending(failsIn = [], undo?) {
  const keys = [];
  const Send = command(
    'Sénd it',
    (_, run) => {
      expect(run.idempotencyKey).toBe(run.idempotencyKey);
      if (failsIn.includes(keys.push(run.idempotencyKey))) throw 'no';
    },
    undo,
  );
  // Each key as the place where it first appears.
  return { ...setUp(), Send, keys, pattern: () => keys.map((key) => keys.indexOf(key)) };
}
const failingOnce = (count = 0) => command('Flaky', () => count++ || throwing('no')());

describe('an idempotency key', () => {
  it('is plain ASCII, and differs for every step and run', async () => {
    const { context, Send, keys } = sending();
    const Work = sequence(
      Send,
      parallel(Send, sequence(Send, Send)),
      forEach(Send),
      pipeline(
        command('Twice', () => of(1, 1)),
        Send,
        Send,
      ),
      macro(async (_, run) => [await run(Send), await run(Send)]),
    );
    for (const Command of [Work, Work, Send, Send]) await context.call(Command, [1, 1]);
    expect([keys.length, new Set(keys).size]).toEqual([26, 26]);
    for (const key of keys) expect(key).toMatch(/^[a-zA-Z0-9-]{32,}$/);
  });

  it('differs for two mappings of one dispatch, and for a redo', async () => {
    const [{ commands, injector, Send, pattern }, signal] = [sending([], () => {}), new Signal()];
    commands.map(signal).toCommand(Send);
    commands.map(signal).toCommand(undoable(Send));
    signal.dispatch();
    await injector.get(CommandHistory).undo();
    await injector.get(CommandHistory).redo();
    expect(pattern()).toEqual([0, 1, 2]);
  });

  it('is made on first use, and without randomUUID, which a page on plain HTTP lacks', async () => {
    const [values, uuid] = [jest.spyOn(crypto, 'getRandomValues'), jest.spyOn(crypto, 'randomUUID')];
    const { context, Send } = sending();
    await context.call(
      transaction(
        command(
          'Plain',
          () => {},
          () => {},
        ),
      ),
    );
    expect(values).not.toHaveBeenCalled();
    await context.call(Send);
    expect([values.mock.calls.length, uuid.mock.calls.length]).toEqual([1, 0]);
    jest.restoreAllMocks();
  });

  const again = (Command) => sequence(step(Command).withOperators(retry(2)));
  it.each([
    ['the step', (Send, map) => map(again(Send))],
    ['a macro around it', (Send, map) => map(again(parallel(pipeline(Send))))],
    ['a macro function', (Send, map) => map(again(macro((_, run) => run(Send))))],
    ['a transaction that had nothing to undo', (Send, map) => map(again(transaction(Send)))],
    ['the mapping', (Send, map) => map(sequence(Send)).withOperators(retry(2))],
    [
      'an interceptor',
      (Send, map, commands) => (map(Send), commands.intercept((_, next) => next().pipe(retry(2)))),
    ],
    ['two levels', (Send, map) => map(sequence(step(Send).withOperators(retry(1)))).withOperators(retry(1))],
  ])('is kept by a retry on %s', async (_, wire) => {
    const [{ commands, Send, pattern }, signal] = [sending([1, 2], () => {}), new Signal()];
    wire(Send, (Command) => commands.map(signal).toCommand(Command), commands);
    await signal.call();
    expect(pattern()).toEqual([0, 0, 0]);
  });

  it.each([
    ['kept if the step had succeeded', sequence, [0, 0]],
    ['new if the step was undone in between', transaction, [0, 1]],
  ])('is %s', async (_, around, expected) => {
    const { context, Send, pattern } = sending([], () => {});
    await context.call(again(around(sequence(Send, failingOnce()))));
    expect(pattern()).toEqual(expected);
  });

  it('is new after undoPartial', async () => {
    const { context, Send, pattern } = sending([1]);
    Send.prototype.undoPartial = () => {};
    await context.call(again(transaction(Send)));
    expect(pattern()).toEqual([0, 1]);
  });

  it.each([(Send) => Send, sequence])('is new for an attempt that follows a success: %p', async (around) => {
    const { context, Send, pattern } = sending([2]);
    await context.call(sequence(step(around(Send)).withOperators(retry(1), repeat(3))));
    expect(pattern()).toEqual([0, 1, 1, 3]);
  });

  it('makes two successes with one key one piece of work to undo', async () => {
    const undo = jest.fn();
    const { context, Send, pattern } = sending([], undo);
    const Work = sequence(again(sequence(Send, failingOnce())), command('Fail', throwing('no')));
    await expect(context.call(transaction(Work))).rejects.toBe('no');
    expect([pattern(), undo.mock.calls.length]).toEqual([[0, 0], 1]);
  });
});
