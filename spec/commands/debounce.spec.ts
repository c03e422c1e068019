import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
import { TestScheduler } from 'rxjs/testing';
import { Signal } from 'rxlegs';
import { command, gated, setUp, watch } from '../support/commands.js';

function debounced(strategy = 'merge', options = {}) {
  const [app, signal, slow] = [setUp(), new Signal(), gated()];
  const mapping = app.commands
    .map(signal)
    .toCommand(slow.Command)
    .withConcurrency(strategy, { debounce: 100, ...options });
  return { ...app, signal, slow, mapping };
}

describe('a debounced run', () => {
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  it('waits, is pending meanwhile, and is dropped for a newer one', () => {
    const { signal, slow } = debounced();
    const [busy, first] = [watch(signal.busy$), watch(signal.request('a'))];
    jest.advanceTimersByTime(99);
    signal.dispatch('b');
    jest.advanceTimersByTime(99);
    expect([first.status, slow.started(), watch(signal.pending$).values]).toEqual(['dropped', [], [['b']]]);
    jest.advanceTimersByTime(1);
    expect([slow.started(), busy.values]).toEqual([['b'], [false, true]]);
  });

  it('is dropped only for one with its key', () => {
    const { signal, slow } = debounced('concat', { key: (name) => name[0] });
    for (const name of ['a1', 'b1', 'a2']) signal.dispatch(name);
    jest.advanceTimersByTime(100);
    expect(slow.started()).toEqual(['b1', 'a2']);
  });

  it.each([
    ['merge', ['a', 'b'], ['a', 'b']],
    ['concat', ['a'], ['a', 'b']],
    ['switch', ['b'], ['b']],
    ['exhaust', ['a'], ['a']],
    ['join', ['a'], ['a', 'b']],
  ])('meets the rule of %s only when its wait is over', (strategy, active, pending) => {
    const { signal, slow } = debounced(strategy, { key: () => 1 });
    signal.dispatch('a');
    jest.advanceTimersByTime(100);
    signal.dispatch('b');
    expect(slow.active()).toEqual(['a']);
    jest.advanceTimersByTime(100);
    expect([slow.active(), watch(signal.pending$).values]).toEqual([active, [pending]]);
  });

  it('has its guards asked after the wait', () => {
    const [{ signal, mapping }, asked] = [debounced(), []];
    mapping.withGuards((name) => asked.push(name));
    signal.dispatch('a');
    signal.dispatch('b');
    jest.advanceTimersByTime(100);
    expect(asked).toEqual(['b']);
  });

  it.each(['leave', 'cancel', 'destroy'])('leaves no timer after %s', (how) => {
    const { context, signal } = debounced();
    const seen = watch(signal.request('a'));
    expect(jest.getTimerCount()).toBe(1);
    ({ leave: seen.leave, cancel: () => signal.cancel(), destroy: () => context.destroy() })[how]();
    expect([jest.getTimerCount(), watch(signal.busy$).values]).toEqual([0, [false]]);
  });

  it('leaves no timer if a subscriber of pending$ cancels it on arrival', () => {
    const { signal } = debounced();
    signal.pending$.subscribe(() => signal.cancel());
    expect([watch(signal.request('a')).status, jest.getTimerCount()]).toEqual(['cancelled', 0]);
  });

  it('still runs after its mapping is removed', () => {
    const { commands, signal, slow } = debounced();
    signal.dispatch('a');
    commands.unmap(signal).fromAll();
    jest.advanceTimersByTime(100);
    expect(slow.started()).toEqual(['a']);
  });
});

it("a debounce follows the virtual time of RxJS's TestScheduler", () => {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(
    ({ hot, expectObservable }) => {
      const [{ commands }, saved] = [setUp(), new Signal()];
      commands
        .map(hot('a-b------c'))
        .toCommand(command('Save', (name) => saved.dispatch(name)))
        .withConcurrency('concat', { debounce: 3 });
      expectObservable(saved).toBe('-----b------c');
    },
  );
});

it.each([-1, NaN, Infinity, 2 ** 31, '100', null])('a debounce of %p is refused', (debounce) => {
  expect(() => debounced('merge', { debounce })).toThrow(/debounce of withConcurrency\(\) must be from 0/);
});
