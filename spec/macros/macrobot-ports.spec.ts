import { describe, expect, it } from '@jest/globals';
import { retry } from 'rxjs';
import {
  AsyncCommand,
  CommandFailedError,
  ParallelMacro,
  sequence,
  SequenceMacro,
  Signal,
  transaction,
} from 'rxlegs';
import { command, gated, settle, setUp, throwing, watch } from '../support/commands.js';

const routine = (Base, ...steps) =>
  class Routine extends Base {
    prepare() {
      for (const each of steps) this.add(each);
    }
  };

function calling() {
  const instances = [];
  class Own {
    registerCompleteCallback(callback) {
      this.complete = callback;
    }
    execute() {
      instances.push(this);
    }
  }
  return { Own, instances };
}

describe('a step with a registerCompleteCallback of its own', () => {
  const makers = [
    ['SequenceMacro', (...steps) => routine(SequenceMacro, ...steps)],
    ['ParallelMacro', (...steps) => routine(ParallelMacro, ...steps)],
    ['sequence', sequence],
  ];
  it.each(makers)('is awaited by %s, and false fails it', (_, make) => {
    const [{ context }, { Own, instances }] = [setUp(), calling()];
    const seen = [1, 2].map(() => watch(context.execute(make(Own))));
    expect(seen.map(({ status }) => status)).toEqual(['open', 'open']);
    instances[0].complete(true);
    instances[0].complete(false);
    instances[1].complete(false);
    expect([seen[0].status, seen[1].error]).toEqual(['complete', expect.any(CommandFailedError)]);
  });

  it('may call back inside execute, or throw there', () => {
    const [{ context }, { Own }] = [setUp(), calling()];
    class Quick extends Own {
      execute = (act) => act(this);
    }
    expect(watch(context.execute(sequence(Quick), (self) => self.complete(true))).status).toBe('complete');
    expect(watch(context.execute(sequence(Quick), throwing('no'))).error).toBe('no');
  });

  it('is retried, and waited for by a rollback, as an AsyncCommand is', () => {
    const [{ Own, instances }, undone] = [calling(), []];
    Own.prototype.undo = function () {
      undone.push(instances.indexOf(this));
    };
    class Routine extends SequenceMacro {
      prepare = () => void this.add(Own).withOperators(retry(1));
    }
    const seen = watch(setUp().context.execute(transaction(Routine)));
    instances[0].complete(false);
    seen.leave();
    expect(undone).toEqual([]);
    instances[1].complete(true);
    expect(undone).toEqual([1]);
  });
});

describe.each([
  ['SequenceMacro', (Step) => routine(SequenceMacro, Step)],
  ['ParallelMacro', (Step) => routine(ParallelMacro, Step)],
  ['sequence', sequence],
])('a %s with an execute of its own', (_, make) => {
  it('fails and says so if that does not return the call', async () => {
    const [{ context }, slow] = [setUp(), gated()];
    class Drops extends make(slow.Command) {
      execute(...args) {
        super.execute(...args);
      }
    }
    class DropsLater extends make(slow.Command) {
      async execute(...args) {
        await settle();
        super.execute(...args);
      }
    }
    class Bare extends make(slow.Command) {
      execute() {
        super.execute();
      }
    }
    for (const Macro of [Drops, DropsLater, Bare])
      await expect(context.call(Macro)).rejects.toThrow(
        new RegExp(`^${Macro.name} .*return super\\.execute`),
      );
    expect(slow.runs).toEqual([]);
  });

  it('runs its steps if that does, and need not call it at all', async () => {
    const [{ context }, log] = [setUp(), []];
    class Maybe extends make(command('Step', () => log.push('step'))) {
      async execute(isWanted, run) {
        if (isWanted) return super.execute(isWanted, run);
      }
    }
    for (const isWanted of [true, false]) await context.call(Maybe, isWanted);
    expect(log).toEqual(['step']);
  });
});

class Refuse extends AsyncCommand {
  execute() {
    this.dispatchComplete(false);
  }
}

it.each([
  [true, ['last']],
  [false, []],
])('atomic stays %p if it is changed in mid-sequence', (atomic, expected) => {
  const log = [];
  class Routine extends SequenceMacro {
    prepare() {
      this.atomic = atomic;
      this.add(command('Change', () => (this.atomic = !atomic)));
      this.add(Refuse);
      this.add(command('Last', () => log.push('last')));
    }
  }
  expect([watch(setUp().context.execute(Routine)).error, log]).toEqual([
    expect.any(CommandFailedError),
    expected,
  ]);
});

it('a failing ParallelMacro calls back only after every step', () => {
  const [slow, calls] = [gated(), []];
  class Routine extends routine(ParallelMacro, Refuse, slow.Command) {
    constructor() {
      super();
      this.registerCompleteCallback((success) => calls.push(success));
    }
  }
  watch(setUp().context.execute(Routine));
  expect(calls).toEqual([]);
  slow.runs[0].finish();
  expect(calls).toEqual([false]);
});

it.each([
  [(mapping) => mapping.once(false), 2],
  [(mapping) => mapping.once().once(false), 2],
  [(mapping) => mapping.once(true), 1],
])('once(false) is an ordinary mapping: %p', (change, count) => {
  const [{ commands }, signal, slow] = [setUp(), new Signal(), gated()];
  change(commands.map(signal).toCommand(slow.Command));
  signal.dispatch();
  signal.dispatch();
  expect(slow.runs).toHaveLength(count);
});
