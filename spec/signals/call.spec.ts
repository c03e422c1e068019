import { describe, expect, it } from '@jest/globals';
import { getEventListeners } from 'node:events';
import { EMPTY, NEVER, of, skip, Subject, throwError } from 'rxjs';
import { ignoreNoResult, NoResultError, RollbackError, sequence, Signal, transaction } from 'rxlegs';
import { command, gated, outcomeOf, settle, setUp, throwing, watch } from '../support/commands.js';

const ways = {
  'signal.call': (context, Command) => {
    const signal = new Signal();
    context.commands.map(signal).toCommand(Command);
    return (...args) => signal.call(...args);
  },
  'context.call':
    (context, Command) =>
    (...args) =>
      context.call(Command, ...args),
};

describe.each(Object.keys(ways))('%s', (way) => {
  const caller = (Command, { context } = setUp()) => ways[way](context, Command);

  it('starts at once, and resolves to the last value', async () => {
    const slow = gated();
    const result = caller(slow.Command)('a');
    slow.runs[0].finish(1, 2);
    expect([slow.started(), await result]).toEqual([['a'], 2]);
  });

  it('resolves to undefined for no value, and rejects with a failure', async () => {
    const app = setUp();
    await expect(caller(command('Quiet', () => EMPTY))()).resolves.toBeUndefined();
    await expect(caller(command('Fail', throwing('no')), app)()).rejects.toBe('no');
    expect(app.failures).toEqual([]);
  });

  it('takes the options of a request', async () => {
    class User {}
    class Who {
      static inject = [User];
      constructor(readonly user) {}
      execute = (_, run) => (run.progress({ loaded: 1 }), this.user);
    }
    const [user, reports] = [new User(), []];
    const result = await caller(Who)(1, { payloads: [user], progress: (report) => reports.push(report) });
    expect(result).toBe(user);
    expect(reports).toEqual([{ loaded: 1 }]);
  });

  it.each([
    ['complete', 'gone'],
    ['error', expect.any(RollbackError)],
  ])('rejects on an abort once the undo has come to %s', async (end, error) => {
    const [app, abort, undone] = [setUp(), new AbortController(), new Subject()];
    const Work = transaction(
      sequence(
        command(
          'Write',
          () => 1,
          () => undone,
        ),
        command('Hang', () => NEVER),
      ),
    );
    const seen = outcomeOf(caller(Work, app)(1, { abortSignal: abort.signal }));
    abort.abort('gone');
    await settle();
    expect(seen.status).toBe('open');
    undone[end]('stuck');
    await settle();
    expect([seen, app.failures]).toEqual([{ status: 'rejected', error }, []]);
  });

  it('starts nothing if it was aborted already', async () => {
    const slow = gated();
    await expect(caller(slow.Command)(1, { abortSignal: AbortSignal.abort('gone') })).rejects.toBe('gone');
    expect(slow.runs).toEqual([]);
  });

  it('rejects if its own command aborts it', async () => {
    const abort = new AbortController();
    const call = caller(command('Quit', () => abort.abort('gone')));
    await expect(call(1, { abortSignal: abort.signal })).rejects.toBe('gone');
  });

  it('leaves no listener on the AbortSignal', async () => {
    const { signal: abortSignal } = new AbortController();
    for (const execute of [() => 1, async () => 1, throwing('no')])
      await caller(command('Work', execute))(1, { abortSignal }).catch(() => {});
    expect(getEventListeners(abortSignal, 'abort')).toEqual([]);
  });

  it.each([
    [{ abortSignal: new AbortController() }, /abortSignal to be an AbortSignal/],
    [{ ready: Promise.resolve() }, /ready to be a function/],
    [{ payloads: 'ann' }, /payloads to be an array/],
  ])('rejects bad options, and starts nothing', async (options, message) => {
    const slow = gated();
    await expect(caller(slow.Command)(1, options)).rejects.toThrow(message);
    expect(slow.runs).toEqual([]);
  });
});

describe('signal.call', () => {
  it('rejects with a NoResultError if nothing ran', async () => {
    await expect(new Signal().call()).rejects.toMatchObject({ name: 'NoResultError', reason: 'unmapped' });
  });

  it('tells no subscriber if it was aborted already', async () => {
    const signal = new Signal();
    const heard = watch(signal);
    await expect(signal.call(1, { abortSignal: AbortSignal.abort('gone') })).rejects.toBe('gone');
    expect(heard.values).toEqual([]);
  });

  it('takes a queued run out of its lane on an abort', async () => {
    const [{ commands }, signal, slow, abort] = [setUp(), new Signal(), gated(), new AbortController()];
    commands.map(signal).toCommand(slow.Command).withConcurrency('concat');
    signal.dispatch('a');
    const queued = signal.call('b', { abortSignal: abort.signal });
    abort.abort('gone');
    await expect(queued).rejects.toBe('gone');
    slow.runs[0].finish();
    expect(slow.started()).toEqual(['a']);
  });

  it('rejects if the abort kept a later mapping from running', async () => {
    const [{ commands }, signal, slow, abort] = [setUp(), new Signal(), gated(), new AbortController()];
    commands.map(signal).toCommand(command('First', () => 1));
    commands.map(signal).toCommand(slow.Command);
    signal.busy$.pipe(skip(2)).subscribe(() => abort.abort('gone'));
    await expect(signal.call(1, { abortSignal: abort.signal })).rejects.toBe('gone');
    expect(slow.runs).toEqual([]);
  });
});

it('context.call rejects for a destroyed context, and for what is no command', async () => {
  const { context } = setUp();
  await expect(context.call('Save')).rejects.toThrow(/context\.call\(\)/);
  await context.destroy();
  await expect(context.call(command('Save', () => {}))).rejects.toThrow(/Save: the context is destroyed/);
});

describe('ignoreNoResult', () => {
  const REASONS = ['unmapped', 'denied', 'dropped', 'cancelled'];
  const ignoredBy = (operator) =>
    REASONS.filter((reason) => !watch(throwError(() => new NoResultError('X', reason)).pipe(operator)).error);

  it('completes on a cancelled or dropped run, or for the reasons given', () => {
    expect(ignoredBy(ignoreNoResult())).toEqual(['dropped', 'cancelled']);
    expect(ignoredBy(ignoreNoResult('denied', 'unmapped'))).toEqual(['unmapped', 'denied']);
  });

  it('passes on values and other errors', () => {
    const error = { reason: 'cancelled' };
    expect(watch(of(1).pipe(ignoreNoResult())).values).toEqual([1]);
    expect(watch(throwError(() => error).pipe(ignoreNoResult())).error).toBe(error);
  });

  it('refuses an unknown reason, and a missing call', () => {
    expect(() => ignoreNoResult('canceled')).toThrow(/ignoreNoResult\(\).*canceled/);
    expect(() => of(1).pipe(ignoreNoResult)).toThrow(/ignoreNoResult\(\)/);
  });
});
