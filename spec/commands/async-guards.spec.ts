import { describe, expect, it } from '@jest/globals';
import { BehaviorSubject, EMPTY, of, Subject, throwError } from 'rxjs';
import { parallel, sequence, SequenceMacro, Signal, step, transaction } from 'rxlegs';
import { command, deferred, gated, outcomeOf, settle, setUp, watch } from '../support/commands.js';

/** A mapping whose guard waits for `answers[payload].next(…)`. */
function guarded(strategy = 'merge') {
  const [app, signal, slow, answers] = [setUp(), new Signal(), gated(), {}];
  const mapping = app.commands
    .map(signal)
    .toCommand(slow.Command)
    .withGuards((name) => name === 'known' || (answers[name] = new Subject()))
    .withConcurrency(strategy);
  const request = (...names) => names.map((name) => watch(signal.request(name)));
  return { ...app, signal, slow, answers, mapping, request };
}
const statuses = (seen) => seen.map(({ status }) => status);
const Work = command('Work', () => 'done');

describe('an asynchronous guard', () => {
  class Later {
    approve = async () => true;
  }
  it.each([
    [async () => true, 'complete'],
    [async () => false, 'denied'],
    [() => of(true, false), 'complete'],
    [() => of(false, true), 'denied'],
    [() => EMPTY, 'denied'],
    [Later, 'complete'],
    [{ approve: async () => false }, 'denied'],
    [() => Promise.reject('down'), 'failed'],
    [() => throwError(() => 'down'), 'failed'],
  ])('%p leaves its run %s', async (guard, status) => {
    const [{ commands }, signal] = [setUp(), new Signal()];
    commands.map(signal).toCommand(Work).withGuards(guard);
    const seen = watch(signal.request());
    await settle();
    expect([seen.status, seen.values]).toEqual([status, status === 'complete' ? ['done'] : []]);
  });

  it('that has its answer at once keeps the run synchronous, and is unsubscribed from', () => {
    const [{ commands }, signal, isOnline] = [setUp(), new Signal(), new BehaviorSubject(true)];
    commands
      .map(signal)
      .toCommand(Work)
      .withGuards(() => isOnline);
    expect([watch(signal.request()).status, isOnline.observed]).toEqual(['complete', false]);
  });

  it('is asked in order, and those after a no are not', async () => {
    const [{ commands }, signal, asked, gate] = [setUp(), new Signal(), [], deferred()];
    const guards = [true, gate.promise, true, of(false), true].map(
      (answer, n) => () => (asked.push(n), answer),
    );
    commands.map(signal).toCommand(Work).withGuards(guards);
    const seen = watch(signal.request());
    expect(asked).toEqual([0, 1]);
    gate.resolve(true);
    await settle();
    expect([asked, seen.status]).toEqual([[0, 1, 2, 3], 'denied']);
  });

  it('makes the run busy and pending, and idle waits for it', async () => {
    const { context, signal, answers } = guarded();
    const [busy, pending] = [watch(signal.busy$), watch(signal.pending$)];
    signal.dispatch('a');
    const idle = outcomeOf(context.idle());
    await settle();
    expect(idle.status).toBe('open');
    answers.a.next(false);
    await settle();
    expect([busy.values, pending.values, idle.status]).toEqual([
      [false, true, false],
      [[], ['a'], []],
      'resolved',
    ]);
  });

  describe.each(['merge', 'concat', 'switch'])('under %s', (strategy) => {
    it.each(['leave', 'cancel', 'cancelOn', 'destroy'])('is given up on by %s', (how) => {
      const [{ context, signal, slow, answers, mapping, request }, stop] = [guarded(strategy), new Subject()];
      mapping.cancelOn(stop);
      const [seen] = request('a');
      ({
        leave: seen.leave,
        cancel: () => signal.cancel(),
        cancelOn: () => stop.next(),
        destroy: () => context.destroy(),
      })[how]();
      expect([answers.a.observed, slow.runs, watch(signal.busy$).values]).toEqual([false, [], [false]]);
      expect(seen.status).toBe(how === 'leave' ? 'open' : 'cancelled');
    });
  });

  it('keeps its place in the lane', () => {
    const { slow, answers, request } = guarded('concat');
    request('a', 'known');
    expect(slow.started()).toEqual([]);
    answers.a.next(true);
    slow.runs[0].finish();
    expect(slow.started()).toEqual(['a', 'known']);
    expect(statuses(guarded('exhaust').request('a', 'known'))).toEqual(['open', 'dropped']);
  });

  it('lets a once mapping run once, for the first yes', () => {
    const { slow, answers, mapping, request } = guarded();
    mapping.once();
    const seen = request('a', 'b', 'c');
    answers.a.next(false);
    answers.c.next(true);
    answers.b.next(true);
    expect([slow.started(), statuses(seen)]).toEqual([['c'], ['denied', 'unmapped', 'open']]);
  });
});

describe("under 'switch'", () => {
  it.each([
    [true, ['cancelled', 'open'], ['b']],
    [false, ['open', 'denied'], ['known']],
  ])('nothing is cancelled until the answer is %p', (answer, expected, active) => {
    const { slow, answers, request } = guarded('switch');
    const seen = request('known', 'b');
    expect(slow.active()).toEqual(['known']);
    answers.b.next(answer);
    expect([statuses(seen), slow.active()]).toEqual([expected, active]);
  });

  it.each(['active', 'over'])('a slow yes is dropped for a newer run that is %s', (state) => {
    const { slow, answers, request } = guarded('switch');
    const [seen] = request('a', 'known');
    if (state === 'over') slow.runs[0].finish();
    answers.a.next(true);
    expect([seen.status, slow.started()]).toEqual(['dropped', ['known']]);
  });

  it('a slow yes runs if the newer run was denied, or is still waiting for its answer', () => {
    const { slow, answers, request } = guarded('switch');
    const seen = request('a', 'b', 'c');
    answers.b.next(false);
    answers.a.next(true);
    answers.c.next(true);
    expect([statuses(seen), slow.started()]).toEqual([
      ['cancelled', 'denied', 'open'],
      ['a', 'c'],
    ]);
  });
});

describe('the asynchronous guard of a step', () => {
  it('holds up a sequence, and a no skips the step', async () => {
    const log = [];
    const logging = (name) => command(name, () => (log.push(name), name));
    const Macro = sequence(
      step(logging('a')).withGuards(() => settle().then(() => true)),
      step(logging('b')).withGuards(async () => false),
      logging('c'),
    );
    expect([await setUp().context.call(Macro), log]).toEqual([
      ['a', undefined, 'c'],
      ['a', 'c'],
    ]);
  });

  it('works in a class macro', async () => {
    const slow = gated();
    class Routine extends SequenceMacro {
      prepare = () => void this.add(slow.Command).withGuards(async () => false);
    }
    await setUp().context.call(Routine);
    expect(slow.runs).toEqual([]);
  });

  it('is given up on when its macro fails, and a rollback does not wait for it', () => {
    const [answer, slow] = [new Subject(), gated()];
    const waiting = [answer, new Promise(() => {})].map((each) => step(Work).withGuards(() => each));
    const seen = watch(setUp().context.execute(transaction(parallel(...waiting, slow.Command))));
    slow.runs[0].fail('no');
    expect([seen.error, answer.observed]).toEqual(['no', false]);
  });
});
