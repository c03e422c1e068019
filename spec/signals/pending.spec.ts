import { describe, expect, it } from '@jest/globals';
import { Subject } from 'rxjs';
import { Context, Signal } from 'rxlegs';
import { command, gated, setUp, watch } from '../support/commands.js';

class Save extends Signal {}

function saving(strategy = 'concat') {
  const [{ context, commands, failures }, slow] = [setUp(), gated()];
  const mapping = commands.map(Save).toCommand(slow.Command).withConcurrency(strategy);
  return { context, failures, mapping, slow, save: context.signal(Save) };
}

describe('pending$', () => {
  it('lists the payloads of active and queued runs, oldest first, starting with the current list', () => {
    const { save, slow } = saving();
    save.dispatch('a');
    const pending = watch(save.pending$);
    save.dispatch('b');
    save.dispatch('a');
    slow.runs[0].finish();
    slow.runs[1].fail('no');
    slow.runs[2].finish();
    expect(pending.values.map((list) => list.join(''))).toEqual(['a', 'ab', 'aba', 'ba', 'a', '']);
  });

  it('has one entry for a dispatch, until the last of its runs has ended, in any context', () => {
    const [{ context, save, slow }, other] = [saving(), gated()];
    new Context({ parent: context }).commands.map(Save).toCommand(other.Command);
    const pending = watch(save.pending$);
    save.dispatch('a');
    save.dispatch('b');
    slow.runs[0].finish();
    expect(pending.values).toEqual([[], ['a'], ['a', 'b']]);
    other.runs[0].finish();
    expect(pending.values.at(-1)).toEqual(['b']);
  });

  it('never shows a dispatch that is denied or dropped at once', () => {
    const { save, mapping } = saving('exhaust');
    mapping.withGuards((name) => name !== 'denied');
    const pending = watch(save.pending$);
    for (const name of ['denied', 'a', 'dropped']) save.dispatch(name);
    expect(pending.values).toEqual([[], ['a']]);
  });

  it('completes with the context, on an empty list', async () => {
    const { context, save } = saving();
    save.dispatch('a');
    const pending = watch(save.pending$);
    await context.destroy();
    expect([pending.values, pending.status]).toEqual([[['a'], []], 'complete']);
  });

  it('gives an optimistic view that is right after two refused clicks', () => {
    const { save, slow } = saving();
    const shown = [];
    save.pending$.subscribe((clicks) => shown.push(clicks.reduce((isOn) => !isOn, false)));
    save.dispatch();
    save.dispatch();
    slow.runs[0].fail('refused');
    slow.runs[1].fail('refused');
    expect(shown).toEqual([false, true, false, true, false]);
  });

  it('and call and cancel may be fields of a subclass, which runs as before', () => {
    class Own extends Signal {
      pending$ = new Subject();
      call = 'mine';
      cancel = 'mine';
    }
    const { context, commands } = setUp();
    commands.map(Own).toCommand(command('Echo', (payload) => payload));
    expect(watch(context.signal(Own).request(1)).values).toEqual([1]);
    expect(context.signal(Own).pending$).toBeInstanceOf(Subject);
  });
});

describe('cancel', () => {
  it('cancels active and queued runs, starts none of them, and leaves the mapping', () => {
    const { save, slow, failures } = saving();
    const seen = ['a', 'b'].map((name) => watch(save.request(name)));
    save.cancel();
    save.dispatch('c');
    expect(seen.map(({ status }) => status)).toEqual(['cancelled', 'cancelled']);
    expect([slow.started(), slow.active(), failures]).toEqual([['a', 'c'], ['c'], []]);
  });

  it('cancels only those whose payload it accepts', () => {
    const { save, slow } = saving();
    for (const n of [1, 3, 2, 5, 4]) save.dispatch(n);
    save.cancel((n) => n % 2 === 1);
    expect([slow.started(), watch(save.pending$).values]).toEqual([[1, 2], [[2, 4]]]);
  });

  it("leaves another signal's runs in a shared lane", () => {
    const [{ context, save, slow, mapping }, other] = [saving(), new Signal()];
    mapping.withConcurrency('concat', { lane: 'doc' });
    context.commands.map(other).toCommand(slow.Command).withConcurrency('concat', { lane: 'doc' });
    save.dispatch('a');
    other.dispatch('b');
    save.cancel();
    expect(slow.active()).toEqual(['b']);
  });

  it('cancels nothing if it is given a payload, or its function throws', () => {
    const { save, slow } = saving();
    save.dispatch('a');
    save.dispatch(undefined);
    expect(() => save.cancel('a')).toThrow(/cancel\(\).*a function of the payload/);
    expect(() => save.cancel((name) => name.length > 0)).toThrow(TypeError);
    expect(slow.active()).toEqual(['a']);
  });
});
