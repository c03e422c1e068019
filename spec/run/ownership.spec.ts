import { describe, expect, it } from '@jest/globals';
import { catchError, defer, delayWhen, lastValueFrom, NEVER, Observable, of, retry, Subject } from 'rxjs';
import { Context, NoResultError, sequence, Signal, transaction } from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

describe('an interceptor that awaits a run', () => {
  function locking(Command, operators = [], before = undefined, inside = (source) => source) {
    const { context, commands, failures } = setUp();
    const [signal, heard] = [new Signal(), []];
    commands.intercept((_, next) =>
      defer(async () => {
        if (before) await before;
        heard.push(await lastValueFrom(inside(next())).catch((error) => error));
      }),
    );
    commands
      .map(signal)
      .toCommand(Command)
      .withOperators(...operators);
    return { context, signal, heard, failures, seen: watch(signal.request()) };
  }
  const Hang = command('Hang', () => NEVER);
  const cancelled = [expect.objectContaining({ name: 'NoResultError', reason: 'cancelled' })];

  it.each([
    ['the caller leaves', ({ seen }) => seen.leave()],
    ['the signal cancels it', ({ signal }) => signal.cancel()],
    ['the context is destroyed', ({ context }) => context.destroy()],
  ])('gets a NoResultError when %s', async (_, cancel) => {
    const app = locking(Hang);
    cancel(app);
    await settle();
    expect([app.heard, app.failures]).toEqual([cancelled, []]);
  });

  it.each([
    ['waits to retry', command('Fail', throwing('no')), retry({ delay: () => NEVER })],
    ['holds a value back', command('Quick', () => 1), delayWhen(() => NEVER)],
    ['would retry', Hang, retry({ delay: () => NEVER })],
    ['would recover', Hang, catchError(() => of('fallback'))],
  ])('gets it also if an operator %s', async (_, Command, operator) => {
    const { seen, heard, failures } = locking(Command, [operator]);
    seen.leave();
    await settle();
    expect([heard, failures]).toEqual([cancelled, []]);
  });

  it('gets it for each retry of its own, and the command is not executed again', async () => {
    const slow = gated();
    const { seen, heard } = locking(slow.Command, [], undefined, retry(5000));
    seen.leave();
    await settle();
    expect([heard, slow.runs.length]).toEqual([cancelled, 1]);
  });

  it('gets it at once if it asks after the cancellation', async () => {
    const [lock, slow] = [deferred(), gated()];
    const { seen, heard } = locking(slow.Command, [retry({ delay: () => NEVER })], lock.promise);
    seen.leave();
    lock.resolve();
    await settle();
    expect([heard, slow.runs]).toEqual([cancelled, []]);
  });

  it('gets it only once the rollback is over', async () => {
    const undone = new Subject();
    const Write = command(
      'Write',
      () => 1,
      () => undone,
    );
    const { seen, heard } = locking(transaction(sequence(Write, Hang)));
    seen.leave();
    await settle();
    expect(heard).toEqual([]);
    undone.complete();
    await settle();
    expect(heard).toEqual(cancelled);
  });
});

describe('a cancelled async iterable', () => {
  const iterable = (iterator) => command('Rows', () => ({ [Symbol.asyncIterator]: () => iterator }));
  const never = () => new Promise(() => {});

  it('is closed at once, and nothing waits for that', async () => {
    const { context } = setUp();
    let closed = 0;
    watch(context.execute(iterable({ next: never, return: () => (closed++, never()) }))).leave();
    expect(closed).toBe(1);
    await context.destroy();
    expect(closed).toBe(1);
  });

  it('is closed if its own command cancelled the run', () => {
    const [{ commands }, signal, calls] = [setUp(), new Signal(), []];
    const iterator = { next: () => calls.push('next'), return: () => calls.push('return') };
    const Rows = command('Rows', () => (signal.cancel(), { [Symbol.asyncIterator]: () => iterator }));
    commands.map(signal).toCommand(Rows);
    signal.dispatch();
    expect(calls).toEqual(['return']);
  });

  it.each([
    ['between values', { ready: never }],
    ['on its way to the next value', {}],
  ])('reports a finally that throws, %s', async (_, options) => {
    const [{ context, failures }, gate] = [setUp(), deferred()];
    const Rows = command('Rows', async function* () {
      try {
        yield 1;
        yield await gate.promise;
      } finally {
        throwing('not closed')();
      }
    });
    const seen = watch(context.execute(Rows, 'query', options));
    await settle();
    seen.leave();
    gate.resolve(2);
    await settle();
    expect([seen.values, failures]).toEqual([
      [1],
      [{ error: 'not closed', source: 'Rows', payload: 'query' }],
    ]);
  });

  it('reports a return that throws at once, but not the abort that it was sent', async () => {
    const { context, failures } = setUp();
    const Aborted = command('Aborted', async function* (_, { abortSignal }) {
      yield await new Promise((_, reject) => (abortSignal.onabort = () => reject(abortSignal.reason)));
    });
    watch(context.execute(Aborted)).leave();
    watch(context.execute(iterable({ next: never, return: throwing('stuck') }))).leave();
    await settle();
    expect(failures.map(({ error }) => error)).toEqual(['stuck']);
  });
});

describe('a command that waits for another signal ends in silence when destroy cancels both', () => {
  const ways = { request: (other) => other.request(), call: (other) => other.call() };
  const places = ['parent', 'child'];
  it.each(places.flatMap((a) => places.flatMap((b) => Object.keys(ways).map((way) => [a, way, b]))))(
    'from the %s, by %s, to the %s',
    async (from, way, to) => {
      const { context: parent, failures } = setUp();
      const contexts = { parent, child: new Context({ parent }) };
      const [outer, inner] = [new Signal(), new Signal()];
      contexts[from].commands.map(outer).toCommand(sequence(command('Ask', () => ways[way](inner))));
      contexts[to].commands.map(inner).toCommand(gated().Command);
      outer.dispatch();
      await parent.destroy();
      await settle();
      expect(failures).toEqual([]);
    },
  );

  it('but fails if the other alone is cancelled', () => {
    const [{ commands, failures }, outer, inner] = [setUp(), new Signal(), new Signal()];
    commands.map(outer).toCommand(command('Ask', () => inner.request()));
    commands.map(inner).toCommand(gated().Command);
    outer.dispatch();
    inner.cancel();
    expect(failures.map(({ error }) => error)).toEqual([expect.any(NoResultError)]);
  });
});

describe('no throw leaves a run open', () => {
  const boom = throwing('boom');
  const results = {
    'a then that throws': () => ({ then: boom }),
    'a getter of then that throws': () => Object.defineProperty({}, 'then', { get: boom }),
    'a thenable that gives such a thenable': () => ({ then: (resolve) => resolve({ then: boom }) }),
    'a subscribe that throws': () => Object.assign(new Observable(), { subscribe: boom }),
    'a promise of such an Observable': async () => Object.assign(new Observable(), { subscribe: boom }),
    'an iterable that cannot be opened': () => ({ [Symbol.asyncIterator]: boom }),
    'an iterator whose next throws': () => ({ [Symbol.asyncIterator]: () => ({ next: boom }) }),
  };
  const Fail = command('Fail', throwing('no'));
  const places = {
    command: (result) => command('Odd', result),
    'step of a transaction': (result) => transaction(sequence(command('Odd', result, () => {}))),
    undo: (result) =>
      transaction(
        sequence(
          command('Odd', () => {}, result),
          Fail,
        ),
      ),
  };

  it.each(Object.keys(places).flatMap((place) => Object.keys(results).map((result) => [result, place])))(
    '%s, from a %s',
    async (result, place) => {
      const [{ commands }, signal] = [setUp(), new Signal()];
      commands.map(signal).toCommand(places[place](results[result])).withConcurrency('concat');
      const seen = [watch(signal.request()), watch(signal.request())];
      await settle();
      expect(seen.map(({ error }) => error?.errors?.[0] ?? error)).toEqual(['boom', 'boom']);
      expect(watch(signal.busy$).values).toEqual([false]);
    },
  );

  it.each([
    ['a guard', (mapping) => mapping.withGuards(() => ({ then: boom }))],
    ['a hook', (mapping) => mapping.withHooks(() => ({ then: boom }))],
    ['an operator', (mapping) => mapping.withOperators(boom)],
  ])('nor does one from %s', async (_, change) => {
    const [{ context, commands }, signal] = [setUp(), new Signal()];
    change(commands.map(signal).toCommand(command('Work', () => {})));
    await expect(signal.call()).rejects.toBe('boom');
    await context.idle();
  });
});
