import { describe, expect, it } from '@jest/globals';
import { of, retry, Subject } from 'rxjs';
import {
  AsyncCommand,
  CommandHistory,
  Context,
  forEach,
  lazy,
  macro,
  sequence,
  Signal,
  step,
  token,
  transaction,
  undoable,
  type Run,
} from 'rxlegs';
import { dispatched, fakeRun, stub } from 'rxlegs/testing';
import { command, deferred, setUp, throwing, watch } from '../support/commands.js';

const Bank = token('Bank');
const Refuse = command('Refuse', throwing(new Error('Refused')));

class Pay extends Signal<number> {}

class Charge {
  static readonly inject = [Bank];
  execute = throwing(new Error('The real execute'));
  undo = throwing(new Error('The real undo'));
}

describe('stub', () => {
  it('answers for a command that is mapped, executed or a step at any depth, and builds no real one', async () => {
    const { context, commands } = setUp();
    commands.map(Pay).toCommand(Charge);
    const charge = stub(context, Charge, (amount) => amount * 2);
    const Deep = lazy(async () => forEach(macro((amount, run) => run(Charge, amount))));

    expect(await context.signal(Pay).call(1)).toBe(2);
    expect(await context.call(Charge, 2)).toBe(4);
    expect(await context.call(Deep, [3, 4])).toEqual([6, 8]);
    expect(charge.calls).toEqual([1, 2, 3, 4]);
  });

  it('gives undefined if it has no function', () => {
    const { context } = setUp();
    stub(context, Charge);
    expect(watch(context.execute(Charge, 1))).toMatchObject({ values: [undefined], status: 'complete' });
  });

  it('may return what a command may, and gets the run', () => {
    const { context } = setUp();
    const answer = new Subject();
    let run: Run;
    stub(context, Charge, (_, given) => ((run = given), answer));
    const seen = watch(context.execute(Charge, 1));
    answer.next('c1');
    seen.leave();
    expect([seen.values, answer.observed, run.abortSignal.aborted]).toEqual([['c1'], false, true]);
  });

  it('notes an undo in place of the real one, in a rollback and in the history', async () => {
    const { context } = setUp();
    const charge = stub(context, Charge);
    await expect(context.call(transaction(sequence(Charge, Refuse)), 1)).rejects.toThrow(/^Refused$/);
    context.injector.map(CommandHistory).asSingleton();
    await context.call(undoable(Charge), 2);
    await context.injector.get(CommandHistory).undo();
    expect(charge.undone).toEqual([1, 2]);
  });

  it('is undone only where the real command would be', async () => {
    const { context } = setUp();
    const Read = command('Read', () => 1);
    class Void extends Read {
      undoPartial() {}
    }
    const [read, partial] = [stub(context, Read), stub(context, Void, throwing(new Error('Lost')))];
    await expect(context.call(transaction(sequence(Read, Void)), 1)).rejects.toThrow('Lost');
    expect([read.undone, partial.undone]).toEqual([[], [1]]);
  });

  it('stands for a whole macro', async () => {
    const { context } = setUp();
    class Both extends sequence(Charge, Charge) {}
    const both = stub(context, Both);
    await expect(context.call(transaction(sequence(Both, Refuse)), 1)).rejects.toThrow('Refused');
    expect([both.calls, both.undone]).toEqual([[1], [1]]);
  });

  it('leaves guards, hooks, operators and lanes in force', async () => {
    const { context, commands } = setUp();
    const [gate, hooked] = [deferred(), []];
    commands
      .map(Pay)
      .toCommand(Charge)
      .withGuards((amount) => amount > 0)
      .withHooks((amount) => hooked.push(amount))
      .withOperators(retry(1))
      .withConcurrency('exhaust');
    const charge = stub(context, Charge, () =>
      charge.calls.length === 1 ? Promise.reject(new Error('Busy')) : gate.promise,
    );

    await expect(context.signal(Pay).call(0)).rejects.toMatchObject({ reason: 'denied' });
    const paid = context.signal(Pay).call(1);
    await expect(context.signal(Pay).call(2)).rejects.toMatchObject({ reason: 'dropped' });
    gate.resolve('c1');
    expect([await paid, charge.calls, hooked]).toEqual(['c1', [1, 1], [1, 1]]);
  });

  it('answers for an AsyncCommand, and for a step that names another method', async () => {
    const { context } = setUp();
    class Wait extends AsyncCommand {
      execute() {}
    }
    stub(context, Wait, () => 'waited');
    stub(context, Charge, (amount) => of(amount));
    const Both = sequence(Wait, step(Charge).withExecuteMethod('refund'));
    expect(await context.call(Both, 5)).toEqual(['waited', 5]);
  });

  it("covers children but not parents, and the child's or the newest wins", async () => {
    const { context } = setUp();
    const Name = command('Name', () => 'real');
    const [early, own] = [new Context({ parent: context }), new Context({ parent: context })];
    const names = () => Promise.all([context, early, own].map((each) => each.call(Name)));
    stub(own, Name, () => 'own');
    expect(await names()).toEqual(['real', 'real', 'own']);
    stub(context, Name, () => 'older');
    const newer = stub(context, Name, () => 'newer');
    expect(await names()).toEqual(['newer', 'newer', 'own']);
    newer.restore();
    expect(await names()).toEqual(['older', 'older', 'own']);
  });

  it('ends with restore, for a macro that is under way too', async () => {
    const { context } = setUp();
    const gate = deferred();
    const Name = command('Name', () => 'real');
    const name = stub(context, Name, () => gate.promise);
    const names = context.call(sequence(Name, Name));
    name.restore();
    gate.resolve('stub');
    expect(await names).toEqual(['stub', 'real']);
  });

  it("keeps verify from asking for the command's dependencies, but not for its guards'", () => {
    const { context } = setUp();
    const child = new Context({ parent: context });
    const mapping = child.commands.map(Pay).toCommand(transaction(Charge));
    const charge = stub(context, Charge);
    context.verify({ build: true });
    charge.restore();
    expect(() => context.verify()).toThrow(/Bank/);

    stub(context, Charge);
    mapping.withGuards(
      class IsOpen {
        static readonly inject = [Bank];
        approve = () => true;
      },
    );
    expect(() => context.verify()).toThrow(/IsOpen → Bank/);
  });

  it('names a wrong argument', async () => {
    const { context } = setUp();
    expect(() => stub(Charge, Charge)).toThrow('stub() expects a Context first, but got Charge.');
    expect(() => stub(context, new Charge())).toThrow('a command class, but got an instance of Charge');
    expect(() => stub(context, Charge, { id: 1 })).toThrow('a function that gives the result');
    await context.destroy();
    expect(() => stub(context, Charge)).toThrow('Cannot stub a command: the context is destroyed.');
  });
});

describe('dispatched', () => {
  it('grows with each later payload, from a child and from a request too', async () => {
    const { context, commands } = setUp();
    commands.map(Pay).toCommand(command('Accept', () => {}));
    context.signal(Pay).dispatch(0);
    const paid = dispatched(context, Pay);
    new Context({ parent: context }).signal(Pay).dispatch(1);
    await context.signal(Pay).call(2);
    expect(paid).toEqual([1, 2]);
  });

  it('names a wrong argument', () => {
    expect(() => dispatched(Pay)).toThrow('dispatched() expects a Context first, but got Pay.');
    expect(() => dispatched(new Context(), Charge)).toThrow('a class that extends Signal, but got Charge');
  });
});

describe('fakeRun', () => {
  it('is not aborted, never waits, and has a key of its own', () => {
    const run = fakeRun();
    run.progress({ loaded: 1 });
    expect([run.abortSignal.aborted, run.ready()]).toEqual([false, undefined]);
    expect(run.idempotencyKey).toMatch(/^[a-z\d-]+$/i);
    expect(run.idempotencyKey).not.toBe(fakeRun().idempotencyKey);
  });

  it('takes overrides, and passes over those that are undefined', () => {
    const run = fakeRun({ idempotencyKey: 'k1', abortSignal: AbortSignal.abort(), ready: undefined });
    expect([run.idempotencyKey, run.abortSignal.aborted, run.ready()]).toEqual(['k1', true, undefined]);
    expect(() => fakeRun('k1')).toThrow(/^fakeRun\(\) expects options/);
  });
});
