import { describe, expect, it } from '@jest/globals';
import { concatMap, EMPTY, lastValueFrom, NEVER, of, range, retry, Subject, toArray } from 'rxjs';
import { forEach, lazy, parallel, pipeline, sequence, Signal, step, track } from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

const run = (Macro, payload?, options?) => watch(setUp().context.execute(Macro, payload, options));
const Double = command('Double', (n) => n * 2);
const Both = command('Both', (n) => of(n, n + 1));
const denied = step(Double).withGuards(() => false);

describe('sequence', () => {
  it("runs one step at a time with the macro's payload, and gives each step's last value", () => {
    const [a, b] = [gated(), gated()];
    const seen = run(sequence(a.Command, b.Command, Double), 5);
    a.runs[0].emit('first');
    expect(b.started()).toEqual([]);
    a.runs[0].finish('last');
    b.runs[0].finish();
    expect([b.started(), seen]).toEqual([[5], { values: [['last', undefined, 10]], status: 'complete' }]);
  });

  it('stops at the first failure', () => {
    const later = gated();
    const seen = run(sequence(Double, command('Broken', throwing('x')), later.Command), 1);
    expect([seen.error, seen.values, later.started()]).toEqual(['x', [], []]);
  });
});

describe('parallel', () => {
  it('starts every step, and gives their last values in step order', () => {
    const work = gated();
    const seen = run(parallel(work.Command, work.Command));
    work.runs[1].finish('b');
    work.runs[0].finish('a');
    expect(seen).toEqual({ values: [['a', 'b']], status: 'complete' });
  });

  it('cancels its active steps at the first failure', () => {
    const work = gated();
    const seen = run(parallel(work.Command, sequence(work.Command), work.Command));
    work.runs[2].fail('x');
    expect([seen.error, work.active()]).toEqual(['x', []]);
    expect(work.runs.map((gate) => gate.run.abortSignal.aborted)).toEqual([true, true, false]);
  });
});

describe('pipeline', () => {
  it('gives each step every value of the one before, and emits every value of the last', () => {
    expect(run(pipeline(Both, Double, Both), 1).values).toEqual([2, 3, 4, 5]);
  });

  it('takes values in turn, as concatMap does', () => {
    const work = gated();
    const seen = run(pipeline(Both, work.Command), 1);
    expect(work.started()).toEqual([1]);
    work.runs[0].finish('a');
    expect([work.started(), seen.values]).toEqual([[1, 2], ['a']]);
  });

  it('hands on undefined, and nothing for a step that completes empty', () => {
    const Name = command('Name', String);
    expect(
      run(
        pipeline(
          command('Void', () => {}),
          Name,
        ),
        1,
      ).values,
    ).toEqual(['undefined']);
    expect(
      run(
        pipeline(
          command('Empty', () => EMPTY),
          Name,
        ),
        1,
      ),
    ).toEqual({ values: [], status: 'complete' });
  });

  it('cancels an earlier step that is still open when a later one fails', () => {
    const source = gated();
    const seen = run(pipeline(source.Command, command('Broken', throwing('x'))));
    source.runs[0].emit(1);
    expect([seen.error, source.active()]).toEqual(['x', []]);
  });
});

describe('forEach', () => {
  it('runs at most limit items at once, and gives results in item order', () => {
    const work = gated();
    const seen = run(forEach(work.Command, { limit: 2 }), ['a', undefined, 'c']);
    expect(work.active()).toEqual(['a', undefined]);
    work.runs[1].finish(2);
    work.runs[2].finish(3);
    work.runs[0].finish(1);
    expect(seen.values).toEqual([[1, 2, 3]]);
  });

  it('has no limit by default, and starts nothing more once it is cancelled', () => {
    const [all, one] = [gated(), gated()];
    run(forEach(all.Command), [1, 2, 3]);
    run(forEach(one.Command, { limit: 1 }), [1, 2, 3]).leave();
    expect([all.active(), one.started(), one.active()]).toEqual([[1, 2, 3], [1], []]);
  });

  it('names the cause when its payload is not an array', () => {
    expect(run(forEach(Double), new Set()).error.message).toBe(
      'forEach(Double) needs an array as its payload, but got an instance of Set.',
    );
  });
});

describe('lazy', () => {
  it('loads once, on first use', async () => {
    let loads = 0;
    const Lazy = lazy(async () => (loads++, Double));
    expect(loads).toBe(0);
    const early = [run(Lazy, 1), run(Lazy, 2)];
    await settle();
    expect([...early, run(Lazy, 3)].map(({ values }) => values)).toEqual([[2], [4], [6]]);
    expect(loads).toBe(1);
  });

  it('tries a failed load again on the next run', async () => {
    const loads = [
      throwing('at once'),
      () => Promise.reject('offline'),
      async () => undefined,
      async () => Double,
    ];
    const Lazy = lazy(() => loads.shift()());
    const attempt = () => lastValueFrom(setUp().context.execute(Lazy, 1));
    await expect(attempt()).rejects.toBe('at once');
    await expect(attempt()).rejects.toBe('offline');
    await expect(attempt()).rejects.toThrow(
      'The promise of lazy() expects a command class, but got undefined',
    );
    await expect(attempt()).resolves.toBe(2);
  });

  it('runs nothing if it is cancelled while loading', async () => {
    const [load, work] = [deferred(), gated()];
    run(lazy(() => load.promise)).leave();
    load.resolve(work.Command);
    await settle();
    expect(work.started()).toEqual([]);
  });
});

describe('any macro', () => {
  it('succeeds when it is empty', () => {
    const empty = [run(sequence()), run(parallel()), run(forEach(Double), []), run(pipeline(), [])];
    expect(empty).toEqual(Array(4).fill({ values: [[]], status: 'complete' }));
  });

  it('skips a step that a guard denies', () => {
    expect(run(sequence(denied, Double), 1).values).toStrictEqual([[undefined, 2]]);
    expect(
      run(
        pipeline(
          Both,
          step(Double).withGuards((n) => n > 1),
        ),
        1,
      ).values,
    ).toEqual([4]);
  });

  it('is a command that can be mapped, nested, retried and piped', async () => {
    class Go extends Signal {}
    const { context, commands } = setUp();
    let tries = 0;
    const Flaky = command('Flaky', (n) => (tries++ % 2 ? n : throwing('flaky')()));
    commands
      .map(Go)
      .toCommand(sequence(parallel(Double, Flaky)))
      .withOperators(retry(1));
    const results = of(1, 2).pipe(
      concatMap((n) => context.signal(Go).request(n)),
      toArray(),
    );
    expect(await lastValueFrom(results)).toEqual([[[2, 1]], [[4, 2]]]);
  });

  it('is cancelled when the Task of a step is', () => {
    const [task, later] = [track(NEVER), gated()];
    const seen = run(
      sequence(
        command('Tracked', () => task),
        later.Command,
      ),
    );
    task.cancel();
    expect([seen.status, later.started()]).toEqual(['cancelled', []]);
  });

  it.each([
    [() => sequence(Double, undefined), /Step 2 of sequence\(\) expects a command class.*circular import/],
    [() => parallel([Double]), /Step 1 of parallel\(\) expects a command class, but got an array/],
    [() => pipeline(() => 1), /Step 1 of pipeline\(\) expects a command class, but got a function/],
    [() => forEach(Double, { limit: 0 }), /The limit of forEach\(\) must be a whole number from 1 up/],
    [() => lazy(Promise.resolve(Double)), /lazy\(\) expects a function/],
    [() => step(undefined), /step\(\) expects a command class/],
    [() => new (sequence())().execute(), /is a macro, which needs a run/],
  ])('names the cause of %p', (misuse, message) => {
    expect(misuse).toThrow(message);
  });
});

describe('progress', () => {
  function follow(Macro, payload?) {
    const log = [];
    run(Macro, payload, { progress: ({ loaded, total }) => log.push(`${loaded}/${total}`) });
    return log;
  }

  it("counts steps, with an active step's own as a fraction, never goes down and ends at total", () => {
    const work = gated();
    const log = follow(sequence(Double, work.Command, denied), 1);
    for (const progress of [{ loaded: 50, total: 100 }, { loaded: 10, total: 100 }, { loaded: 7 }]) {
      work.runs[0].run.progress(progress);
    }
    work.runs[0].finish();
    expect(log).toEqual(['0/3', '1/3', '1.5/3', '2/3', '3/3']);
  });

  it('adds up across parallel and nested steps', () => {
    const work = gated();
    const log = follow(parallel(forEach(work.Command), work.Command), [1, 2]);
    work.runs[0].finish();
    work.runs[2].run.progress({ loaded: 1, total: 4 });
    work.runs[1].finish();
    work.runs[2].finish();
    expect(log).toEqual(['0/2', '0.5/2', '0.75/2', '1.25/2', '2/2']);
  });

  it('counts a step of a pipeline once, however many values it gets', () => {
    expect(follow(pipeline(Both, Both, Double), 1)).toEqual(['0/3', '1/3', '2/3', '3/3']);
  });
});

describe.each([
  ['synchronous', (n) => n],
  ['behind an asynchronous one', (n, gate) => gate ?? n],
])('100,000 steps, %s, run on a flat stack', (_, give) => {
  const count = 100_000;
  it.each([
    ['sequence', (Step) => sequence(...Array(count).fill(Step))],
    ['parallel', (Step) => parallel(...Array(count).fill(Step))],
    ['forEach', (Step) => forEach(Step, { limit: 1 })],
    [
      'pipeline',
      (Step) =>
        pipeline(
          command('Many', () => range(0, count)),
          Step,
        ),
    ],
  ])('in a %s', (_, make) => {
    const gate = new Subject();
    let runs = 0;
    const seen = run(
      make(command('Step', () => give(1, runs++ === 0 ? gate : undefined))),
      Array(count).fill(1),
    );
    gate.complete();
    expect([seen.status, runs]).toEqual(['complete', count]);
  });
});
