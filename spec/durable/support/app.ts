// What the workflow scenarios are made of. It runs in a page too.
import { Context, labelAll } from 'rxlegs';
import { durability, DurableRuns } from 'rxlegs/durable';
import { until } from './scenario.js';

/** A labelled command class. */
export function command(label, methods) {
  const type = class {};
  Object.assign(type.prototype, methods);
  labelAll({ [label]: type });
  return type;
}

/** Steps that write what they do to `log`, and that a scenario can hold up or fail by that same text. */
export function script() {
  const log = [];
  const keys = {};
  const holds = new Map();
  const failures = new Map();

  async function act(entry) {
    log.push(entry);
    await holds.get(entry);
    if (failures.has(entry)) throw failures.get(entry);
  }

  return {
    log,
    /** The idempotency keys that each entry was executed with. */
    keys,
    act,
    /** Logs `A x` for the payload `x`, and gives the payload. `methods` may have `undo` and `undoPartial`. */
    step: (name, methods = ['undo']) =>
      command(name, {
        async execute(payload, run) {
          (keys[`${name} ${payload}`] ??= []).push(run.idempotencyKey);
          await act(`${name} ${payload}`);
          return payload;
        },
        ...Object.fromEntries(
          methods.map((method) => [method, (payload) => act(`${method} ${name} ${payload}`)]),
        ),
      }),
    /** Returns what lets the entry go on. With `isDead`, those that wait already never do. */
    hold(entry) {
      let release;
      holds.set(entry, new Promise((resolve) => (release = resolve)));
      return ({ isDead = false } = {}) => {
        holds.delete(entry);
        if (!isDead) release();
      };
    },
    /** Returns what mends it. */
    fail(entry, error = new Error(`${entry} failed`)) {
      failures.set(entry, error);
      return () => failures.delete(entry);
    },
    reaches: (entry, times = 1) => until(() => log.filter((each) => each === entry).length >= times),
  };
}

/** A context on the scenario's engine, which is destroyed at the end. An error that it leaves in `errors` fails the scenario. */
export function create({ engine, atEnd, expect }, workflows, options = {}) {
  const storage = unreliable(engine);
  const context = new Context().install(
    durability(storage.engine, { workflows, stopTimeout: 0, ...options }),
  );
  const errors = [];
  context.errors$.subscribe(({ error }) => errors.push(`${error.name}: ${error.message}`));
  atEnd(async () => {
    await context.destroy();
    expect(errors).toEqual([]);
  });
  const runs = context.injector.get(DurableRuns);
  const statusOf = async (id) => (await runs.list({ id }))[0]?.status;
  return {
    context,
    runs,
    storage,
    statusOf,
    becomes: (id, status) => until(async () => (await statusOf(id)) === status),
    /** Takes what `errors$` has heard, once that is so much. */
    async reported(count = 1) {
      await until(() => errors.length >= count);
      return errors.splice(0);
    },
    /** As when the process dies: nothing is handed over. */
    async crash() {
      await storage.die();
      await context.destroy();
      errors.length = 0;
    },
  };
}

export async function open(kit, workflows, options?) {
  const app = create(kit, workflows, options);
  await app.context.initialize();
  return app;
}

/** What a promise comes to, as plain data. */
export const outcome = (promise) =>
  promise.then(
    (value) => ({ value }),
    (error) => ({ error: `${error.name}: ${error.message}` }),
  );

/** The engine, with faults to order. `failing` holds method names, and with `after ` the call is stored first. */
function unreliable(engine) {
  const failing = new Set();
  let connection, listener, closing;
  let isDeaf = false;
  const held = [];

  const guard = (target, methods, wrap = (_method, result) => result) =>
    Object.fromEntries(
      methods.map((method) => [
        method,
        async (...args) => {
          if (failing.has(method)) throw new Error(`cannot ${method}`);
          const result = await target[method](...args);
          if (failing.delete(`after ${method}`)) throw new Error(`no answer to ${method}`);
          return wrap(method, result);
        },
      ]),
    );
  const guardClaim = (claim) => {
    const { run, records, isTakeover } = claim;
    const guarded = { run, records, isTakeover, ...guard(claim, ['save', 'end', 'release']) };
    held.push({ claim, guarded });
    return guarded;
  };

  return {
    failing,
    die: () => (closing ??= connection.close()),
    /** Gives up the claims behind the worker's back, as when it freezes. Returns what tells it. */
    async freeze() {
      failing.add('claim');
      isDeaf = true;
      for (const { claim } of held) await claim.release();
      return () => held.forEach(({ guarded }) => listener.lost(guarded));
    },
    /** Loses every notice. Returns what says that some were lost. */
    deafen() {
      isDeaf = true;
      return () => listener.changed();
    },
    engine: {
      name: engine.name,
      async open(given) {
        if (failing.has('open')) throw new Error('cannot open');
        listener = given;
        connection = await engine.open({
          changed: (change) => isDeaf || given.changed(change),
          claimable: () => isDeaf || given.claimable(),
          lost: (claim) => given.lost(held.find((each) => each.claim === claim)?.guarded),
          failed: (error) => given.failed(error),
        });
        const methods = ['add', 'get', 'list', 'claim', 'cancel', 'retry', 'discard', 'removeFinished'];
        return {
          ...guard(connection, methods, (method, result) =>
            method === 'claim' ? result.map(guardClaim) : result,
          ),
          close: () => (closing ??= connection.close()),
        };
      },
    },
  };
}
