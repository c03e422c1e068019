import { describe, expect, it, jest } from '@jest/globals';
import { EMPTY, isObservable, lastValueFrom, map, NEVER, Observable, of, Subject, throwError } from 'rxjs';
import { Task, track } from '../../src/task/index.js';

function heard(source) {
  const log = [];
  source.subscribe({
    next: (value) => log.push(value),
    error: (error) => log.push(`error ${error.message}`),
    complete: () => log.push('complete'),
  });
  return log;
}

const state = (status, rest = {}) => ({ status, ...rest });

describe('track', () => {
  it('subscribes once, at once, however many listen', () => {
    const start = jest.fn();
    const task = track(new Observable(start));
    expect(start).toHaveBeenCalledTimes(1);
    task.subscribe().unsubscribe();
    task.state$.subscribe();
    expect(start).toHaveBeenCalledTimes(1);
    expect(task.status).toBe('pending');
  });

  it('returns an Observable', async () => {
    const task = track(of(2));
    expect(task).toBeInstanceOf(Task);
    expect(isObservable(task)).toBe(true);
    expect(await lastValueFrom(task.pipe(map((n) => n * 2)))).toBe(4);
  });

  it('takes a promise', async () => {
    expect(await lastValueFrom(track(async () => 7))).toBe(7);
  });

  it('shows progress, results and the outcome as snapshots, starting with the current one', () => {
    const source = new Subject();
    let report;
    const task = track((progress) => ((report = progress), source));
    const progress = { loaded: 1, total: 2 };
    report(progress);
    const states = heard(task.state$);
    source.next('a');
    source.complete();
    expect(states).toEqual([
      state('pending', { progress }),
      state('pending', { progress, result: 'a' }),
      state('complete', { progress, result: 'a' }),
      'complete',
    ]);
    expect([task.status, task.result, task.error, task.progress]).toEqual([
      'complete',
      'a',
      undefined,
      progress,
    ]);
  });

  it('gives late subscribers the last result or the error', () => {
    expect(heard(track(of(1, 2)))).toEqual([2, 'complete']);
    expect(heard(track(EMPTY))).toEqual(['complete']);
    expect(heard(track(throwError(() => new Error('no'))))).toEqual(['error no']);
  });

  it('fails when the function throws, and state$ tells of it without failing', () => {
    const error = new Error('no');
    const task = track(() => {
      throw error;
    });
    expect(task.error).toBe(error);
    expect(heard(task.state$)).toEqual([state('failed', { error }), 'complete']);
  });

  it('never changes once settled', () => {
    let report;
    const task = track((progress) => ((report = progress), of(1)));
    report({ loaded: 1 });
    task.cancel();
    expect(heard(task.state$)).toEqual([state('complete', { result: 1 }), 'complete']);
  });
});

describe('cancelling a task', () => {
  it('unsubscribes from the source, then completes subscribers, who see the new status', () => {
    const log = [];
    const task = track(new Observable(() => () => log.push('unsubscribed')));
    task.subscribe({ complete: () => log.push(task.status) });
    task.cancel();
    task.cancel();
    expect(log).toEqual(['unsubscribed', 'cancelled']);
    expect(heard(task)).toEqual(['complete']);
  });

  it('still settles when the teardown throws', () => {
    const task = track(
      new Observable(() => () => {
        throw new Error('stuck');
      }),
    );
    const [values, states] = [heard(task), heard(task.state$)];
    expect(() => task.cancel()).toThrow('stuck');
    expect(values).toEqual(['complete']);
    expect(states).toEqual([state('pending'), state('cancelled'), 'complete']);
  });

  it.each(['values', 'states'])('from a subscriber to its %s leaves everyone on the last state', (kind) => {
    const source = new Subject();
    const task = track(source);
    (kind === 'values' ? task : task.state$).subscribe(() => task.result && task.cancel());
    const states = heard(task.state$);
    source.next(1);
    expect(states).toEqual([state('pending'), state('cancelled', { result: 1 }), 'complete']);
  });

  it('from the first snapshot is heard', () => {
    const task = track(NEVER);
    const statuses = [];
    task.state$.subscribe(({ status }) => (statuses.push(status), task.cancel()));
    expect(statuses).toEqual(['pending', 'cancelled']);
  });
});
