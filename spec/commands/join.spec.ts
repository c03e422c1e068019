import { describe, expect, it } from '@jest/globals';
import { firstValueFrom, NEVER, Subject } from 'rxjs';
import { provide, RollbackError, sequence, Signal, transaction } from 'rxlegs';
import { command, gated, outcomeOf, promised, settle, setUp, watch } from '../support/commands.js';

function joining(slow = gated()) {
  const [app, signal] = [setUp(), new Signal()];
  const mapping = app.commands
    .map(signal)
    .toCommand(slow.Command)
    .withConcurrency('join', { key: (name) => name[0] });
  const request = (...names) => names.map((name) => watch(signal.request(name)));
  return { ...app, signal, slow, mapping, request };
}
const statuses = (seen) => seen.map(({ status }) => status);

describe("a run under 'join'", () => {
  it('starts no command, and gets the latest value so far, later values and the outcome', () => {
    const { slow, request } = joining();
    const [first] = request('a1');
    slow.runs[0].emit(1);
    slow.runs[0].emit(2);
    const [second, other] = request('a2', 'b');
    slow.runs[0].finish(3);
    expect([first.values, second.values, slow.started()]).toEqual([
      [1, 2, 3],
      [2, 3],
      ['a1', 'b'],
    ]);
    expect(statuses([first, second, other])).toEqual(['complete', 'complete', 'open']);
  });

  it('starts anew once the shared run is over, even from the handler of its value', async () => {
    const { signal, slow } = joining(promised());
    signal.request('a1').subscribe(() => signal.dispatch('a3'));
    const joined = firstValueFrom(signal.request('a2'));
    slow.calls[0].resolve('value');
    expect(await joined).toBe('value');
    expect(slow.calls.map(({ payload }) => payload)).toEqual(['a1', 'a3']);
  });

  it('hears the progress of the shared run, and is pending', () => {
    const [{ signal, slow }, reports] = [joining(), []];
    signal.dispatch('a1');
    watch(signal.request('a2', { progress: (report) => reports.push(report) }));
    slow.runs[0].run.progress({ loaded: 1 });
    expect([reports, watch(signal.pending$).values]).toEqual([[{ loaded: 1 }], [['a1', 'a2']]]);
  });

  it.each([(name) => name !== 'a2', async (name) => name !== 'a2'])(
    'has its own guards asked: %p',
    async (guard) => {
      const { slow, mapping, request } = joining();
      mapping.withGuards(guard);
      const seen = request('a1', 'a2', 'a3');
      await settle();
      slow.runs[0].finish('secret');
      expect(seen.map(({ values }) => values)).toEqual([['secret'], [], ['secret']]);
      expect([seen[1].status, slow.started()]).toEqual(['denied', ['a1']]);
    },
  );

  it('never joins a call whose payloads differ', () => {
    class User {}
    const [{ signal, slow }, ann, bob] = [joining(), new User(), new User()];
    const lists = [
      undefined,
      [],
      [ann],
      [ann],
      [bob],
      [ann, bob],
      [provide(User, ann)],
      [provide(User, ann)],
    ];
    [...lists, [provide(User, bob)]].forEach((payloads, n) => watch(signal.request(`a${n}`, { payloads })));
    expect(slow.started()).toEqual(['a0', 'a2', 'a4', 'a5', 'a6', 'a8']);
  });

  it('never joins another mapping in its lane', () => {
    const [{ commands }, slow, signals] = [setUp(), gated(), [new Signal(), new Signal()]];
    for (const signal of signals) {
      commands
        .map(signal)
        .toCommand(slow.Command)
        .withConcurrency('join', { key: () => 1, lane: 'one' });
      signal.dispatch();
    }
    expect(slow.runs).toHaveLength(2);
  });

  it.each([[{}], [{ key: () => 1, limit: 2 }]])('needs a key, and takes no limit', (options) => {
    expect(() => joining().mapping.withConcurrency('join', options)).toThrow(/^'join' (needs a key|has one)/);
  });
});

describe('a shared run', () => {
  it.each([[[0, 1, 2]], [[2, 1, 0]], [[1, 0, 2]]])(
    'is cancelled when its last caller leaves: %p',
    (order) => {
      const { signal, slow, request } = joining();
      const seen = request('a1', 'a2', 'a3');
      const active = order.map((index) => (seen[index].leave(), slow.active().length));
      expect([active, watch(signal.busy$).values]).toEqual([[1, 1, 0], [false]]);
    },
  );

  it.each(['first', 'second'])('goes on for a dispatch that came %s', (when) => {
    const { signal, slow, request } = joining();
    if (when === 'first') signal.dispatch('a');
    const [seen] = request('a');
    if (when === 'second') signal.dispatch('a');
    seen.leave();
    expect(slow.active()).toEqual(['a']);
  });

  it('goes on for the others when its first caller aborts', async () => {
    const [{ signal, slow }, abort] = [joining(), new AbortController()];
    const [first, second] = [signal.call('a', { abortSignal: abort.signal }), signal.call('a')];
    abort.abort('gone');
    await expect(first).rejects.toBe('gone');
    slow.runs[0].finish('value');
    expect(await second).toBe('value');
  });

  it.each([
    ['complete', 'gone'],
    ['error', expect.any(RollbackError)],
  ])('makes the last caller to abort wait for its undo to %s', async (end, error) => {
    const [undone, abort] = [new Subject(), new AbortController()];
    const Command = transaction(
      sequence(
        command(
          'Write',
          () => 1,
          () => undone,
        ),
        command('Hang', () => NEVER),
      ),
    );
    const { signal, request, failures } = joining({ Command });
    const [first] = request('a');
    const last = outcomeOf(signal.call('a', { abortSignal: abort.signal }));
    first.leave();
    abort.abort('gone');
    await settle();
    expect(last.status).toBe('open');
    undone[end]('stuck');
    await settle();
    expect([last.error, failures]).toEqual([error, []]);
  });

  it.each([
    [['request', 'request'], ['no', 'no'], 0],
    [['dispatch', 'request'], ['no'], 0],
    [['request', 'dispatch'], ['no'], 0],
    [['dispatch', 'dispatch', 'dispatch'], [], 1],
  ])('of %p fails to each caller, or once to errors$', (ways, errors, reported) => {
    const { signal, slow, failures } = joining();
    const seen = ways.flatMap((way) =>
      way === 'request' ? watch(signal.request('a')) : (signal.dispatch('a'), []),
    );
    slow.runs[0].fail('no');
    expect([seen.map(({ error }) => error), failures.length]).toEqual([errors, reported]);
  });

  it('that is cancelled ends all who joined it, while one of those can be cancelled alone', () => {
    const { signal, slow, request } = joining();
    const seen = request('a1', 'a2', 'a3');
    signal.cancel((name) => name === 'a2');
    expect([statuses(seen), slow.active()]).toEqual([['open', 'cancelled', 'open'], ['a1']]);
    signal.cancel((name) => name === 'a1');
    expect([statuses(seen), slow.active()]).toEqual([['cancelled', 'cancelled', 'cancelled'], []]);
  });
});
