import { describe, expect, it } from '@jest/globals';
import {
  catchError,
  EMPTY,
  firstValueFrom,
  lastValueFrom,
  NEVER,
  of,
  retry,
  Subject,
  timeout,
  timer,
} from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import {
  forEach,
  parallel,
  pipeline,
  preDestroy,
  RollbackError,
  sequence,
  Signal,
  step,
  transaction,
} from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

class Go extends Signal {}
class Stop extends Signal {}
const Broken = command('Broken', throwing('broken'));
const Hang = command('Hang', () => NEVER);
const Stuck = command('Stuck', () => {}, throwing('stuck'));

function stage() {
  const log = [];
  const logged = (name, execute = () => name, undo?) =>
    command(name, execute, (payload, result) => (log.push(`undo ${name}`), undo?.(payload, result)));
  return { ...setUp(), log, logged };
}

describe('a failed transaction', () => {
  it('undoes completed steps at any depth, newest first, and then gives the original error', () => {
    const { context, log, logged, failures } = stage();
    const Macro = sequence(
      logged('A'),
      parallel(logged('B'), pipeline(logged('C'))),
      logged('D', throwing('d')),
    );
    context.execute(transaction(Macro)).subscribe({ error: (error) => log.push(error) });
    expect([log, failures]).toEqual([['undo C', 'undo B', 'undo A', 'd'], []]);
  });

  it('calls undo on the instance that executed, with its payload and latest value', () => {
    const [source, undone] = [new Subject(), []];
    class Feed {
      execute() {
        this.executed = true;
        return source;
      }
      undo(...args) {
        undone.push([this.executed, ...args]);
      }
    }
    const Picky = command('Picky', (n) => n < 2 || throwing('two')());
    watch(setUp().context.execute(transaction(pipeline(Feed, Picky)), 'payload'));
    source.next(1);
    source.next(2);
    expect(undone).toEqual([[true, 'payload', 2]]);
  });

  it('undoes a step that completed empty, but not one that was denied or gave nothing yet', () => {
    const { context, log, logged } = stage();
    const steps = [
      logged('Empty', () => of()),
      logged('Open', () => NEVER),
      step(logged('No')).withGuards(() => false),
    ];
    watch(context.execute(transaction(parallel(...steps, Broken))));
    expect(log).toEqual(['undo Empty']);
  });

  it('awaits each undo in turn: a promise, an Observable, or a promise of one', async () => {
    const { context, log, logged } = stage();
    const [promise, inner, observable] = [deferred(), new Subject(), new Subject()];
    const undos = [() => observable, async () => inner, () => promise.promise];
    const seen = watch(
      context.execute(
        transaction(sequence(...undos.map((undo, n) => logged(`${n}`, undefined, undo)), Broken)),
      ),
    );
    for (const [end, count] of [
      [promise.resolve, 1],
      [() => inner.complete(), 2],
      [() => observable.complete(), 3],
    ]) {
      await settle();
      expect([log.length, seen.status]).toEqual([count, 'open']);
      end();
    }
    expect(seen.error).toBe('broken');
  });

  it('goes on past an undo that fails, and gives a RollbackError', async () => {
    const { context, log, logged, failures } = stage();
    const Macro = sequence(
      logged('A'),
      logged('B', undefined, () => Promise.reject('late')),
      Stuck,
      Broken,
    );
    const error = await lastValueFrom(context.execute(transaction(Macro))).catch((error) => error);
    expect(error).toBeInstanceOf(RollbackError);
    expect([error.cause, error.errors, log, failures]).toEqual([
      'broken',
      ['stuck', 'late'],
      ['undo B', 'undo A'],
      [],
    ]);
    expect(error.message).toBe('The rollback could not undo Stuck, B (stuck). It was set off by: broken');
  });

  it('rolls back 100,000 steps on a flat stack, behind an asynchronous undo', () => {
    const [gate, undone] = [new Subject(), []];
    const Step = command(
      'Step',
      (n) => n,
      (n) => (undone.push(n) === 1 ? gate : undefined),
    );
    const items = Array.from({ length: 100_000 }, (_, n) => n);
    const seen = watch(
      setUp().context.execute(transaction(sequence(forEach(Step, { limit: 1 }), Broken)), items),
    );
    gate.complete();
    expect([seen.error, undone]).toEqual(['broken', items.toReversed()]);
  });
});

describe('a cancelled transaction', () => {
  it.each([
    ['resolve', ['undo Charge', 'undo Reserve']],
    ['reject', ['undo Reserve']],
  ])('waits for a promise in flight to %s, and undoes it if it succeeded', async (ending, undone) => {
    const { context, log, logged, failures } = stage();
    const charge = deferred();
    watch(
      context.execute(
        transaction(
          sequence(
            logged('Reserve'),
            logged('Charge', () => charge.promise),
            logged('Never'),
          ),
        ),
      ),
    ).leave();
    await settle();
    expect(log).toEqual([]);
    charge[ending]();
    await context.idle();
    expect([log, failures]).toEqual([undone, []]);
  });

  it('undoes a promise in flight that resolves to EMPTY, and subscribes to no other Observable', async () => {
    const { context, log, logged } = stage();
    const request = new Subject();
    const steps = [logged('Effect', async () => EMPTY), logged('Unsent', async () => request)];
    watch(context.execute(transaction(parallel(...steps)))).leave();
    await context.idle();
    expect([log, request.observed]).toEqual([['undo Effect'], false]);
  });

  it('undoes the step that cancelled it', () => {
    const { context, commands, log, logged } = stage();
    commands
      .map(Go)
      .toCommand(transaction(logged('Quit', () => context.signal(Stop).dispatch())))
      .cancelOn(Stop);
    expect([watch(context.signal(Go).request()).status, log]).toEqual(['cancelled', ['undo Quit']]);
  });
});

describe('a rollback', () => {
  function rollingBack(configure = (mapping) => mapping) {
    const app = stage();
    const [undo, work] = [new Subject(), gated()];
    const Macro = transaction(
      sequence(
        app.logged('A', undefined, () => undo),
        work.Command,
      ),
    );
    configure(app.commands.map(Go).toCommand(Macro).cancelOn(Stop));
    return { ...app, undo, work, seen: watch(app.context.signal(Go).request(1)) };
  }

  it.each(['switch', 'concat'])('cannot be cancelled, and holds its %s lane', (strategy) => {
    const { context, work, undo } = rollingBack((mapping) => mapping.withConcurrency(strategy));
    work.runs[0].fail('x');
    context.signal(Stop).dispatch();
    context.signal(Go).dispatch(2);
    expect([undo.observed, work.started()]).toEqual([true, [1]]);
    undo.complete();
    expect(work.started()).toEqual([1, 2]);
  });

  it.each(['idle', 'destroy'])('is waited for by %s, even in the background', async (wait) => {
    const { context, undo, log } = rollingBack((mapping) => mapping.inBackground());
    if (wait === 'idle') context.signal(Stop).dispatch();
    const waited = context[wait]().then(() => log.push(wait));
    await settle();
    expect(log).toEqual(['undo A']);
    undo.complete();
    await waited;
  });

  it('may request a signal while its context is being destroyed', async () => {
    const { context, commands, log, logged } = stage();
    commands.map(Go).toCommand(command('Refund', async () => log.push('refunded')));
    watch(
      context.execute(
        transaction(
          sequence(
            logged('A', undefined, async () => context.signal(Go).request()),
            Hang,
          ),
        ),
      ),
    );
    await context.destroy();
    expect(log).toEqual(['undo A', 'refunded']);
  });

  it('that is under way keeps the run of its undo when the context is destroyed', async () => {
    const { context, logged } = stage();
    const [refund, other] = [gated(), gated()];
    watch(context.execute(other.Command));
    const A = logged('A', undefined, () => context.execute(refund.Command, 'refund'));
    const seen = watch(context.execute(transaction(sequence(A, Broken))));
    const destroyed = context.destroy();
    expect([refund.active(), other.active()]).toEqual([['refund'], []]);
    refund.runs[0].finish();
    await destroyed;
    expect(seen.error).toBe('broken');
  });

  it.each([[[]], [[retry(1)]]])(
    'gives the original failure to a caller that is cancelled meanwhile',
    (operators) => {
      const { context, work, undo, seen, failures } = rollingBack((mapping) =>
        mapping.withOperators(...operators),
      );
      work.runs[0].fail('x');
      context.signal(Stop).dispatch();
      undo.complete();
      expect([seen.error, failures]).toEqual(['x', []]);
    },
  );

  it('reports the original failure if the caller leaves meanwhile', () => {
    const { work, undo, seen, failures } = rollingBack();
    work.runs[0].fail('x');
    seen.leave();
    undo.complete();
    expect(failures).toMatchObject([{ error: 'x', source: 'Go → Gated' }]);
  });

  it('comes before a new attempt, which gets its whole timeout, and before the outcome', () => {
    const { context, commands } = setUp();
    const [scheduler, log] = [new TestScheduler(() => {}), []];
    const at = (what) => log.push(`${what} ${scheduler.now()}`);
    scheduler.run(() => {
      const Slow = command(
        'Slow',
        () => at('start'),
        () => (at('undo'), timer(500)),
      );
      commands
        .map(Go)
        .toCommand(transaction(sequence(Slow, Hang)))
        .withOperators(timeout(100), retry(1));
      context
        .signal(Go)
        .request()
        .subscribe({ error: (error) => at(error.name) });
    });
    expect(log).toEqual(['start 0', 'undo 100', 'start 600', 'undo 700', 'TimeoutError 1200']);
  });

  it('comes before the value with which an operator recovers', () => {
    const [scheduler, log] = [new TestScheduler(() => {}), []];
    scheduler.run(() => {
      const Slow = command(
        'Slow',
        () => {},
        () => timer(500),
      );
      const recovering = step(transaction(sequence(Slow, Hang))).withOperators(
        timeout(100),
        catchError(() => of('first', 'second')),
      );
      watch(
        setUp().context.execute(
          pipeline(
            recovering,
            command('Next', (value) => log.push(value, scheduler.now())),
          ),
        ),
      );
    });
    expect(log).toEqual(['first', 600, 'second', 600]);
  });
});

describe('a RollbackError is always reported', () => {
  const Doomed = transaction(sequence(Stuck, Hang));
  const reported = [{ error: expect.any(RollbackError) }];

  it('to a caller that is still there after a cancellation', () => {
    const { context, commands, failures } = setUp();
    commands.map(Go).toCommand(sequence(Doomed)).withOperators(retry(1)).cancelOn(Stop);
    const seen = watch(context.signal(Go).request());
    context.signal(Stop).dispatch();
    expect([seen.error.name, seen.error.cause.reason, failures]).toEqual(['RollbackError', 'cancelled', []]);
  });

  it('to errors$ if the caller has left', () => {
    const { context, failures } = setUp();
    watch(context.execute(Doomed)).leave();
    expect(failures).toMatchObject(reported);
  });

  it("to errors$ if the caller gets a sibling's failure", () => {
    const { context, failures } = setUp();
    expect(watch(context.execute(parallel(Doomed, Broken))).error).toBe('broken');
    expect(failures).toMatchObject(reported);
  });

  it.each([
    ['catchError', catchError(() => of(1))],
    ['retry', retry(1)],
  ])('to errors$ if %s passes over it', (_, operator) => {
    const { context, failures } = setUp();
    watch(context.execute(sequence(step(transaction(sequence(Stuck, Broken))).withOperators(operator))));
    expect(failures).toMatchObject(reported);
  });

  it('to errors$ if it rejects the promise of a cancelled run', async () => {
    const { context, failures } = setUp();
    const Outer = command('Outer', () =>
      lastValueFrom(context.execute(transaction(sequence(Stuck, Broken)))),
    );
    watch(context.execute(Outer)).leave();
    await settle();
    expect(failures).toMatchObject(reported);
  });
});

describe('a transaction that succeeds', () => {
  it('holds its values until it has committed, so firstValueFrom undoes nothing', async () => {
    const { context, log, logged } = stage();
    const work = gated();
    const Macro = transaction(pipeline(logged('A'), work.Command));
    const [seen, first] = [watch(context.execute(Macro)), firstValueFrom(context.execute(Macro))];
    work.runs[0].emit(1);
    expect(seen.values).toEqual([]);
    for (const gate of work.runs) gate.finish(2, 3);
    expect([seen.values, await first, log]).toEqual([[1, 2, 3], 2, []]);
  });

  it('does not wait for a promise that a timeout gave up on', () => {
    const { context, logged } = stage();
    const seen = new TestScheduler(() => {}).run(() => {
      const impatient = step(logged('Slow', () => deferred().promise)).withOperators(
        timeout({ each: 10, with: () => of('late') }),
      );
      return watch(context.execute(transaction(impatient)));
    });
    expect(seen).toEqual({ values: ['late'], status: 'complete' });
  });
});

describe('nested transactions', () => {
  it('undo no step twice', () => {
    const { context, log, logged } = stage();
    const Macro = sequence(transaction(logged('A')), transaction(sequence(logged('B'), Broken)));
    watch(context.execute(transaction(Macro)));
    expect(log).toEqual(['undo B', 'undo A']);
  });

  it('keep one order across parallel branches', () => {
    const { context, log, logged } = stage();
    const branch = (name) => transaction(sequence(logged(name), Hang));
    watch(context.execute(transaction(parallel(branch('A'), logged('B'), branch('C'), Broken))));
    expect(log).toEqual(['undo C', 'undo B', 'undo A']);
  });

  it('roll back the inner alone when the outer recovers', () => {
    const { context, log, logged } = stage();
    const inner = step(parallel(transaction(sequence(logged('B'), Hang)), Broken)).withOperators(
      catchError(() => of(0)),
    );
    expect(watch(context.execute(transaction(sequence(logged('A'), inner)))).status).toBe('complete');
    expect(log).toEqual(['undo B']);
  });
});

it.each([
  ['finish', ['Plain destroyed', 'Kept destroyed']],
  ['fail', ['Plain destroyed', 'undo', 'Kept destroyed']],
])('a command is destroyed once it can no longer be undone: %s', (ending, expected) => {
  const [log, last] = [[], gated()];
  class Plain {
    execute() {}
    @preDestroy() destroy() {
      log.push(`${this.constructor.name} destroyed`);
    }
  }
  class Kept extends Plain {
    undo() {
      log.push('undo');
    }
  }
  watch(setUp().context.execute(transaction(sequence(transaction(Kept), Plain, last.Command))));
  expect(log).toEqual(['Plain destroyed']);
  last.runs[0][ending]('x');
  expect(log).toEqual(expected);
});
