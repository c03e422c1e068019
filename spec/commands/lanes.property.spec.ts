import { afterEach, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import { AsyncLocalStorage } from 'node:async_hooks';
import { finalize, Subject, tap } from 'rxjs';
import { Context, Signal } from 'rxlegs';
import { command, gated, setUp, watch } from '../support/commands.js';
import { isLive, LaneModel } from './support/lane-model.js';

const oneIn = (count) => fc.nat(count - 1).map((n) => n === 1);
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name)));

const mappings = fc.array(
  fc.record({
    strategy: fc.constantFrom('merge', 'concat', 'switch', 'exhaust', 'latest', 'join'),
    limit: fc.constantFrom(1, 2, Infinity),
    shared: fc.boolean(),
    maxQueued: fc.constantFrom(2, 1000),
    debounce: oneIn(4),
    once: oneIn(8),
    inChild: oneIn(4),
  }),
  { minLength: 1, maxLength: 3 },
);

const actions = fc.array(
  fc.record({
    type: weighted({
      send: 16,
      finish: 5,
      fail: 2,
      leave: 4,
      yes: 5,
      no: 1,
      tick: 4,
      cancelOn: 1,
      cancel: 1,
    }),
    pick: fc.nat(20),
    key: fc.nat(1),
    kind: weighted({ slow: 3, asks: 2, instant: 1, denied: 1 }),
  }),
  { minLength: 20, maxLength: 60 },
);

const user = new AsyncLocalStorage();

/** The real thing. All code that it is given for a run checks that it sees that run's caller. */
function wire(mappings, intercepts) {
  const { context, failures } = setUp();
  const app = {
    context,
    failures,
    child: new Context({ parent: context }),
    slow: gated(),
    started: [],
    strangers: [],
  };
  const check = (run, where) => () =>
    user.getStore() === run.id || app.strangers.push(`${where} of ${run.id}`);
  const checked = (run, where) => (source) =>
    source.pipe(tap({ next: check(run, where), error: check(run, where), complete: check(run, where) }));
  const Work = command('Work', (run) => {
    check(run, 'command')();
    app.started.push(run);
    if (run.kind === 'instant') return 'x';
    return new app.slow.Command().execute(run).pipe(finalize(() => run.isOver || check(run, 'teardown')()));
  });
  if (intercepts)
    context.commands.intercept(({ payload }, next) => next().pipe(checked(payload, 'interceptor')));
  app.mappings = mappings.map((given, index) => {
    const { strategy, shared, maxQueued, debounce, once, inChild } = given;
    const limit = { merge: given.limit, join: Infinity }[strategy] ?? 1;
    const [signal, stop, lane] = [new Signal(), new Subject(), shared ? 'shared' : undefined];
    (inChild ? app.child : context).commands
      .map(signal)
      .toCommand(Work)
      .withGuards((run) => (run.kind === 'asks' ? run.answer : run.kind !== 'denied'))
      .withGuards((run) => check(run, 'guard')())
      .withHooks((run) => check(run, 'hook')())
      .withConcurrency(strategy, {
        limit,
        maxQueued,
        lane,
        key: ({ key }) => key,
        debounce: debounce ? 10 : undefined,
      })
      .once(once)
      .cancelOn(stop);
    const [busy, pending] = [watch(signal.busy$), watch(signal.pending$)];
    return { ...given, limit, signal, stop, busy, pending, lane: `${inChild} ${lane ?? index}` };
  });
  app.request = (run) =>
    user.run(run.id, () => watch(run.mapping.signal.request(run).pipe(checked(run, 'caller'))));
  return app;
}

function act({ type, pick, key, kind }, app, model) {
  const choose = (list) => list[pick % list.length];
  const mapping = choose(app.mappings);
  const ofMapping = model.runs.filter((run) => run.mapping === mapping);
  const [gate, live] = [choose(app.slow.runs.filter(({ open }) => open)), choose(model.runs.filter(isLive))];
  const asked = choose(model.runs.filter(({ answer }) => answer.observed));
  if (type === 'send') {
    // Which of two lanes is first to spend a once mapping is left open.
    if (mapping.once) key = 0;
    const run = {
      id: model.runs.length,
      mapping,
      key,
      kind,
      lane: `${mapping.lane} ${key}`,
      answer: new Subject(),
    };
    model.send(run);
    run.seen = app.request(run);
  } else if (type === 'tick') {
    model.tick();
    jest.advanceTimersByTime(10);
  } else if (type === 'cancelOn') {
    model.end(ofMapping, 'cancelled');
    mapping.stop.next();
  } else if (type === 'cancel') {
    const where = ({ id }) => id % 2 === key;
    model.end(ofMapping.filter(where), 'cancelled');
    mapping.signal.cancel(where);
  } else if (type === 'leave' && live) {
    model.leave(live);
    live.seen.leave();
  } else if ((type === 'yes' || type === 'no') && asked) {
    model.answer(asked, type === 'yes');
    asked.answer.next(type === 'yes');
  } else if ((type === 'finish' || type === 'fail') && gate) {
    gate.payload.isOver = true;
    model.end([gate.payload], type === 'finish' ? 'complete' : 'failed');
    gate[type]('x');
  }
}

function destroy(context, app, model) {
  for (const mapping of app.mappings) mapping.isGone ||= mapping.inChild || context === app.context;
  model.end(
    model.runs.filter(({ mapping }) => mapping.inChild || context === app.context),
    'cancelled',
  );
  void context.destroy();
}

function compare(app, model) {
  const ids = (runs) => runs.map(({ id }) => id).join();
  const byLane = (runs) => ids(runs.toSorted((a, b) => a.lane.localeCompare(b.lane)));
  const where = (...states) => model.runs.filter(({ state }) => states.includes(state));
  const pendingOf = (mapping) => model.runs.filter((run) => run.mapping === mapping && isLive(run));
  const told = (run) => (run.hasLeft || isLive(run) ? 'open' : run.state);
  const actual = {
    callers: model.runs.map(({ seen }) => `${seen.status} ${seen.values}`).join(),
    started: byLane(app.started),
    active: ids(app.slow.active().sort((a, b) => a.id - b.id)),
    asked: ids(model.runs.filter(({ answer }) => answer.observed)),
    timers: jest.getTimerCount(),
    pending: app.mappings
      .map(({ busy, pending }) => `${busy.values.at(-1)} ${ids(pending.values.at(-1))}`)
      .join(),
    unexpected: [...app.strangers, ...app.failures],
  };
  expect(actual).toEqual({
    callers: model.runs.map((run) => `${told(run)} ${told(run) === 'complete' ? 'x' : ''}`).join(),
    started: byLane(model.started),
    active: ids(where('active')),
    asked: ids(where('asking', 'approving')),
    timers: where('debouncing').length,
    pending: app.mappings
      .map(pendingOf)
      .map((runs) => `${runs.length > 0} ${ids(runs)}`)
      .join(),
    unexpected: [],
  });
}

afterEach(() => void jest.useRealTimers());

it('every strategy agrees with a simple model under random dispatches, answers, endings and cancellations', () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
  const states = new Set();
  const property = fc.property(
    mappings,
    actions,
    fc.boolean(),
    fc.nat(80),
    (mappings, actions, intercepts, childEnd) => {
      jest.clearAllTimers();
      const [app, model] = [wire(mappings, intercepts), new LaneModel()];
      user.run('stranger', () => {
        for (const [turn, action] of actions.entries()) {
          if (turn === childEnd) destroy(app.child, app, model);
          act(action, app, model);
          compare(app, model);
          for (const { state, hasLeft } of model.runs)
            states.add(state === 'active' && hasLeft ? 'left' : state);
        }
        destroy(app.context, app, model);
        compare(app, model);
      });
      expect(app.context.state).toBe('destroyed');
    },
  );
  fc.assert(property, { seed: 20261221, numRuns: 450 });
  expect([...states].sort().join(' ')).toBe(
    'active approving asking cancelled complete debouncing denied dropped failed joined left unmapped waiting',
  );
});
