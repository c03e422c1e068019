import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { config, Observable, retry } from 'rxjs';
import { Context, parallel, pipeline, sequence, Signal, step, transaction } from 'rxlegs';
import { formatTrace, trace } from 'rxlegs/inspect';
import { command, record } from './support.js';

const ENDINGS = ['succeeded', 'failed', 'cancelled', 'denied', 'dropped'];
const SIGNALS = [0, 1, 2].map(
  (index) =>
    class extends Signal<number> {
      static label = `S${index}`;
    },
);
const settings = { seed: 8, numRuns: Number(process.env.RUNS ?? 150) };

const signal = fc.nat(SIGNALS.length - 1);
const work = fc.constantFrom('value', 'throw', 'promise', 'stream', 'value then stream');
const wrapping = {
  guarded: fc.constantFrom(false, false, true),
  retried: fc.constantFrom(false, false, true),
};
const { plan } = fc.letrec((tie) => ({
  plan: fc.oneof({ maxDepth: 3 }, tie('leaf'), tie('macro'), tie('macro')),
  leaf: fc.record({ work, undo: fc.option(work), dispatches: fc.option(signal, { freq: 2 }), ...wrapping }),
  macro: fc.record({
    kind: fc.constantFrom(sequence, parallel, pipeline),
    isTransaction: fc.boolean(),
    steps: fc.array(tie('plan'), { maxLength: 3, minLength: 1 }),
    ...wrapping,
  }),
}));
const mapping = fc.record({
  signal,
  plan,
  inChild: fc.boolean(),
  once: fc.constantFrom(false, false, false, true),
  strategy: fc.constantFrom('merge', 'concat', 'switch', 'exhaust', 'latest'),
  cancelOn: fc.option(signal, { freq: 2 }),
});
const action = fc.oneof(
  { weight: 6, arbitrary: fc.record({ do: fc.constantFrom('dispatch', 'request'), signal }) },
  {
    weight: 8,
    arbitrary: fc.record({ do: fc.constantFrom('pass', 'pass', 'fail', 'leave'), which: fc.nat(5) }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('destroy child') }) },
);
const script = fc.record({
  mappings: fc.array(mapping, { minLength: 2, maxLength: 4 }),
  actions: fc.array(action, { minLength: 4, maxLength: 16, size: 'max' }),
});

/** An app made from a script. `log` is all that it can see of itself without a trace. */
class World {
  root = new Context();
  child = new Context({ parent: this.root });
  log = [];
  /** How often the body of a command that is not retried, and any undo, was called, by name. */
  calls = { execute: [], undo: [] };
  retried = new Set();
  #gates = [];
  #requests = [];
  #payloads = 0;
  #names = 0;
  #fuel = 12;

  constructor(mappings) {
    this.root.errors$.subscribe(({ error, source }) => this.log.push(`error ${source} ${error}`));
    for (const type of SIGNALS) {
      this.root.signal(type).subscribe((payload) => this.log.push(`heard ${type.label} ${payload}`));
      this.root.signal(type).busy$.subscribe((busy) => this.log.push(`busy ${type.label} ${busy}`));
    }
    for (const { signal, plan, inChild, once, strategy, cancelOn } of mappings) {
      const made = (inChild ? this.child : this.root).commands
        .map(SIGNALS[signal])
        .toCommand(this.#build(plan));
      this.#wrap(made, plan).withConcurrency(strategy);
      if (once) made.once();
      if (cancelOn !== null) made.cancelOn(SIGNALS[cancelOn]);
    }
  }

  act({ do: verb, signal, which }) {
    const { log } = this;
    if (verb === 'destroy child') void this.child.destroy();
    else if (verb === 'leave') this.#requests[which]?.unsubscribe();
    else if (signal === undefined) this.#gates.splice(which % this.#gates.length, 1)[0]?.(verb === 'pass');
    else if (verb === 'dispatch') this.root.signal(SIGNALS[signal]).dispatch(++this.#payloads);
    else {
      const request = this.root.signal(SIGNALS[signal]).request(++this.#payloads);
      this.#requests.push(
        request.subscribe({
          next: (value) => log.push(`result ${value}`),
          error: (error) => log.push(`refused ${error}`),
          complete: () => log.push('done'),
        }),
      );
    }
  }

  async play(actions, before = (_index) => {}) {
    for (const [index, action] of actions.entries()) {
      before(index);
      this.act(action);
      await microtasks();
    }
    const destroyed = this.root.destroy();
    do {
      this.#gates.shift()?.(true);
      await microtasks();
    } while (this.#gates.length > 0);
    await destroyed;
    return this;
  }

  #build(plan) {
    if (plan.kind) {
      const macro = plan.kind(...plan.steps.map((each) => this.#wrap(step(this.#build(each)), each)));
      return plan.isTransaction ? transaction(macro) : macro;
    }
    const name = `C${++this.#names}`;
    if (plan.retried) this.retried.add(name);
    const body = (method, work) => (payload) => {
      this.calls[method].push(name);
      this.log.push(`${method} ${name} ${payload}`);
      if (plan.dispatches !== null && this.#fuel-- > 0) this.act({ do: 'dispatch', signal: plan.dispatches });
      return this.#work(work, name);
    };
    return command(name, body('execute', plan.work), plan.undo && body('undo', plan.undo));
  }

  #wrap(target, { guarded, retried }) {
    let asked = 0;
    const withGuard = guarded ? target.withGuards(() => asked++ % 2 === 1) : target;
    return retried ? withGuard.withOperators(retry(1)) : withGuard;
  }

  #work(work, name) {
    if (work === 'value') return name;
    if (work === 'throw') throw new Error(name);
    if (work === 'promise')
      return new Promise((resolve, reject) =>
        this.#gates.push((ok) => (ok ? resolve(name) : reject(new Error(name)))),
      );
    return new Observable((subscriber) => {
      this.#gates.push((ok) => (ok ? subscriber.complete() : subscriber.error(new Error(name))));
      if (work !== 'stream') subscriber.next(name);
      return () => this.log.push(`teardown ${name}`);
    });
  }
}

const microtasks = () => new Promise(setImmediate);

function expectWellFormed(events) {
  const lives = new Map();
  for (const event of events) {
    // A cause that came earlier and never changes makes a tree.
    if (!lives.has(event.id)) lives.set(event.id, { types: [], ...event, parent: lives.get(event.cause) });
    const life = lives.get(event.id);
    expect([event.name, event.cause]).toEqual([life.name, life.parent?.id]);
    life.types.push(event.type);
  }
  const order = new RegExp(
    '^(dispatched|(queued )?(denied|dropped|cancelled|failed|started (succeeded|failed|cancelled)( undone)*))$',
  );
  expect([...lives.values()].map(({ types }) => types.join(' ')).filter((life) => !order.test(life))).toEqual(
    [],
  );
  const times = events.map(({ time }) => time);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(formatTrace(events).split('\n').filter(Boolean)).toHaveLength(lives.size);
}

const names = (events, type) => events.filter((event) => event.type === type).map(({ name }) => name);

describe('a trace of any app', () => {
  it('has one ending for each run, causes that form a tree, and all that the app did', async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(script, async ({ mappings, actions }) => {
        const world = new World(mappings);
        const [events, inChild] = [record(world.root), record(world.child)];
        const { calls, retried, log } = await world.play(actions);
        expectWellFormed(events);
        expectWellFormed(inChild);

        const isPlain = (name) => /^C\d/.test(name) && !retried.has(name);
        expect(names(events, 'started').filter(isPlain)).toEqual(calls.execute.filter(isPlain));
        expect(names(events, 'undone').sort()).toEqual(calls.undo.sort());
        const heard = log.filter((line) => line.startsWith('heard'));
        const dispatches = events.filter(({ type }) => type === 'dispatched');
        expect(dispatches.map(({ name, payload }) => `heard ${name} ${payload}`)).toEqual(
          expect.arrayContaining(heard),
        );
        for (const { type } of events) seen.add(type);
      }),
      settings,
    );
    expect(seen).toEqual(new Set([...ENDINGS, 'dispatched', 'queued', 'started', 'undone']));
  });

  it('changes no outcome or order, whenever it starts and stops, and even if its subscriber throws', async () => {
    config.onUnhandledError = () => {};
    await fc.assert(
      fc.asyncProperty(script, fc.nat(4), fc.nat(16), async ({ mappings, actions }, from, to) => {
        const [plain, traced] = [new World(mappings), new World(mappings)];
        let events, throwing;
        await plain.play(actions);
        await traced.play(actions, (index) => {
          if (index === 0 && to % 2) throwing = trace(traced.root).subscribe(() => JSON.parse('throws'));
          if (index === to) throwing?.unsubscribe();
          if (index === from) events = record(traced.root);
        });
        expect(traced.log).toEqual(plain.log);
        expectWellFormed(events ?? []);
      }),
      settings,
    );
    // RxJS reports on a timer, so this one fires after the last report.
    await new Promise((resolve) => setTimeout(resolve));
    config.onUnhandledError = null;
  });

  it('stays well formed, and the same for all, when a subscriber dispatches, cancels or destroys', async () => {
    const reactions = fc.array(fc.option(action, { freq: 2 }), { maxLength: 40, size: 'max' });
    await fc.assert(
      fc.asyncProperty(script, reactions, async ({ mappings, actions }, reactions) => {
        const world = new World(mappings);
        const first = record(world.root);
        trace(world.root).subscribe(() => reactions[first.length] && world.act(reactions[first.length]));
        const last = record(world.root);
        await world.play(actions);
        expectWellFormed(first);
        expect(last).toEqual(first);
      }),
      settings,
    );
  });
});
