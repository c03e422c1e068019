import { describe, expect, it } from '@jest/globals';
import {
  AsyncCommand,
  CommandFailedError,
  inject,
  injectable,
  ParallelMacro,
  SequenceMacro,
  transaction,
} from 'rxlegs';
import { command, gated, settle, setUp, throwing, watch } from '../support/commands.js';

function macro(Base, prepare) {
  return class Routine extends Base {
    prepare = prepare;
  };
}

function waiting() {
  const instances = [];
  class Wait extends AsyncCommand {
    execute() {
      instances.push(this);
    }
  }
  return { Wait, instances };
}

class Refuse extends AsyncCommand {
  execute() {
    this.dispatchComplete(false);
  }
}

describe('an AsyncCommand', () => {
  it('ends inside its first dispatchComplete, with callbacks newest first', () => {
    const [{ Wait, instances }, log] = [waiting(), []];
    const seen = watch(setUp().context.execute(Wait));
    instances[0].registerCompleteCallback((success) => log.push(['older', success]));
    instances[0].registerCompleteCallback((success) => log.push(['newer', success]));
    expect(seen.status).toBe('open');
    instances[0].dispatchComplete(true);
    instances[0].dispatchComplete(false);
    expect([seen.status, log]).toEqual([
      'complete',
      [
        ['newer', true],
        ['older', true],
      ],
    ]);
  });

  it('fails with CommandFailedError on false', () => {
    const { error } = watch(setUp().context.execute(Refuse));
    expect(error).toBeInstanceOf(CommandFailedError);
    expect(error.message).toMatch(/^Refuse failed/);
  });

  it.each([throwing('x'), () => Promise.reject('x')])('fails when its execute does: %p', async (execute) => {
    class Broken extends AsyncCommand {
      execute = execute;
    }
    const seen = watch(setUp().context.execute(Broken));
    await settle();
    expect(seen.error).toBe('x');
  });

  it('reports a callback that throws, and goes on', () => {
    const [{ context, failures }, { Wait, instances }] = [setUp(), waiting()];
    const seen = watch(context.execute(Wait));
    instances[0].registerCompleteCallback(throwing('callback'));
    instances[0].dispatchComplete(true);
    expect([seen.status, failures[0].error]).toEqual(['complete', 'callback']);
  });

  it('as a singleton runs again and again, but not twice at once', () => {
    const [{ context, injector }, { Wait, instances }] = [setUp(), waiting()];
    injector.map(Wait).asSingleton();
    const [first, second] = [watch(context.execute(Wait)), watch(context.execute(Wait))];
    instances[0].dispatchComplete(true);
    const third = watch(context.execute(Wait));
    expect([first.status, third.status]).toEqual(['complete', 'open']);
    expect(second.error.message).toMatch('Wait is already running');
  });

  it('is waited for and undone by a cancelled transaction', () => {
    const [{ Wait, instances }, log] = [waiting(), []];
    Wait.prototype.undo = () => log.push('undone');
    watch(setUp().context.execute(transaction(Wait))).leave();
    expect(log).toEqual([]);
    instances[0].dispatchComplete(true);
    expect(log).toEqual(['undone']);
  });
});

describe('a SequenceMacro', () => {
  it('runs what prepare adds, with guards, hooks and payloads, as Macrobot classes write it', () => {
    const log = [];
    @injectable()
    class Sleep extends AsyncCommand {
      @inject(Number) hours;
      execute() {
        log.push(`sleep ${this.hours}`);
        this.dispatchComplete(true);
      }
    }
    const [Work, Party, Chore] = ['work', 'party', 'chore'].map((name) =>
      command(name, (day) => log.push(`${name} ${day}`)),
    );
    @injectable()
    class DailyRoutine extends SequenceMacro {
      prepare(day) {
        this.add(Chore);
        this.add(Work);
        this.add(Party).withGuards(() => day === 'Friday');
        const sleep = this.add(Sleep);
        sleep.withHook(() => log.push('go home'));
        sleep.withPayloads(8);
        this.add(Chore);
        this.remove(Chore);
        this.registerCompleteCallback((success) => log.push(`older ${success}`));
        this.registerCompleteCallback((success) => log.push(`newer ${success}`));
      }
    }
    expect(watch(setUp().context.execute(DailyRoutine, 'Monday'))).toEqual({
      values: [undefined],
      status: 'complete',
    });
    expect(log).toEqual(['work Monday', 'go home', 'sleep 8', 'newer true', 'older true']);
  });

  it.each([
    ['goes on after a CommandFailedError when atomic, the default', undefined, Refuse, 1],
    ['stops at a CommandFailedError when not atomic', false, Refuse, 0],
    ['stops at any other error', true, command('Broken', throwing(new Error('x'))), 0],
  ])('%s', (_, atomic, Failing, laterRuns) => {
    const log = [];
    const Routine = macro(SequenceMacro, function () {
      if (atomic !== undefined) this.atomic = atomic;
      this.add(Failing);
      this.add(command('Later', () => log.push('later')));
      this.registerCompleteCallback((success) => log.push(success));
    });
    const { context, failures } = setUp();
    expect(watch(context.execute(Routine)).error).toBeInstanceOf(
      Failing === Refuse ? CommandFailedError : Error,
    );
    expect([log, failures]).toEqual([[...Array(laterRuns).fill('later'), false], []]);
  });

  it('as a singleton prepares afresh for each run', () => {
    const { context, injector } = setUp();
    let runs = 0;
    const Routine = macro(SequenceMacro, function () {
      this.add(command('Count', () => runs++));
    });
    injector.map(Routine).asSingleton();
    watch(context.execute(Routine));
    watch(context.execute(Routine));
    expect(runs).toBe(2);
  });

  it('names the cause when it adds what is not a command, or prepares asynchronously', () => {
    const messageOf = (prepare) =>
      watch(setUp().context.execute(macro(SequenceMacro, prepare))).error.message;
    expect(
      messageOf(function () {
        this.add('Work');
      }),
    ).toBe("Routine.add() expects a command class, but got 'Work'.");
    expect(messageOf(async () => {})).toMatch('Routine.prepare() returned a promise');
  });
});

describe('a ParallelMacro', () => {
  function start() {
    const [{ context, failures }, work, ends] = [setUp(), gated(), []];
    const Routine = macro(ParallelMacro, function () {
      for (let n = 0; n < 3; n++) this.add(work.Command);
      this.registerCompleteCallback((success) => ends.push(success));
    });
    return { seen: watch(context.execute(Routine)), work, failures, ends };
  }

  it('lets every step end, fails with the first failure and reports the others', () => {
    const { seen, work, failures } = start();
    work.runs[2].fail('first');
    work.runs[0].fail('second');
    expect(seen.status).toBe('open');
    work.runs[1].finish();
    expect([seen.error, failures.map(({ error }) => error)]).toEqual(['first', ['second']]);
  });

  it('that is cancelled stops its steps, tells its callbacks and reports a failure that it held', () => {
    const { seen, work, failures, ends } = start();
    work.runs[0].fail('held');
    seen.leave();
    expect([work.active(), ends]).toEqual([[], [false]]);
    expect(failures).toMatchObject([{ error: 'held', source: 'Routine → Gated' }]);
  });
});

it.each([SequenceMacro, ParallelMacro])('%p runs 100,000 steps behind an asynchronous one', (Base) => {
  const { Wait, instances } = waiting();
  let runs = 0;
  const Count = command('Count', () => runs++);
  const Routine = macro(Base, function () {
    this.add(Wait);
    for (let n = 0; n < 100_000; n++) this.add(Count);
  });
  const seen = watch(setUp().context.execute(Routine));
  instances[0].dispatchComplete(true);
  expect([seen.status, runs]).toEqual(['complete', 100_000]);
});
