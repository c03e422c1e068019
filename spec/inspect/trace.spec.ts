import { describe, expect, it } from '@jest/globals';
import { config, defer, filter, lastValueFrom, map, NEVER, of, retry, Subject, take } from 'rxjs';
import { CommandHistory, Context, LimitError, sequence, Signal, step, transaction, undoable } from 'rxlegs';
import { trace } from 'rxlegs/inspect';
import { command, record, story, thrower } from './support.js';

class Go extends Signal<unknown> {}
class Next extends Signal<unknown> {}

function setUp() {
  const context = new Context();
  context.errors$.subscribe();
  return { context, events: record(context), go: context.signal(Go), next: context.signal(Next) };
}

describe('trace', () => {
  it('tells of a dispatch and its run, which share a payload and are linked by cause', () => {
    const { context, events, go } = setUp();
    context.commands.map(Go).toCommand(command('Work'));
    const payload = { id: 7 };
    const before = performance.now();
    go.dispatch(payload);

    const common = { payload, time: expect.any(Number) };
    expect(events).toStrictEqual([
      { ...common, type: 'dispatched', id: 1, name: 'Go' },
      { ...common, type: 'started', id: 2, cause: 1, name: 'Work' },
      { ...common, type: 'succeeded', id: 2, cause: 1, name: 'Work' },
    ]);
    expect(events[1].payload).toBe(payload);
    const times = [before, ...events.map(({ time }) => time), performance.now()];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });

  it('gives the original error of a failure', () => {
    const { context, events, go } = setUp();
    const error = new Error('No');
    context.commands.map(Go).toCommand(command('Work', thrower(error)));
    go.dispatch(1);
    expect(events.at(-1)).toMatchObject({ type: 'failed' });
    expect(events.at(-1).error).toBe(error);
  });

  it('names the guard that said no, by its source if it has no name', () => {
    class Minified {
      static label = 'IsSignedIn';
      approve() {
        return false;
      }
    }
    const isOpen = () => false;
    const { context, events, go } = setUp();
    [Minified, new Minified(), isOpen, (n) => n > 1, { approve: (n) => n > 2 }].forEach((guard) =>
      context.commands
        .map(Go)
        .toCommand(command('Work'))
        .withGuards(() => true, guard),
    );
    go.dispatch(1);
    expect(events.slice(1).map(({ type, guard }) => `${type} ${guard}`)).toEqual([
      'denied IsSignedIn',
      'denied IsSignedIn',
      'denied isOpen',
      'denied (n) => n > 1',
      'denied (n) => n > 2',
    ]);
  });

  it.each([
    ['concat', ['queued']],
    ['exhaust', ['dropped']],
    ['switch', ['cancelled', 'started']],
  ])('shows what a %s lane does with a second run', (strategy, expected) => {
    const { context, events, go } = setUp();
    context.commands
      .map(Go)
      .toCommand(command('Work', () => NEVER))
      .withConcurrency(strategy);
    go.dispatch(1);
    go.dispatch(2);
    expect(events.slice(3).map(({ type }) => type)).toEqual(expected);
  });

  it('shows a rollback, with an error on the undo that failed', () => {
    const { context, events, go } = setUp();
    const stuck = new Error('Stuck');
    const steps = [command('A', undefined, () => {}), command('B', undefined, thrower(stuck))];
    context.commands.map(Go).toCommand(transaction(sequence(...steps, command('C', thrower('No')))));
    go.dispatch(1);
    expect(story(events).slice(-5)).toEqual([
      'failed C < sequence',
      'failed sequence < transaction',
      'undone B < sequence',
      'undone A < sequence',
      'failed transaction < Go',
    ]);
    expect(events.at(-3).error).toBe(stuck);
    expect(events.at(-2)).not.toHaveProperty('error');
  });

  it('shows an undo from the history on the run that is undone', async () => {
    const { context, events } = setUp();
    context.execute(undoable(command('Rename', undefined, () => {}))).subscribe();
    await context.injector.get(CommandHistory).undo();
    expect(events.at(-1)).toMatchObject({ type: 'undone', name: 'Rename', id: events[1].id });
  });

  it('shows a retried run once, with the steps of every attempt', () => {
    const { context, events, go } = setUp();
    let tries = 0;
    const Flaky = command('Flaky', () => (++tries < 2 ? thrower('No')() : 1));
    context.commands.map(Go).toCommand(sequence(Flaky)).withOperators(retry(1));
    go.dispatch(1);
    expect(story(events).slice(1)).toEqual([
      'started sequence < Go',
      'started Flaky < sequence',
      'failed Flaky < sequence',
      'started Flaky < sequence',
      'succeeded Flaky < sequence',
      'succeeded sequence < Go',
    ]);
  });

  describe('causes', () => {
    const dispatches = (events) => story(events).filter((line) => line.startsWith('dispatched'));

    it('is the executing run, also from an Observable that it returns', () => {
      const { context, events, go, next } = setUp();
      context.commands.map(Go).toCommand(command('Plain', () => next.dispatch(1)));
      context.commands.map(Go).toCommand(command('Lazy', () => defer(() => of(next.dispatch(2)))));
      go.dispatch(1);
      next.dispatch(3);
      expect(dispatches(events).slice(1)).toEqual([
        'dispatched Next < Plain',
        'dispatched Next < Lazy',
        'dispatched Next',
      ]);
    });

    it('is the dispatch whose subscriber or piped trigger goes on from it', () => {
      const { context, events, go, next } = setUp();
      go.subscribe(() => next.dispatch(1));
      context.commands.map(go.pipe(map(String))).toCommand(command('Work'));
      go.dispatch(1);
      expect(dispatches(events)).toEqual([
        'dispatched Go',
        'dispatched Next < Go',
        'dispatched Observable < Go',
      ]);
    });

    it('is absent after an await', async () => {
      const { context, events, next } = setUp();
      await lastValueFrom(context.execute(command('Work', async () => next.dispatch(await 1))));
      expect(dispatches(events)).toEqual(['dispatched Next']);
    });

    it('stays its own dispatch for a run that waited', () => {
      const { context, events, go } = setUp();
      const gate = new Subject();
      context.commands
        .map(Go)
        .toCommand(command('Work', () => gate))
        .withConcurrency('concat');
      go.dispatch(1);
      go.dispatch(2);
      context.execute(command('Open', () => gate.complete())).subscribe();
      const second = events.filter(({ payload }) => payload === 2);
      expect(second.map(({ cause }) => cause)).toEqual([undefined, ...Array(3).fill(second[0].id)]);
    });

    it('follows a signal that dispatches itself 20,000 times', () => {
      const { events, go } = setUp();
      go.subscribe((n) => n > 0 && go.dispatch(n - 1));
      go.dispatch(20_000);
      expect(events).toHaveLength(20_001);
      expect(events.at(-1).cause).toBe(events.at(-2).id);
    });
  });

  describe('in a tree of contexts', () => {
    it("covers a context's children, but not its parent or siblings", () => {
      const { context, events, go } = setUp();
      const [left, right] = [new Context({ parent: context }), new Context({ parent: context })];
      const inLeft = record(left);
      context.commands.map(Go).toCommand(command('Root'));
      left.commands.map(Go).toCommand(command('Left'));
      right.commands.map(Go).toCommand(command('Right'));
      go.dispatch(1);
      expect(story(inLeft)).toEqual(['dispatched Go', 'started Left < Go', 'succeeded Left < Go']);
      expect(events).toHaveLength(7);
    });

    it('keeps two trees apart that map one signal', () => {
      const shared = new Go();
      const [first, second] = [setUp(), setUp()];
      first.context.commands.map(shared).toCommand(command('A'));
      second.context.commands.map(shared).toCommand(command('B'));
      shared.dispatch(1);
      expect(story(first.events)).toEqual(['dispatched Go', 'started A < Go', 'succeeded A < Go']);
      expect(story(second.events)).toEqual(['dispatched Go', 'started B < Go', 'succeeded B < Go']);
    });
  });

  it('shows a late subscriber only whole runs, whoever else is listening', () => {
    const { context, go } = setUp();
    const gate = new Subject();
    const Wait = command('Wait', () => gate);
    context.commands.map(Go).toCommand(sequence(Wait, step(command('Last'))));
    go.dispatch(1);
    const late = record(context);
    gate.complete();
    expect(story(late)).toEqual(['started Last', 'succeeded Last']);
  });

  it('completes after the runs that destroy cancels, even if its own subscriber destroys', () => {
    const { context, go } = setUp();
    const heard = [];
    context.commands.map(Go).toCommand(command('Work', () => NEVER));
    const listen = () =>
      trace(context).subscribe({
        next: ({ type }) => heard.push(type) === 2 && void context.destroy(),
        complete: () => heard.push('complete'),
      });
    listen();
    go.dispatch(1);
    listen();
    expect(heard).toEqual(['dispatched', 'started', 'cancelled', 'complete', 'complete']);
  });

  describe('with a subscriber that', () => {
    it('dispatches, puts that dispatch after the one it heard, with no cause, for all subscribers', () => {
      const context = new Context();
      const go = context.signal(Go);
      const delivered = [];
      go.subscribe((payload) => delivered.push(payload));
      trace(context)
        .pipe(take(1))
        .subscribe(() => go.dispatch('echo'));
      const events = record(context);
      go.dispatch('first');
      expect(delivered).toEqual(['first', 'echo']);
      expect(events.map(({ payload, cause }) => [payload, cause])).toEqual([
        ['first', undefined],
        ['echo', undefined],
      ]);
    });

    it('destroys the context on a dispatch, starts nothing', () => {
      const { context, events } = setUp();
      const clicks = new Subject();
      context.commands.map(clicks).toCommand(command('Work'));
      trace(context).subscribe(() => context.destroy());
      clicks.next(1);
      expect(story(events)).toEqual(['dispatched Subject']);
    });

    it('dispatches for every event without end, fails that subscriber alone', () => {
      const context = new Context();
      const errors = [];
      const payloads = [];
      trace(context).subscribe({
        next: () => context.signal(Next).dispatch('echo'),
        error: (error) => errors.push(error),
      });
      trace(context)
        .pipe(filter(({ name }) => name === 'Go'))
        .subscribe(({ payload }) => payloads.push(payload));
      context.signal(Go).dispatch(1);
      context.signal(Go).dispatch(2);
      expect(errors).toEqual([expect.any(LimitError)]);
      expect(payloads).toEqual([1, 2]);
    });

    it('throws, leaves the run alone and has RxJS report it', async () => {
      const { context } = setUp();
      const reported = new Promise((resolve) => (config.onUnhandledError = resolve));
      trace(context).pipe(take(1)).subscribe(thrower('Oops'));
      try {
        expect(await lastValueFrom(context.execute(command('Work', () => 5)))).toBe(5);
        expect(await reported).toBe('Oops');
      } finally {
        config.onUnhandledError = null;
      }
    });
  });

  it('reads not even a name while nobody subscribes', () => {
    let reads = 0;
    const Work = Object.defineProperty(command(''), 'label', { get: () => `Work ${++reads}` });
    const context = new Context();
    context.commands.map(Go).toCommand(Work);
    const readsOfADispatch = () => ((reads = 0), context.signal(Go).dispatch(1), reads);
    readsOfADispatch();
    const events$ = trace(context);
    expect(readsOfADispatch()).toBe(0);
    const subscription = events$.subscribe();
    expect(readsOfADispatch()).toBe(1);
    subscription.unsubscribe();
    expect(readsOfADispatch()).toBe(0);
  });

  it('refuses what is not a context', () => {
    expect(() => trace({})).toThrow('trace() expects a Context, but got an object.');
  });
});
