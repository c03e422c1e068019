import { describe, expect, it, jest } from '@jest/globals';
import { config, EMPTY, firstValueFrom, lastValueFrom, map, NEVER, of, takeUntil } from 'rxjs';
import { Context, inject, LimitError, NoResultError, Signal } from 'rxlegs';
import { command, deferred, gated, setUp, throwing, watch } from '../support/commands.js';

class Ping extends Signal {}
class Pong extends Signal {}

describe('a signal class', () => {
  it('needs no mapping, and gives one instance to a whole tree of contexts', () => {
    class View {
      @inject(Ping) ping;
    }
    const root = new Context();
    const child = new Context({ parent: root });
    const ping = child.signal(Ping);
    expect(root.signal(Ping)).toBe(ping);
    expect(child.injector.instantiate(View).ping).toBe(ping);
    expect(new Context().signal(Ping)).not.toBe(ping);
  });

  it('belongs to the root, even if a child asked first', async () => {
    const root = new Context();
    const child = new Context({ parent: root });
    const seen = watch(child.signal(Ping));
    await child.destroy();
    expect(seen.status).toBe('open');
    await root.destroy();
    expect(seen.status).toBe('complete');
  });

  it('belongs to a child that maps its own', async () => {
    const root = new Context();
    const child = new Context({ parent: root });
    child.injector.map(Ping).asSingleton();
    const [ofRoot, ofChild] = [watch(root.signal(Ping)), watch(child.signal(Ping))];
    child.signal(Ping).dispatch(1);
    await child.destroy();
    expect(ofChild).toMatchObject({ values: [1], status: 'complete' });
    expect(ofRoot).toMatchObject({ values: [], status: 'open' });
  });

  it("stays the child's own, and idle, for a callback that outlives that child", async () => {
    const root = new Context();
    const child = new Context({ parent: root });
    child.injector.map(Ping).asSingleton();
    const [own, ofRoot] = [child.signal(Ping), watch(root.signal(Ping))];
    await child.destroy();
    child.signal(Ping).dispatch(1);
    expect([child.signal(Ping) === own, ofRoot.values]).toEqual([true, []]);
    expect(watch(own.busy$)).toEqual({ values: [false], status: 'complete' });
  });

  it('is an Observable, also with no context', () => {
    const ping = new Ping();
    const seen = watch(ping.pipe(map((n) => n * 2)));
    ping.dispatch(21);
    expect(seen.values).toEqual([42]);
  });
});

describe('dispatch', () => {
  it('starts commands in mapping order, then tells subscribers in subscription order', () => {
    const { context, commands } = setUp();
    const log = [];
    context.signal(Ping).subscribe(() => log.push('first subscriber'));
    commands.map(Ping).toCommand(command('A', () => log.push('A')));
    context.signal(Ping).subscribe(() => log.push('second subscriber'));
    commands.map(Ping).toCommand(command('B', () => log.push('B')));
    context.signal(Ping).dispatch();
    expect(log).toEqual(['A', 'B', 'first subscriber', 'second subscriber']);
  });

  it("never throws, and leaves a subscriber's own error to RxJS", async () => {
    const { context, commands, failures } = setUp();
    const [ofCommand, ofSubscriber] = [new Error('command'), new Error('subscriber')];
    const unhandled = deferred();
    config.onUnhandledError = unhandled.resolve;
    commands.map(Ping).toCommand(command('A', throwing(ofCommand)));
    context.signal(Ping).subscribe(throwing(ofSubscriber));
    const later = watch(context.signal(Ping));
    context.signal(Ping).dispatch(1);
    expect(await unhandled.promise).toBe(ofSubscriber);
    config.onUnhandledError = null;
    expect(failures.map(({ error }) => error)).toEqual([ofCommand]);
    expect(later.values).toEqual([1]);
  });

  it('delivers another signal at once from inside a delivery', () => {
    const { context } = setUp();
    const log = [];
    context.signal(Pong).subscribe(() => log.push('pong'));
    context.signal(Ping).subscribe(() => {
      context.signal(Pong).dispatch();
      log.push('after');
    });
    context.signal(Ping).dispatch();
    expect(log).toEqual(['pong', 'after']);
  });

  it('lets a signal that is being delivered wait, so that every listener sees one order', () => {
    const { context, commands } = setUp();
    const ping = context.signal(Ping);
    commands.map(Ping).toCommand(command('Again', (n) => n < 3 && ping.dispatch(n + 1)));
    const seen = watch(ping);
    ping.dispatch(1);
    expect(seen.values).toEqual([1, 2, 3]);
  });

  it('allows 1,000,000 deliveries in a row, and stops a cycle with a LimitError that names the signal', () => {
    const { context, failures } = setUp();
    const ping = context.signal(Ping);
    ping.subscribe((left) => left > 0 && ping.dispatch(left - 1));
    ping.dispatch(1_000_000);
    expect(failures).toEqual([]);

    ping.dispatch(Infinity);
    expect(failures).toEqual([{ error: expect.any(LimitError), source: 'Ping', payload: Infinity }]);
    expect(failures[0].error.message).toMatch(/^Ping was dispatched from its own delivery/);
    const seen = watch(ping);
    ping.dispatch(1);
    expect(seen.values).toEqual([1, 0]);
  });

  it('reports the cycle of a signal with no context to the console', () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const ping = new Ping();
    ping.subscribe(() => ping.dispatch());
    ping.dispatch();
    expect(logged.mock.calls).toEqual([[expect.any(String), 'Ping', expect.any(LimitError)]]);
    logged.mockRestore();
  });

  it('lets a mapping added during a delivery wait, and does not start one removed during it', () => {
    const { context, commands } = setUp();
    const [added, removed] = [gated(), gated()];
    const Rewire = command('Rewire', () => {
      commands.map(Ping).toCommand(added.Command);
      commands.unmap(Ping).fromCommand(removed.Command);
    });
    commands.map(Ping).toCommand(Rewire).once();
    commands.map(Ping).toCommand(removed.Command);
    context.signal(Ping).dispatch(1);
    context.signal(Ping).dispatch(2);
    expect([added.started(), removed.started()]).toEqual([[2], []]);
  });

  it('is not heard by a subscription that its own command makes', () => {
    const { context, commands } = setUp();
    const ping = context.signal(Ping);
    commands.map(Ping).toCommand(command('Poll', () => NEVER.pipe(takeUntil(ping))));
    const first = watch(ping.request());
    expect(first.status).toBe('open');
    ping.dispatch();
    expect(first.status).toBe('complete');
  });
});

describe('request', () => {
  it('is cold: each subscription dispatches once', () => {
    const { context, commands } = setUp();
    let runs = 0;
    commands.map(Ping).toCommand(command('Count', () => ++runs));
    const heard = watch(context.signal(Ping));
    const request = context.signal(Ping).request('x');
    expect(runs).toBe(0);
    expect([watch(request).values, watch(request).values]).toEqual([[1], [2]]);
    expect(heard.values).toEqual(['x', 'x']);
  });

  it('emits what every command emits, and ends when all have, with the first failure', () => {
    const { context, commands, failures } = setUp();
    const [a, b, c] = [gated('A'), gated('B'), gated('C')];
    for (const each of [a, b, c]) commands.map(Ping).toCommand(each.Command);
    const seen = watch(context.signal(Ping).request());
    b.runs[0].fail('first');
    a.runs[0].fail('second');
    c.runs[0].emit(1);
    expect(seen.status).toBe('open');
    c.runs[0].finish(2);
    expect(seen).toEqual({ values: [1, 2], status: 'failed', error: 'first' });
    expect(failures).toMatchObject([{ error: 'second', source: 'Ping → A' }]);
  });

  it('cancels its own runs, and no others, on unsubscribe', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Ping).toCommand(work.Command);
    const first = watch(context.signal(Ping).request(1));
    watch(context.signal(Ping).request(2));
    first.leave();
    expect(work.active()).toEqual([2]);
  });

  it('reports a failure that it was holding when its subscriber leaves', () => {
    const { context, commands, failures } = setUp();
    commands.map(Ping).toCommand(command('A', throwing('held')));
    commands.map(Ping).toCommand(gated().Command);
    watch(context.signal(Ping).request()).leave();
    expect(failures).toMatchObject([{ error: 'held' }]);
  });

  it.each([
    ['unmapped', () => {}],
    ['denied', (map) => map().withGuards(() => false)],
    ['dropped', (map, ping) => [map().withConcurrency('exhaust'), ping.dispatch()]],
    ['cancelled', (map) => map().cancelOn(Pong)],
  ])('fails with NoResultError when it is %s', (reason, arrange) => {
    const { context, commands, failures } = setUp();
    arrange(() => commands.map(Ping).toCommand(gated().Command), context.signal(Ping));
    const seen = watch(context.signal(Ping).request());
    context.signal(Pong).dispatch();
    expect(seen.error).toBeInstanceOf(NoResultError);
    expect(seen.error).toMatchObject({ reason, message: expect.stringMatching(/^Ping gave no result/) });
    expect(failures).toEqual([]);
  });

  it('succeeds if one run does, even with no value', () => {
    const { context, commands } = setUp();
    commands
      .map(Ping)
      .toCommand(gated().Command)
      .withGuards(() => false);
    commands.map(Ping).toCommand(command('Effect', () => EMPTY));
    expect(watch(context.signal(Ping).request())).toEqual({ values: [], status: 'complete' });
  });

  it('runs to its end under lastValueFrom, and is cut short by firstValueFrom', async () => {
    const { context, commands } = setUp();
    const slow = gated();
    commands.map(Ping).toCommand(slow.Command);
    commands.map(Ping).toCommand(command('Quick', () => of('quick')));
    expect(await firstValueFrom(context.signal(Ping).request(1))).toBe('quick');
    const last = lastValueFrom(context.signal(Ping).request(2));
    expect(slow.active()).toEqual([2]);
    slow.runs[1].finish('slow');
    expect(await last).toBe('slow');
  });

  it('is answered after the delivery that it was made in', () => {
    const { context, commands } = setUp();
    let inner;
    const Double = command('Double', (n) => {
      if (n === 1) inner = watch(context.signal(Ping).request(2));
      return n * 2;
    });
    commands.map(Ping).toCommand(Double);
    expect(watch(context.signal(Ping).request(1)).values).toEqual([2]);
    expect(inner).toEqual({ values: [4], status: 'complete' });
  });

  it('makes its payloads injectable for that call alone', () => {
    class User {}
    class Who {
      static inject = [{ id: User, optional: true }];
      constructor(readonly user) {}
      execute() {
        return this.user;
      }
    }
    const { context, commands } = setUp();
    commands.map(Ping).toCommand(Who);
    const user = new User();
    expect(watch(context.signal(Ping).request(1, { payloads: [user] })).values[0]).toBe(user);
    expect(watch(context.signal(Ping).request(1)).values).toEqual([undefined]);
  });

  it('passes on progress until the run ends, and reports a listener that throws', () => {
    const { context, commands, failures } = setUp();
    const work = gated();
    commands.map(Ping).toCommand(work.Command);
    const progress = jest.fn().mockImplementationOnce(throwing('listener'));
    const seen = watch(context.signal(Ping).request(1, { progress }));
    const report = work.runs[0].run.progress;
    report({ loaded: 1 });
    report({ loaded: 2 });
    work.runs[0].finish();
    report({ loaded: 3 });
    expect(progress.mock.calls.flat()).toEqual([{ loaded: 1 }, { loaded: 2 }]);
    expect([seen.status, failures[0].error]).toEqual(['complete', 'listener']);
  });

  it('refuses options of the wrong kind at the call', () => {
    expect(() => new Ping().request(1, { payloads: {} })).toThrow('expects payloads to be an array');
    expect(() => new Ping().request(1, { progress: 1 })).toThrow('expects progress to be a function');
  });
});

describe('busy$', () => {
  it('starts with the current value, and is true while a run is active or queued', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Ping).toCommand(work.Command).withConcurrency('concat');
    const ping = context.signal(Ping);
    const busy = watch(ping.busy$);
    ping.dispatch();
    ping.dispatch();
    expect(watch(ping.busy$).values).toEqual([true]);
    work.runs[0].finish();
    expect(busy.values).toEqual([false, true]);
    work.runs[1].finish();
    expect(busy.values).toEqual([false, true, false]);
  });

  it('does not flicker for a switch or a denied run', () => {
    const { context, commands } = setUp();
    commands.map(Ping).toCommand(gated().Command).withGuards(Boolean).withConcurrency('switch');
    const busy = watch(context.signal(Ping).busy$);
    for (const payload of [0, 1, 2]) context.signal(Ping).dispatch(payload);
    expect(busy.values).toEqual([false, true]);
  });

  it('ends on the true state for everyone when a subscriber dispatches', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Ping).toCommand(work.Command);
    const ping = context.signal(Ping);
    ping.dispatch();
    ping.busy$.subscribe((busy) => busy || ping.dispatch());
    const later = watch(ping.busy$);
    work.runs[0].finish();
    expect(later.values.at(-1)).toBe(true);
  });
});
