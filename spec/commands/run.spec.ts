import { describe, expect, it } from '@jest/globals';
import { EMPTY, firstValueFrom, lastValueFrom, Observable, of, range, take, tap, toArray } from 'rxjs';
import { inject, InjectionError, preDestroy, Signal, track } from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

class Go extends Signal {}
class Stop extends Signal {}

describe('a result', () => {
  it.each([
    ['a plain value', () => 7, [7]],
    ['undefined', () => {}, [undefined]],
    ['null', () => null, [null]],
    ['an array', () => [1, 2], [[1, 2]]],
    ['a string', () => 'ab', ['ab']],
    ['an Observable', () => of(1, 2), [1, 2]],
    ['an empty Observable', () => EMPTY, []],
    ['a promise', async () => [1], [[1]]],
    ['a promise of an Observable', async () => of(1, 2), [1, 2]],
    [
      'an async iterable',
      async function* () {
        yield* [1, 2];
      },
      [1, 2],
    ],
  ])('may be %s', async (_, execute, values) => {
    const results = setUp().context.execute(command('A', execute));
    expect(await lastValueFrom(results.pipe(toArray()))).toEqual(values);
  });

  it.each([
    ['plain', (value) => value],
    ['promised', async (value) => value],
  ])('that is %s ends the run before it is emitted, with or without operators', async (_, give) => {
    for (const operators of [[], [tap()]]) {
      const { context, commands } = setUp();
      const log = [];
      class Work {
        execute(_payload, { abortSignal }) {
          abortSignal.onabort = () => log.push('aborted');
          return give('result');
        }
        @preDestroy() destroy() {
          log.push('destroyed');
        }
      }
      commands
        .map(Go)
        .toCommand(Work)
        .withOperators(...operators);
      context.signal(Go).busy$.subscribe((busy) => log.push(busy));
      await firstValueFrom(
        context
          .signal(Go)
          .request()
          .pipe(tap((value) => log.push(value))),
      );
      expect(log).toEqual([false, true, 'destroyed', false, 'result']);
    }
  });
});

describe('a command', () => {
  it('is built anew for each run, and needs no base class or decorator', () => {
    const { context } = setUp();
    class Self {
      execute() {
        return this;
      }
    }
    const [[first], [second]] = [watch(context.execute(Self)).values, watch(context.execute(Self)).values];
    expect(first).toBeInstanceOf(Self);
    expect(second).not.toBe(first);
  });

  it('comes from its mapping if it has one, and a singleton outlives its runs', () => {
    const { context, injector } = setUp();
    class Counter {
      count = 0;
      execute() {
        return ++this.count;
      }
      @preDestroy() destroy() {
        this.count = NaN;
      }
    }
    injector.map(Counter).asSingleton();
    expect([watch(context.execute(Counter)).values, watch(context.execute(Counter)).values]).toEqual([
      [1],
      [2],
    ]);
  });

  it.each(['finish', 'fail', 'cancel'])('is destroyed once, when its run ends by %s', (ending) => {
    const work = gated();
    let destroyed = 0;
    class Work extends work.Command {
      @preDestroy() destroy() {
        destroyed++;
      }
    }
    const seen = watch(setUp().context.execute(Work));
    expect(destroyed).toBe(0);
    if (ending === 'cancel') seen.leave();
    else work.runs[0][ending]('x');
    seen.leave();
    expect(destroyed).toBe(1);
  });

  it('keeps its result when its @preDestroy throws, which is reported', () => {
    const { context, failures } = setUp();
    class Work extends command('Base', () => 1) {
      @preDestroy() destroy() {
        throw 'leak';
      }
    }
    expect(watch(context.execute(Work))).toEqual({ values: [1], status: 'complete' });
    expect(failures).toMatchObject([{ error: 'leak', source: 'Work' }]);
  });

  it('that lacks a dependency fails with the whole path and the fix', () => {
    class Mailer {}
    class Outbox {
      @inject(Mailer) mailer;
    }
    class SendReceipt {
      @inject(Outbox) outbox;
      execute() {}
    }
    const { context, commands, injector } = setUp();
    injector.map(Outbox);
    commands.map(Go).toCommand(SendReceipt);
    const { error } = watch(context.signal(Go).request());
    expect(error).toBeInstanceOf(InjectionError);
    expect(error.message).toBe(
      'Nothing is mapped for Mailer (Go → SendReceipt → Outbox → Mailer). Map it with injector.map(Mailer).',
    );
  });

  it('runs through execute once for each subscription', () => {
    const work = gated();
    const run = setUp().context.execute(work.Command, 'x');
    expect(work.started()).toEqual([]);
    watch(run).leave();
    watch(run);
    expect([work.started(), work.active()]).toEqual([['x', 'x'], ['x']]);
  });
});

describe('a cancelled run', () => {
  it('is unsubscribed, and its abortSignal fires, also if it is read later', () => {
    const { context } = setUp();
    const work = gated();
    const [first, second] = [watch(context.execute(work.Command)), watch(context.execute(work.Command))];
    const early = work.runs[0].run.abortSignal;
    expect(early.aborted).toBe(false);
    first.leave();
    second.leave();
    expect([work.active(), early.aborted, work.runs[1].run.abortSignal.aborted]).toEqual([[], true, true]);
  });

  it.each([
    ['a value', (gate) => gate.resolve('late')],
    ['a rejection', (gate) => gate.reject('late')],
    ['an Observable', (gate, log) => gate.resolve(new Observable(() => void log.push('subscribed')))],
  ])('discards %s that comes later', async (_, give) => {
    const { context, commands, failures } = setUp();
    const [gate, log] = [deferred(), []];
    commands
      .map(Go)
      .toCommand(command('Slow', () => gate.promise))
      .cancelOn(Stop);
    const seen = watch(context.signal(Go).request());
    context.signal(Stop).dispatch();
    give(gate, log);
    await settle();
    expect([seen.values, seen.status, failures, log]).toEqual([[], 'cancelled', [], []]);
  });

  it('stops a synchronous source at once', () => {
    let produced = 0;
    const Count = command('Count', () => range(0, 1000).pipe(tap(() => produced++)));
    watch(setUp().context.execute(Count).pipe(take(3)));
    expect(produced).toBe(3);
  });

  it('closes an async iterable', async () => {
    const closed = deferred();
    const Feed = command('Feed', async function* () {
      try {
        for (;;) yield 'item';
      } finally {
        closed.resolve('closed');
      }
    });
    await firstValueFrom(setUp().context.execute(Feed));
    expect(await closed.promise).toBe('closed');
  });

  it('cancels the Task that its command returned, and the reverse', () => {
    const { context } = setUp();
    const [mine, theirs] = [track(new Observable()), track(new Observable())];
    watch(context.execute(command('A', () => mine))).leave();
    const seen = watch(context.execute(command('B', () => theirs)));
    theirs.cancel();
    expect([mine.status, seen.status]).toEqual(['cancelled', 'cancelled']);
  });

  it('may be cancelled by its own command', () => {
    const { context, commands } = setUp();
    const Quit = command('Quit', () => (context.signal(Stop).dispatch(), 'result'));
    commands.map(Go).toCommand(Quit).cancelOn(Stop);
    expect(watch(context.signal(Go).request())).toMatchObject({ values: [], status: 'cancelled' });
  });

  it('reports a teardown that throws, and still ends', async () => {
    const { context, failures } = setUp();
    watch(context.execute(command('A', () => new Observable(() => throwing(new Error('teardown')))))).leave();
    await context.idle();
    expect(failures[0].error.message).toMatch('teardown');
  });
});
