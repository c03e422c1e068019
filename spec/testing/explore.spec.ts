import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { catchError, defer, EMPTY, NEVER, of, retry, throwError } from 'rxjs';
import {
  AsyncCommand,
  Context,
  forEach,
  LimitError,
  NoResultError,
  parallel,
  RollbackError,
  sequence,
  Signal,
  step,
  track,
  transaction,
} from 'rxlegs';
import { durability, durable, memoryEngine } from 'rxlegs/durable';
import { explore, InjectedFault, stub } from 'rxlegs/testing';
import { command, deferred, throwing } from '../support/commands.js';
import { failureOf, found } from './support/shop.js';

afterEach(() => void jest.restoreAllMocks().useRealTimers());

const A = command('A', async () => 'a');
const B = command('B', async () => 'b');
const never = () => new Promise(() => {});
const calling = (Command, payload?) => (faults) =>
  new Context()
    .install(faults)
    .call(Command, payload)
    .catch(() => {});

/** For each trial after the first: what the commands logged, and then how the call ended. */
async function logsOf(make, options) {
  const logs = [];
  const { trials } = await explore(async (faults) => {
    const log = [];
    logs.push(log);
    const call = new Context().install(faults).call(make((line) => void log.push(line)));
    log.push(
      await call.then(
        () => 'succeeded',
        (error) => error.reason ?? error.name,
      ),
    );
  }, options);
  expect(trials).toBe(logs.length);
  return logs.slice(1);
}

/** Each kind of answer that comes later. The work logs its start and its end. */
const work = async (log) => (log('start'), await undefined, log('end'));
const later = [
  ['a promise', (log) => command('Act', () => work(log))],
  ['an Observable', (log) => command('Act', () => defer(() => work(log)))],
  ['a promise of an Observable', (log) => command('Act', async () => defer(() => work(log)))],
  ['a Task', (log) => command('Act', () => track(work(log)))],
  [
    'a generator',
    (log) =>
      command('Act', async function* () {
        yield log('start');
        yield log('end');
      }),
  ],
  [
    'an AsyncCommand',
    (log) =>
      class Act extends AsyncCommand {
        execute() {
          void work(log).then(() => this.dispatchComplete(true));
        }
      },
  ],
];

describe("'fail'", () => {
  it('fails each step in turn without executing it', async () => {
    const make = (log) =>
      sequence(
        command('A', () => log('a')),
        command('B', async () => log('b')),
      );
    expect(await logsOf(make, { faults: ['fail'] })).toEqual([['InjectedFault'], ['a', 'InjectedFault']]);
  });

  it('lets the steps beside an asynchronous one begin', async () => {
    const make = (log) =>
      parallel(
        A,
        command('B', () => log('b')),
      );
    expect(await logsOf(make, { faults: ['fail'], steps: [A] })).toEqual([['b', 'InjectedFault']]);
  });

  it('strikes one attempt, so that a retry recovers', async () => {
    const make = (log) => sequence(step(command('A', async () => log('a'))).withOperators(retry(1)));
    expect(await logsOf(make, { faults: ['fail', 'lose'] })).toEqual([
      ['a', 'succeeded'],
      ['a', 'a', 'succeeded'],
    ]);
  });
});

describe("'lose'", () => {
  it.each(later)('runs %s to its end, and fails the step with no value to undo', async (_, make) => {
    const undone = (log) =>
      transaction(
        class extends make(log) {
          undo() {
            log('undo');
          }
        },
      );
    expect(await logsOf(undone, { faults: ['lose'] })).toEqual([['start', 'end', 'InjectedFault']]);
  });

  it.each([
    ['a value', command('Act', () => 1)],
    ['a synchronous Observable', command('Act', () => of(1))],
    ['EMPTY', command('Act', () => EMPTY)],
    ['a finished Task', command('Act', () => track(of(1)))],
    [
      'an AsyncCommand that ends at once',
      class extends AsyncCommand {
        execute() {
          this.dispatchComplete(true);
        }
      },
    ],
  ])('passes over %s', async (_, Command) => {
    expect(await logsOf(() => Command, { faults: ['lose'] })).toEqual([]);
  });

  it('passes over a stream that never ends', async () => {
    const Listen = command('Listen', () => NEVER);
    const scenario = (faults) =>
      new Context()
        .install(faults)
        .execute(Listen)
        .subscribe({ error() {} });
    expect(await explore(scenario, { faults: ['lose'] })).toEqual({ trials: 1 });
  });

  it("loses a step's own failure too", async () => {
    const Declined = command('Declined', () => Promise.reject(new RangeError('Declined')));
    expect(await logsOf(() => Declined, { faults: ['lose'] })).toEqual([['InjectedFault']]);
  });
});

describe("'cancel'", () => {
  it.each(later.filter(([kind]) => kind !== 'a promise of an Observable'))(
    'comes once %s has started, and ends the whole run',
    async (_, make) => {
      const both = (log) =>
        sequence(
          sequence(make(log)),
          command('Next', () => log('next')),
        );
      const [log] = await logsOf(both, { faults: ['cancel'], steps: ['Act'] });
      expect(log.filter((line) => line !== 'end')).toEqual(['start', 'cancelled']);
    },
  );

  it('rolls back a synchronous step', async () => {
    const make = (log) =>
      transaction(
        command(
          'Act',
          () => log('act'),
          () => log('undo'),
        ),
      );
    expect(await logsOf(make, { faults: ['cancel'] })).toEqual([['act', 'undo', 'cancelled']]);
  });
});

describe('the injected failure', () => {
  class Go extends Signal {}
  const dispatching = (Command, prepare?) => async (faults) => {
    const context = new Context({ parent: new Context() }).install(faults);
    const child = new Context({ parent: context });
    prepare?.(context);
    child.commands.map(Go).toCommand(Command);
    child.signal(Go).dispatch();
    await context.idle();
  };

  it('never reaches the console, even as the cause of another error', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const wrap = catchError((cause) => throwError(() => new Error('Wrapped', { cause })));
    await explore(dispatching(sequence(A, step(B).withOperators(wrap))));
    expect(logged).not.toHaveBeenCalled();
  });

  it('reaches a subscriber of errors$', async () => {
    const errors = [];
    await explore(dispatching(A, (context) => context.errors$.subscribe(({ error }) => errors.push(error))));
    expect(errors).toEqual([expect.any(InjectedFault), expect.any(InjectedFault)]);
  });

  it('does not hide an undo that fails for real', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const Stuck = command('Stuck', () => {}, throwing(new Error('No way back')));
    await explore(dispatching(transaction(sequence(Stuck, B))), { faults: ['fail'], steps: [B] });
    expect(logged.mock.calls.map((call) => call.at(-1))).toEqual([expect.any(RollbackError)]);
  });

  it('is explained if the scenario lets it through', async () => {
    const error = await failureOf((faults) => new Context().install(faults).call(A));
    expect(error.findings.map((each) => each.error.constructor)).toEqual([
      InjectedFault,
      InjectedFault,
      NoResultError,
    ]);
    expect(error.message).toContain('The scenario must catch the failure of its call');
  });
});

describe('trials', () => {
  it('go one at a time, and the contexts of each are destroyed before the next', async () => {
    const contexts = [];
    await explore(async (faults) => {
      expect(contexts.filter(({ state }) => state !== 'destroyed')).toEqual([]);
      const pair = [new Context().install(faults).onDispose(async () => {}), new Context().install(faults)];
      contexts.push(...pair);
      await Promise.allSettled(pair.map((context) => context.call(A)));
    });
    expect(contexts.map(({ state }) => state)).toEqual(Array(14).fill('destroyed'));
  });

  it('strike a stub, whether it was made before or after faults were installed, and a stubbed macro', async () => {
    class Both extends sequence(A, B) {}
    const calls = [];
    const scenario = async (faults) => {
      const context = new Context();
      const before = stub(context, A);
      const after = stub(context.install(faults), Both);
      await context.call(sequence(A, Both)).catch(() => {});
      calls.push([before.calls.length, after.calls.length]);
    };
    await explore(scenario, { faults: ['fail'] });
    expect(calls).toEqual([
      [1, 1],
      [0, 0],
      [1, 0],
    ]);
  });

  it('know a class that is declared anew in each', async () => {
    expect(await explore((faults) => calling(command('New', () => 1))(faults))).toEqual({ trials: 3 });
  });

  it('report a step that did not run again, and so was not tried', async () => {
    let isCached = false;
    const error = await failureOf(async (faults) => {
      if (!isCached) await calling(A)(faults);
      isCached = true;
    });
    expect(found(error)).toEqual(['fail A', 'lose A', 'cancel A']);
    expect(error.message).toMatch(
      /^Before the fault could strike A: A did not run as it had in the first trial/,
    );
  });

  it('blame state that outlives them for a failure before the fault', async () => {
    let trials = 0;
    const error = await failureOf(async (faults) => {
      if (trials++ > 0) throw new Error('left over');
      await calling(A)(faults);
    });
    expect(error.message).toMatch(
      /^Before the fault could strike A: left over.\nMake all of the scenario's state/,
    );
  });

  it.each([
    ['real', () => {}],
    ['fake', () => jest.useFakeTimers()],
  ])('that hang are findings under %s timers, and the rest go on', async (_, setTimers) => {
    setTimers();
    const scenario = (faults) => new Context().install(faults).call(sequence(A, B)).catch(never);
    const error = await failureOf(scenario, { faults: ['fail'], timeout: 20 });
    expect(found(error)).toEqual(['fail A', 'fail B']);
    expect(error.cause).toEqual(new LimitError('The scenario did not end within 20 ms.'));
  });

  it('are not timed out by a scenario that runs all fake timers', async () => {
    jest.useFakeTimers();
    const Slow = command('Slow', () => new Promise((resolve) => setTimeout(resolve, 60_000)));
    const scenario = (faults) => Promise.all([calling(Slow)(faults), jest.runAllTimersAsync()]);
    expect(await explore(scenario)).toEqual({ trials: 4 });
  });

  it('whose undo never ends are findings, whether or not the scenario waits for it', async () => {
    const Work = transaction(
      sequence(
        command('Stuck', () => {}, never),
        command('Last', () => {}),
      ),
    );
    const options = { faults: ['fail'], steps: ['Last'], timeout: 20 };
    expect((await failureOf(calling(Work), options)).cause.message).toMatch(/^The scenario did not end/);
    const leaving = (faults) => void calling(Work)(faults);
    expect((await failureOf(leaving, options)).cause.message).toMatch(/^Its context was not destroyed/);
  });

  it('refuse the faults of one that is over', async () => {
    let kept;
    await explore((faults) => calling(A)((kept = faults)));
    expect(() => new Context().install(kept)).toThrow('The trial that these faults belong to is over.');
  });
});

describe('explore rejects', () => {
  it('with the error of a first trial that fails, and destroys its context', async () => {
    const [error, destroyed] = [new Error('Wrong'), deferred()];
    const scenario = jest.fn((faults) => {
      new Context().install(faults).onDispose(destroyed.resolve);
      throw error;
    });
    await expect(explore(scenario)).rejects.toBe(error);
    await destroyed.promise;
    expect(scenario).toHaveBeenCalledTimes(1);
  });

  it('a scenario that checked nothing', async () => {
    await expect(explore(() => new Context().call(A))).rejects.toThrow('never installed its faults');
    await expect(explore(calling(sequence()))).rejects.toThrow('ran no command');
    await expect(explore((faults) => new Context().install(faults))).rejects.toThrow('await the work');
  });

  it('a scenario whose call failed before any step, with the failure that it caught', async () => {
    const Workflow = durable('workflow', sequence());
    const scenario = async (faults) => {
      const context = new Context().install(faults);
      context.install(durability(memoryEngine(), { workflows: [Workflow] }));
      await context.call(Workflow).catch(() => undefined);
    };
    await expect(explore(scenario)).rejects.toThrow(/ran no command.*context\.initialize\(\)/s);
  });

  it('a step that did not run', async () => {
    await expect(explore(calling(sequence(A, B)), { steps: ['A', 'sequence'] })).rejects.toThrow(
      'explore({ steps }) names sequence, which is a macro or did not run. The scenario ran A, B.',
    );
  });

  it('more trials than maxTrials, before it tries any', async () => {
    const scenario = jest.fn(calling(forEach(A), Array(334).fill(0)));
    await expect(explore(scenario)).rejects.toThrow(
      /needs 1003 trials, and maxTrials is 1000\. Narrow it with/,
    );
    expect(scenario).toHaveBeenCalledTimes(1);
    expect(await explore(calling(A), { maxTrials: 4 })).toEqual({ trials: 4 });
    await expect(explore(calling(A), { maxTrials: 3 })).rejects.toThrow(LimitError);
  });

  it.each([
    [{ faults: ['loose'] }, "'cancel' or 'crash', but got 'loose'"],
    [{ faults: 'lose' }, "explore({ faults }) expects an array, but got 'lose'"],
    [{ steps: [] }, 'explore({ steps }) is empty'],
    [{ steps: [undefined] }, 'a name or a class, but got undefined'],
    [{ timeout: NaN }, 'explore({ timeout }) expects a number above 0, but got NaN'],
    [{ maxTrials: '9' }, "explore({ maxTrials }) expects a number above 0, but got '9'"],
    [{ step: ['A'] }, "explore() has no option 'step'"],
    [5000, 'explore() expects options'],
  ])('the options %j', async (options, message) => {
    await expect(explore(calling(A), options)).rejects.toThrow(message);
  });

  it('a scenario that is no function', async () => {
    await expect(explore(new Context())).rejects.toThrow(
      'a scenario function, but got an instance of Context',
    );
  });
});
