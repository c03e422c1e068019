import { describe, expect, it } from '@jest/globals';
import { catchError, defer, map, NEVER, of, retry, timeout, TimeoutError } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { Context, sequence, Signal } from 'rxlegs';
import { command, gated, setUp, throwing, watch } from '../support/commands.js';

class Go extends Signal {}
const suffix = (text) => map((value) => value + text);
const adding = (text) => (_run, next) => next().pipe(suffix(text));
const Echo = command('Echo', (payload) => payload);

describe('withOperators', () => {
  it('wraps build, hooks and execute, so a retry gets a new command but asks no guard again', () => {
    const { context, commands } = setUp();
    const log = [];
    class Flaky {
      constructor() {
        log.push('build');
      }
      execute() {
        if (log.push('execute') < 5) throw new Error('flaky');
        return 'ok';
      }
    }
    commands
      .map(Go)
      .toCommand(Flaky)
      .withGuards(() => log.push('guard') > 0)
      .withHooks(() => log.push('hook'))
      .withOperators(retry(2));
    expect(watch(context.signal(Go).request()).values).toEqual(['ok']);
    expect(log).toEqual(['guard', 'build', 'hook', 'execute', 'build', 'hook', 'execute']);
  });

  it('gives each attempt its own abortSignal, which a timeout fires', () => {
    const { context, commands } = setUp();
    const log = [];
    const scheduler = new TestScheduler(() => {});
    const Hang = command('Hang', (_payload, { abortSignal }) => {
      log.push([scheduler.now(), abortSignal.aborted]);
      abortSignal.onabort = () => log.push([scheduler.now(), 'abort']);
      return NEVER;
    });
    const seen = scheduler.run(() => {
      commands.map(Go).toCommand(Hang).withOperators(timeout(50), retry(1));
      return watch(context.signal(Go).request());
    });
    expect(log).toEqual([
      [0, false],
      [50, 'abort'],
      [50, false],
      [100, 'abort'],
    ]);
    expect(seen.error).toBeInstanceOf(TimeoutError);
  });

  it('applies operators in order, to the results of each run', () => {
    const { context, commands, failures } = setUp();
    commands
      .map(Go)
      .toCommand(command('Broken', throwing('x')))
      .withOperators(
        catchError(() => of('a')),
        suffix('b'),
      )
      .withOperators(suffix('c'));
    expect([watch(context.signal(Go).request()).values, failures]).toEqual([['abc'], []]);
  });

  it('passes values and progress on as they come', () => {
    const { context, commands } = setUp();
    const [work, progress] = [gated(), []];
    commands.map(Go).toCommand(work.Command).withOperators(suffix('!'));
    const seen = watch(context.signal(Go).request(1, { progress: (each) => progress.push(each) }));
    work.runs[0].emit('a');
    work.runs[0].run.progress({ loaded: 1 });
    expect([seen.values, progress]).toEqual([['a!'], [{ loaded: 1 }]]);
  });
});

describe('an interceptor', () => {
  it("goes outside the operators, first added outermost, a parent's before a child's", () => {
    const parent = new Context();
    const child = new Context({ parent });
    child.commands.intercept(adding(' child'));
    parent.commands.intercept(adding(' first'));
    parent.commands.intercept(adding(' second'));
    child.commands.map(Go).toCommand(Echo).withOperators(suffix(' operator'));
    expect(watch(child.signal(Go).request('x')).values).toEqual(['x operator child second first']);
    expect(watch(parent.execute(Echo, 'x')).values).toEqual(['x second first']);
  });

  it("sees the command and payload once the guards approve, and not a macro's steps", () => {
    const { context, commands } = setUp();
    const [seen, Macro] = [[], sequence(Echo, Echo)];
    commands.intercept((run, next) => (seen.push(run), next()));
    commands.map(Go).toCommand(Macro).withGuards(Boolean);
    context.signal(Go).dispatch(0);
    context.signal(Go).dispatch(1);
    expect(seen).toEqual([{ command: Macro, payload: 1 }]);
  });

  it('may answer in place of the command, or run it again', () => {
    const { context, commands } = setUp();
    const work = gated();
    commands.intercept(({ payload }, next) =>
      payload === 'cached' ? of('hit') : defer(next).pipe(retry(1)),
    );
    expect(watch(context.execute(work.Command, 'cached')).values).toEqual(['hit']);
    watch(context.execute(work.Command, 'fresh'));
    work.runs[0].fail('x');
    expect(work.started()).toEqual(['fresh', 'fresh']);
  });

  it('is taken out by its remover', () => {
    const { context, commands } = setUp();
    const bang = adding('!');
    const remove = commands.intercept(bang);
    commands.intercept(bang);
    remove();
    remove();
    expect(watch(context.execute(Echo, 'x')).values).toEqual(['x!']);
  });

  it('that forgets to return fails the run', () => {
    const { context, commands } = setUp();
    commands.intercept((_run, next) => void next());
    expect(watch(context.execute(Echo)).error.message).toMatch('An interceptor must return an Observable');
  });
});
