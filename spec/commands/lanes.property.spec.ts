import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { Signal } from 'rxlegs';
import { command, gated, setUp, watch } from '../support/commands.js';

const mappings = fc.array(
  fc.record({
    strategy: fc.constantFrom('merge', 'concat', 'switch', 'exhaust', 'latest'),
    limit: fc.constantFrom(1, 2, Infinity),
    shared: fc.boolean(),
    maxQueued: fc.constantFrom(2, 1000),
  }),
  { minLength: 1, maxLength: 3 },
);

const actions = fc.array(
  fc.record({
    type: fc.constantFrom('send', 'send', 'send', 'send', 'finish', 'finish', 'fail', 'leave', 'cancelOn'),
    pick: fc.nat(20),
    key: fc.nat(1),
    kind: fc.constantFrom('slow', 'slow', 'slow', 'instant', 'denied'),
  }),
  { minLength: 10, maxLength: 60 },
);

/** The rules of lanes, as plainly as they can be put. */
class Model {
  runs = [];
  started = [];

  inLane(lane, ...states) {
    return this.runs.filter((run) => run.lane === lane && states.includes(run.state));
  }

  send(run) {
    const { strategy, limit, maxQueued } = run.mapping;
    const [active, waiting] = [this.inLane(run.lane, 'active'), this.inLane(run.lane, 'waiting')];
    const blocked = waiting.length > 0 || active.length >= limit;
    const replaced = strategy === 'latest' && waiting.find(({ mapping }) => mapping === run.mapping);
    run.state = 'waiting';
    if (strategy === 'switch' && run.kind === 'denied') run.state = 'denied';
    else if (strategy === 'switch') for (const other of [...active, ...waiting]) other.state = 'cancelled';
    else if (strategy === 'exhaust' && blocked) run.state = 'dropped';
    else if (replaced) replaced.state = 'dropped';
    else if (blocked && waiting.length >= maxQueued) run.state = 'failed';
    this.runs.push(run);
    this.advance(run.lane);
  }

  end(run, state) {
    if (run.state !== 'active' && run.state !== 'waiting') return;
    run.state = state;
    this.advance(run.lane);
  }

  advance(lane) {
    for (const head of this.inLane(lane, 'waiting')) {
      if (this.inLane(lane, 'active').length >= head.mapping.limit) return;
      head.state = { slow: 'active', instant: 'complete', denied: 'denied' }[head.kind];
      if (head.kind !== 'denied') this.started.push(head.id);
    }
  }
}

it('every strategy agrees with a simple model under random dispatches, endings and cancellations', () => {
  const property = fc.property(mappings, actions, (mappings, actions) => {
    const { context, commands, failures } = setUp();
    const [model, slow, started, seen] = [new Model(), gated(), [], []];
    const Work = command('Work', (run) => {
      started.push(run.id);
      return run.kind === 'slow' ? new slow.Command().execute(run) : 'done';
    });
    const wired = mappings.map(({ strategy, limit, shared, maxQueued }, index) => {
      const mapping = { strategy, maxQueued, limit: strategy === 'merge' ? limit : 1 };
      const [signal, stop] = [new Signal(), new Subject()];
      const lane = shared ? 'shared' : undefined;
      commands
        .map(signal)
        .toCommand(Work)
        .withGuards(({ kind }) => kind !== 'denied')
        .withConcurrency(strategy, { limit: mapping.limit, maxQueued, lane, key: ({ key }) => key })
        .cancelOn(stop);
      return Object.assign(mapping, { signal, stop, lane: lane ?? index, busy: watch(signal.busy$) });
    });

    for (const { type, pick, key, kind } of actions) {
      const mapping = wired[pick % wired.length];
      const open = slow.runs.filter((gate) => gate.open);
      const gate = open[pick % open.length];
      const anyRun = model.runs[pick % model.runs.length];
      if (type === 'send') {
        const run = { id: seen.length, mapping, key, kind, lane: `${mapping.lane} ${key}` };
        model.send(run);
        seen.push(watch(mapping.signal.request(run)));
      } else if (type === 'cancelOn') {
        for (const run of model.runs.toReversed()) if (run.mapping === mapping) model.end(run, 'cancelled');
        mapping.stop.next();
      } else if (type === 'leave' && anyRun) {
        model.end(anyRun, 'left');
        seen[anyRun.id].leave();
      } else if (gate) {
        model.end(gate.payload, type === 'finish' ? 'complete' : 'failed');
        gate[type]('x');
      }

      const visible = ({ state }) => (['active', 'waiting', 'left'].includes(state) ? 'open' : state);
      expect(seen.map(({ status }) => status)).toEqual(model.runs.map(visible));
      expect(started).toEqual(model.started);
      const ids = (runs) => runs.map(({ id }) => id).sort();
      expect(ids(slow.active())).toEqual(ids(model.runs.filter(({ state }) => state === 'active')));
      for (const each of wired) {
        const isBusy = model.runs.some(
          (run) => run.mapping === each && ['active', 'waiting'].includes(run.state),
        );
        expect(each.busy.values.at(-1)).toBe(isBusy);
      }
    }
    void context.destroy();
    expect([context.state, slow.active(), started, failures]).toEqual(['destroyed', [], model.started, []]);
  });
  fc.assert(property, { seed: 20261221, numRuns: 400 });
});
