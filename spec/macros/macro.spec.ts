import { describe, expect, it } from '@jest/globals';
import { EMPTY, firstValueFrom, of, retry } from 'rxjs';
import { CommandHistory, macro, sequence, Signal, step, transaction, undoable } from 'rxlegs';
import { record, story } from '../inspect/support.js';
import { command, deferred, gated, promised, settle, setUp, throwing, watch } from '../support/commands.js';
import { runNode } from '../support/node.js';

const Double = command('Double', (n) => n * 2);
const Fail = command('Fail', (error) => throwing(error)());
const reported = (failures) => failures.map(({ source, error }) => `${source}: ${error.message ?? error}`);

describe('a macro function', () => {
  it('branches and loops, and gives what it returns', async () => {
    const Grow = macro(async (n, run) => {
      while (n < 10) n = await run(Double, n);
      return n === 16
        ? run(
            sequence(
              Double,
              step(Double).withInput(() => 1),
            ),
            n,
          )
        : n;
    });
    const { context } = setUp();
    expect([await context.call(Grow, 3), await context.call(Grow, 1)]).toEqual([12, [32, 2]]);
  });

  it('gets the last value of a step, and undefined if that is denied or gives none', async () => {
    const steps = [
      command('Many', () => of(1, 2)),
      command('None', () => EMPTY),
      step(Double).withGuards(() => false),
    ];
    const All = macro((_, run) => Promise.all(steps.map((each) => run(each, 1))));
    expect(await setUp().context.call(All)).toEqual([2, undefined, undefined]);
  });

  it('has steps that inject what its run can', async () => {
    class Order {}
    class Read {
      static inject = [Order];
      constructor(readonly order) {}
      execute = () => this.order;
    }
    const order = new Order();
    expect(
      await setUp().context.call(
        macro(async (_, run) => (await settle(), run(Read, 1))),
        order,
      ),
    ).toBe(order);
  });

  it('has succeeded, and left its lane, by the time that its value arrives', async () => {
    const [{ context, commands }, signal] = [setUp(), new Signal()];
    commands.map(signal).toCommand(macro((n, run) => run(Double, n)));
    const events = record(context);
    expect(await firstValueFrom(signal.request(1))).toBe(2);
    expect(story(events).at(-1)).toBe('succeeded macro < Signal');
  });

  it('may catch the failure of a step, which nobody else then hears of', async () => {
    const { context, failures } = setUp();
    const Careful = macro(async (_, run) => {
      const early = run(Fail, 'early');
      await settle();
      return [await run(Fail, 'no').catch((error) => error), await early.catch((error) => error)];
    });
    expect([await context.call(Careful), failures]).toEqual([['no', 'early'], []]);
  });

  it('fails with the step that it did not catch as the source, also after another has failed', async () => {
    const [{ commands, failures }, signal] = [setUp(), new Signal()];
    const Other = command('Other', throwing('other'));
    class Pay extends macro(async (_, run) => {
      try {
        await run(Fail, new Error('declined'));
      } finally {
        await run(Other).catch(() => {});
      }
    }) {}
    commands.map(signal).toCommand(Pay);
    signal.dispatch();
    await settle();
    expect(reported(failures)).toEqual(['Signal → Pay → Fail: declined']);
  });

  it.each(['return', 'throw', 'cancellation'])('cancels its active steps on a %s', async (how) => {
    const [{ context, failures }, slow, gate] = [setUp(), gated(), deferred()];
    const seen = watch(context.execute(macro((_, run) => (void run(slow.Command, 'a'), gate.promise))));
    expect(slow.active()).toEqual(['a']);
    ({ return: gate.resolve, throw: gate.reject, cancellation: seen.leave })[how]('x');
    await settle();
    expect([slow.active(), slow.runs[0].run.abortSignal.aborted, failures]).toEqual([[], true, []]);
    expect(seen.status).toBe({ return: 'complete', throw: 'failed', cancellation: 'open' }[how]);
  });

  it('once cancelled, has no promise of run settle, starts no step, and is not waited for', async () => {
    const [{ context, failures }, { Command, calls }, gate, log] = [setUp(), promised(), deferred(), []];
    const Work = macro(async (_, run) => {
      void gate.promise.then(() => run(Command).finally(() => log.push('late')));
      await Promise.race([run(Command), run(Command)]).finally(() => log.push('finally'));
    });
    watch(context.execute(transaction(Work))).leave();
    calls[0].resolve();
    calls[1].reject('no');
    gate.resolve();
    await context.destroy();
    expect([log, calls.length, failures]).toEqual([[], 2, []]);
  });

  it.each([
    ['returns', () => {}],
    ['throws', throwing('own')],
    ['is cancelled', (signal) => signal.cancel()],
  ])('sends a failure that nobody awaited to errors$ when it %s', async (_, end) => {
    const [{ commands, failures }, signal] = [setUp(), new Signal()];
    const Careless = macro(async (_, run) => {
      void run(Fail, new Error('plain'));
      void run(Fail, new Error('chained')).then(() => {});
      await settle();
      end(signal);
    });
    commands.map(signal).toCommand(Careless);
    await signal.call().catch(() => {});
    expect(reported(failures)).toEqual(['Signal → Fail: plain', 'Signal → Fail: chained']);
  });

  it('reports a failure that comes just before it returns', async () => {
    const { context, failures } = setUp();
    await context.call(macro((_, run) => void run(Fail, 'no').then().then().then().then()));
    await settle();
    expect(reported(failures)).toEqual(['Fail: no']);
  });

  it('leaves Node no unhandled rejection', async () => {
    const program = `
      import { Context, macro } from 'rxlegs';
      class Fail { async execute(name) { throw new Error(name); } }
      const context = new Context();
      context.errors$.subscribe(({ error }) => console.log(error.message));
      await context.call(macro(async (_, run) => {
        run(Fail, 'plain');
        run(Fail, 'chained').finally(() => {});
        const later = run(Fail, 'awaited later');
        await new Promise((resolve) => setTimeout(resolve));
        await later.catch(() => {});
      }));`;
    expect((await runNode('--input-type=module', '-e', program)).stdout).toBe('plain\nchained\n');
  }, 60_000);

  it('is refused if it is no function, and fails on a step that is no command', async () => {
    expect(() => macro([Double])).toThrow(/macro\(\).*a function/);
    await expect(setUp().context.call(macro((_, run) => run(undefined)))).rejects.toThrow(
      /run\(\) in macro\(\)/,
    );
  });
});

describe('a macro function in a transaction', () => {
  function writing() {
    const log = [];
    const Write = command(
      'Write',
      (n) => void log.push(`write ${n}`),
      (n) => log.push(`undo ${n}`),
    );
    return { ...setUp(), log, Write };
  }

  it.each(['a step fails', 'it throws', 'it is cancelled'])('is undone if %s', async (how) => {
    const { context, log, Write } = writing();
    const Work = macro(async (_, run) => {
      for (const n of [1, 2]) await run(Write, n);
      if (how === 'it throws') throw 'own';
      await run(how === 'a step fails' ? Fail : gated().Command, 'no');
    });
    const seen = watch(context.execute(transaction(Work)));
    await settle();
    seen.leave();
    expect(log).toEqual(['write 1', 'write 2', 'undo 2', 'undo 1']);
  });

  it('can recover from an inner transaction, which is undone before the function goes on', async () => {
    const { context, log, Write } = writing();
    const Work = macro(async (_, run) => {
      await run(Write, 1);
      await run(transaction(sequence(Write, Fail)), 2).catch(() => run(Write, 3));
    });
    await context.call(transaction(Work));
    expect(log).toEqual(['write 1', 'write 2', 'undo 2', 'write 3']);
  });

  it('is called anew for a retry and a redo', async () => {
    const { context, injector, log, Write } = writing();
    let calls = 0;
    const Work = macro((_, run) => run(++calls === 1 ? Fail : Write, calls));
    await context.call(undoable(step(Work).withOperators(retry(1))));
    await injector.get(CommandHistory).undo();
    await injector.get(CommandHistory).redo();
    expect(log).toEqual(['write 2', 'undo 2', 'write 3']);
  });
});
