import { describe, expect, it } from '@jest/globals';
import { BehaviorSubject, debounceTime, Subject } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { Signal } from 'rxlegs';
import { command, gated, setUp, watch } from '../support/commands.js';

class Go extends Signal {}
class Stop extends Signal {}

describe('a trigger', () => {
  it('may be a signal instance or a Subject', () => {
    const { commands } = setUp();
    const [work, signal, subject] = [gated(), new Go(), new Subject()];
    commands.map(signal).toCommand(work.Command);
    commands.map(subject).toCommand(work.Command);
    watch(signal.request(1));
    subject.next(2);
    commands.unmap(subject).fromAll();
    expect([work.started(), subject.observed]).toEqual([[1, 2], false]);
  });

  it('may be a piped signal, which request and busy$ do not see', () => {
    const { context, commands } = setUp();
    const [work, go] = [gated(), context.signal(Go)];
    new TestScheduler(() => {}).run(() => {
      commands.map(go.pipe(debounceTime(300))).toCommand(work.Command);
      go.dispatch('a');
      expect(watch(go.request('ab')).status).toBe('unmapped');
    });
    expect([work.started(), watch(go.busy$).values]).toEqual([['ab'], [false]]);
  });

  it('that emits on subscription does not slip past the guards that follow', async () => {
    const { context, commands } = setUp();
    const log = [];
    const Log = command('Log', (n) => log.push(n));
    for (const first of [1, 2])
      commands
        .map(new BehaviorSubject(first))
        .toCommand(Log)
        .withGuards((n) => n > 1);
    await context.idle();
    expect(log).toEqual([2]);
  });

  it('keeps its order when it emits again right after its first value', () => {
    const [work, subject] = [gated(), new BehaviorSubject(1)];
    setUp().commands.map(subject).toCommand(work.Command);
    subject.next(2);
    expect(work.started()).toEqual([1, 2]);
  });
});

describe('a mapping', () => {
  it('of the same pair replaces the first in place', () => {
    const { context, commands } = setUp();
    const [A, B] = [command('A', () => 'a'), command('B', () => 'b')];
    commands
      .map(Go)
      .toCommand(A)
      .withGuards(() => false);
    commands.map(Go).toCommand(B);
    commands.map(Go).toCommand(A);
    expect(watch(context.signal(Go).request()).values).toEqual(['a', 'b']);
  });

  it('takes turns with the runs of the one that it replaced', () => {
    const { context, commands } = setUp();
    const work = gated();
    for (const payload of [1, 2]) {
      commands.map(Go).toCommand(work.Command).withConcurrency('concat');
      context.signal(Go).dispatch(payload);
    }
    expect(work.started()).toEqual([1]);
  });

  it('is removed by fromCommand or fromAll, and unmapping nothing does nothing', () => {
    const { context, commands } = setUp();
    const [A, B, C] = ['a', 'b', 'c'].map((name) => command(name, () => name));
    commands.unmap(Go).fromAll();
    for (const each of [A, B, C]) commands.map(Go).toCommand(each);
    commands.unmap(Go).fromCommand(B);
    commands.unmap(Go).fromCommand(B);
    expect(watch(context.signal(Go).request()).values).toEqual(['a', 'c']);
    commands.unmap(Go).fromAll();
    expect(watch(context.signal(Go).request()).status).toBe('unmapped');
  });

  it('lets its accepted runs finish when it is removed', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Go).toCommand(work.Command).withConcurrency('concat');
    const seen = [1, 2].map((n) => watch(context.signal(Go).request(n)));
    commands.unmap(Go).fromAll();
    work.runs[0].finish();
    work.runs[1].finish();
    expect(seen.map(({ status }) => status)).toEqual(['complete', 'complete']);
  });

  it('cancels its active and waiting runs on cancelOn, and stays', () => {
    const { context, commands } = setUp();
    const [work, other] = [gated(), gated()];
    commands.map(Go).toCommand(work.Command).withConcurrency('concat').cancelOn(Stop);
    commands.map(Go).toCommand(other.Command);
    for (const n of [1, 2, 3]) context.signal(Go).dispatch(n);
    context.signal(Stop).dispatch();
    context.signal(Go).dispatch(4);
    expect([work.started(), work.active(), other.active()]).toEqual([[1, 4], [4], [1, 2, 3, 4]]);
  });

  it('starts no waiting run of another mapping that shares its lane and its cancelOn', () => {
    const { commands } = setUp();
    const [work, stop, triggers] = [gated(), new Subject(), [new Go(), new Go()]];
    for (const trigger of triggers) {
      commands
        .map(trigger)
        .toCommand(work.Command)
        .withConcurrency('concat', { lane: 'record' })
        .cancelOn(stop);
    }
    const seen = triggers.map((trigger, n) => watch(trigger.request(n)));
    stop.next();
    expect([work.started(), seen.map(({ status }) => status)]).toEqual([[0], ['cancelled', 'cancelled']]);
  });

  it('that is once runs once, even if its guard sets it off again', () => {
    const [work, subject] = [gated(), new Subject()];
    setUp()
      .commands.map(subject)
      .toCommand(work.Command)
      .withGuards((n) => n > 1 || !subject.next(2))
      .once();
    subject.next(1);
    expect(work.started()).toEqual([2]);
  });

  it('heeds cancelOn until its last run ends, and then lets go', () => {
    const { context, commands } = setUp();
    const [work, stop] = [gated(), new Subject()];
    commands.map(Go).toCommand(work.Command).cancelOn(stop).once();
    context.signal(Go).dispatch(1);
    stop.next();
    expect([work.active(), stop.observed]).toEqual([[], false]);
  });

  it('inBackground is busy, but does not keep the context from being idle', async () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Go).toCommand(work.Command).inBackground();
    context.signal(Go).dispatch(1);
    await context.idle();
    expect([work.active(), watch(context.signal(Go).busy$).values]).toEqual([[1], [true]]);
  });

  it('that is once stays mapped when it is denied', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands
      .map(Go)
      .toCommand(work.Command)
      .withGuards((n) => n > 1)
      .once();
    for (const n of [1, 2, 3]) context.signal(Go).dispatch(n);
    expect(work.started()).toEqual([2]);
  });

  it('that is once starts one run, and its other queued runs end as unmapped', () => {
    const { context, commands } = setUp();
    const [blocker, work] = [gated(), gated()];
    commands.map(Stop).toCommand(blocker.Command).withConcurrency('concat', { lane: 'shared' });
    commands.map(Go).toCommand(work.Command).withConcurrency('concat', { lane: 'shared' }).once();
    context.signal(Stop).dispatch();
    const seen = [1, 2, 3].map((n) => watch(context.signal(Go).request(n)));
    blocker.runs[0].finish();
    expect(seen.map(({ status }) => status)).toEqual(['open', 'unmapped', 'unmapped']);
    expect(work.started()).toEqual([1]);
  });
});

describe('misuse gets an error at the call', () => {
  const Work = command('Work', () => {});
  const mapping = ({ commands }) => commands.map(Go).toCommand(Work);
  class Circular {
    static inject = [Go, undefined];
  }

  it.each([
    [({ commands }) => commands.map(undefined), /commands\.map\(\) expects a Signal class.*circular import/],
    [({ commands }) => commands.map(Work), /expects a Signal class, a signal or an Observable, but got Work/],
    [({ commands }) => commands.map(Go).toCommand(undefined), /map\(Go\)\.toCommand\(\).*circular import/],
    [({ commands }) => commands.map(Go).toCommand(() => {}), /expects a command class, but got a function/],
    [({ commands }) => commands.map(Go).toCommand(new Work()), /but got an instance of Work/],
    [({ commands }) => commands.map(Go).toCommand(Circular), /Circular\.inject\[1\].*circular import/],
    [({ commands }) => commands.intercept(undefined), /intercept\(\) expects a function/],
    [({ context }) => context.execute(undefined), /context\.execute\(\).*circular import/],
    [(app) => mapping(app).withGuards(undefined), /withGuards\(\).*circular import/],
    [(app) => mapping(app).withHooks({}), /withHooks\(\) expects a function, or a class or object with hook/],
    [(app) => mapping(app).withOperators(5000), /withOperators\(\) expects RxJS operators/],
    [(app) => mapping(app).cancelOn(undefined), /cancelOn\(\).*circular import/],
    [(app) => mapping(app).withExecuteMethod(undefined), /expects the name of a method/],
    [(app) => mapping(app).withConcurrency('swich'), /no strategy 'swich'. Use one of merge, concat/],
    [(app) => mapping(app).withConcurrency('merge', { limit: 0 }), /limit.*from 1 up, but is 0/],
    [(app) => mapping(app).withConcurrency('merge', { limit: 1.5 }), /limit.*whole number/],
    [(app) => mapping(app).withConcurrency('merge', { maxQueued: -1 }), /maxQueued.*from 0 up/],
    [(app) => mapping(app).withConcurrency('switch', { limit: 2 }), /'switch' runs one at a time/],
    [(app) => mapping(app).withConcurrency('concat', { key: 'id' }), /key to be a function/],
    [(app) => mapping(app).withConcurrency('concat', { keys: String }), /no option 'keys'/],
    [(app) => [app.context.destroy(), mapping(app)], /Cannot map Go: the context is destroyed/],
  ])('%#: %p names its cause', (misuse, message) => {
    expect(() => misuse(setUp())).toThrow(message);
  });
});
