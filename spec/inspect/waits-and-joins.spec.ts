import { describe, expect, it } from '@jest/globals';
import { Subject } from 'rxjs';
import { macro, pipeline, sequence, Signal, step, transaction } from 'rxlegs';
import { formatTrace, toMermaid } from 'rxlegs/inspect';
import { command, gated, settle, setUp, throwing } from '../support/commands.js';
import { record } from './support.js';

class Go extends Signal {}

function tracing(Command) {
  const { context, commands } = setUp();
  const events = record(context);
  const lines = () => formatTrace(events, { durations: false }).split('\n');
  return { context, events, lines, go: context.signal(Go), mapping: commands.map(Go).toCommand(Command) };
}

describe('a trace', () => {
  it('says what a run waits for now: its debounce, its lane or a guard', async () => {
    const [slow, answer] = [gated('Save'), new Subject()];
    const { context, events, lines, go, mapping } = tracing(slow.Command);
    mapping.withGuards((isFirst) => isFirst || answer).withConcurrency('concat');
    go.dispatch(true);
    mapping.withConcurrency('concat', { debounce: 60_000 }).finishOnDestroy();
    go.dispatch(false);
    const verdicts = [];
    for (const move of [
      () => {},
      () => context.destroy(),
      () => slow.runs[0].finish(),
      () => answer.next(false),
    ]) {
      void move();
      verdicts.push(lines().at(-1));
    }
    expect(verdicts).toEqual([
      '└─ … Save  waiting out its debounce',
      '└─ … Save  queued',
      '└─ … Save  waiting for a guard',
      expect.stringMatching(/^└─ ⊘ Save {2}denied by guard .*isFirst/),
    ]);
    const waits = events.filter(({ type }) => type === 'queued').map(({ waitsFor }) => waitsFor);
    expect(waits).toEqual(['debounce', undefined, 'guard']);
    expect(formatTrace(events)).toMatch(/⊘ Save \(waited [\d.]+ m?s\)/);
  });

  it('shows a debounced run as dropped, and never as started', () => {
    const { events, go, mapping } = tracing(gated().Command);
    mapping.withConcurrency('merge', { debounce: 60_000 });
    go.dispatch('a');
    go.dispatch('b');
    go.cancel();
    const of = (name) => events.filter(({ payload }) => payload === name).map(({ type }) => type);
    expect([of('a'), of('b')]).toEqual([
      ['dispatched', 'queued', 'dropped'],
      ['dispatched', 'queued', 'cancelled'],
    ]);
  });

  it('shows a step that waits for its guard', () => {
    const { lines, go } = tracing(sequence(step(gated('Save').Command).withGuards(() => new Subject())));
    go.dispatch();
    expect(lines().slice(1)).toEqual(['└─ ▸ sequence  running', '   └─ … Save  waiting for a guard']);
  });

  it('links a joined run to the one that executes', () => {
    const slow = gated('Load');
    const { events, lines, go, mapping } = tracing(slow.Command);
    mapping.withConcurrency('join', { key: () => 1 });
    go.dispatch();
    go.dispatch();
    const [leader, joiner] = events.filter(({ type }) => type === 'started');
    expect([leader.joined, joiner.joined]).toEqual([undefined, leader.id]);
    expect(lines().at(-1)).toBe('└─ ▸ Load  running (joined an earlier run)');
    slow.runs[0].fail(new Error('Down'));
    expect([lines()[1], lines()[3]]).toEqual([
      '└─ ✗ Load  failed with Error: Down',
      '└─ ✗ Load  failed with Error: Down (joined an earlier run)',
    ]);
  });

  it.each([
    [() => {}, 'its partial work undone'],
    [throwing(new Error('Stuck')), 'its undoPartial failed with Error: Stuck'],
  ])(
    'shows the steps of a macro function under it, and tells undoPartial from undo',
    async (undoPartial, verdict) => {
      const Reserve = command(
        'Reserve',
        async () => {},
        () => {},
      );
      const Charge = command('Charge', throwing(new Error('Lost')));
      Charge.prototype.undoPartial = undoPartial;
      const { events, lines, go } = tracing(
        transaction(macro((_, run) => run(Reserve).then(() => run(Charge)))),
      );
      go.dispatch();
      await settle();
      expect(lines().slice(2)).toEqual([
        '   └─ ✗ macro  failed at Charge',
        '      ├─ ↶ Reserve  succeeded, then undone',
        `      └─ ✗ Charge  failed with Error: Lost, then ${verdict}`,
      ]);
      expect(events.filter(({ type }) => type === 'undone').map(({ partial }) => partial)).toEqual([
        true,
        undefined,
      ]);
    },
  );
});

describe('toMermaid', () => {
  it('labels a join, a debounce and finishOnDestroy', () => {
    const { context, mapping } = tracing(gated().Command);
    mapping.withConcurrency('join', { key: () => 1, debounce: 300 }).finishOnDestroy();
    expect(toMermaid(context)).toContain('-->|"join per key, debounce 300 ms, finishes on destroy"|');
  });

  it('draws backpressure, and a macro function as a box that it does not call', () => {
    class Decide extends macro(throwing('called')) {}
    const { context } = tracing(pipeline(step(gated('Rows').Command).withBackpressure(16), Decide));
    expect(toMermaid(context)).toContain('macro4[["Decide (macro)"]]');
    expect(toMermaid(context)).toContain('command3 -->|"at most 16 ahead"| macro4');
  });
});
