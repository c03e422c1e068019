import { describe, expect, it } from '@jest/globals';
import { NEVER } from 'rxjs';
import { Context, sequence, Signal, step, transaction } from 'rxlegs';
import { formatTrace, trace } from 'rxlegs/inspect';
import { command, record, thrower } from './support.js';

class Go extends Signal<unknown> {}
class Ask extends Signal {}

const event = (type, id, time, more = {}) => ({ type, id, time, name: `N${id}`, payload: 0, ...more });

function drawn(act) {
  const context = new Context();
  context.errors$.subscribe();
  const events = record(context);
  act(context, context.signal(Go));
  return formatTrace(events, { durations: false }).split('\n');
}

describe('formatTrace', () => {
  it('shows which step failed, what was undone and which guard said no', () => {
    const isGift = () => false;
    class Checkout extends transaction(
      sequence(
        command('Reserve', undefined, () => {}),
        step(command('Wrap')).withGuards(isGift),
        command('Charge', thrower(new RangeError('Declined'))),
      ),
    ) {}
    expect(
      drawn((context, go) => {
        context.commands.map(Go).toCommand(Checkout);
        context.commands.map(Go).toCommand(command('Audit'));
        go.dispatch(1);
      }),
    ).toEqual([
      '● Go  dispatched',
      '├─ ✗ Checkout  failed at Charge',
      '│  └─ ✗ sequence  failed at Charge',
      '│     ├─ ↶ Reserve  succeeded, then undone',
      '│     ├─ ⊘ Wrap  denied by guard isGift',
      '│     └─ ✗ Charge  failed with RangeError: Declined',
      '└─ ✓ Audit  succeeded',
    ]);
  });

  it('says when nothing is mapped, and what has not ended', () => {
    expect(
      drawn((context, go) => {
        go.dispatch(1);
        const Work = command('Work', () => NEVER);
        context.commands.map(Go).toCommand(Work).withConcurrency('concat');
        go.dispatch(2);
        go.dispatch(3);
      }),
    ).toEqual([
      '● Go  dispatched, no command ran',
      '● Go  dispatched',
      '└─ ▸ Work  running',
      '● Go  dispatched',
      '└─ … Work  queued',
    ]);
  });

  it('follows a failure through a request', () => {
    const lines = drawn((context, go) => {
      context.commands.map(Go).toCommand(command('Outer', () => context.signal(Ask).request()));
      context.commands.map(Ask).toCommand(command('Inner', thrower({ code: 4n })));
      go.dispatch(1);
    });
    expect([lines[1], lines[3]]).toEqual([
      '└─ ✗ Outer  failed at Inner',
      '      └─ ✗ Inner  failed with { code: 4n }',
    ]);
  });

  it('gives the time that a run took and the time that it waited', () => {
    const events = [
      [event('queued', 1, 0), event('started', 1, 2.54), event('succeeded', 1, 45)],
      [event('started', 2, 0), event('cancelled', 2, 1234)],
      [event('queued', 3, 1), event('dropped', 3, 11)],
    ];
    expect(formatTrace(events.flat()).split('\n')).toEqual([
      '✓ N1 (42 ms, queued 2.5 ms)  succeeded',
      '■ N2 (1.23 s)  cancelled',
      '↓ N3 (queued 10 ms)  dropped',
    ]);
  });

  it('does not pass off a failed undo as undone', () => {
    expect(formatTrace([event('succeeded', 1, 0), event('undone', 1, 1, { error: undefined })])).toBe(
      '✗ N1  succeeded, then its undo failed with undefined',
    );
  });

  it('draws a trace that was cut anywhere', () => {
    expect(formatTrace([])).toBe('');
    expect(formatTrace([event('undone', 5, 0, { cause: 4 }), event('failed', 6, 0, { error: 'No' })])).toBe(
      '↶ N5  undone\n✗ N6  failed with "No"',
    );
  });

  it('keeps names and errors on their line and away from the terminal', () => {
    const failed = event('failed', 1, 0, { name: 'A\nB\u001b[2J', error: new Error('C\r\nD\u009b') });
    expect(formatTrace([failed])).toBe('✗ A B [2J  failed with Error: C D');
  });

  it('draws a chain of 20,000 causes in lines of a bounded length', () => {
    const chain = Array.from({ length: 20_000 }, (_, id) => event('started', id + 1, 0, { cause: id }));
    const lines = formatTrace(chain).split('\n');
    expect(lines).toHaveLength(20_000);
    expect(lines.at(-1)).toMatch(/^ {87}└─ \[depth 19999] ▸ N20000 {2}running$/);
  });

  it('refuses what is not a list of events', () => {
    expect(() => formatTrace(trace(new Context()))).toThrow(/expects an array .* an instance of Observable/);
    expect(() => formatTrace([null])).toThrow(/nothing else in it, but got null/);
  });
});
