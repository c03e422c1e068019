// The eleven promises of docs/durable.md, by number.
import { from, NEVER, retry } from 'rxjs';
import { lazy, NoResultError, parallel, pipeline, Signal, step } from 'rxlegs';
import { durable, ParkedError } from 'rxlegs/durable';
import { command, open, outcome, script } from './app.js';
import { sleep, until } from './scenario.js';

const BY_PAYLOAD = { id: (payload) => payload };
const CANCELLED = { error: 'NoResultError: shop gave no result: it was cancelled.' };

/** A workflow of the steps A, B and C, whose runs are named by their payload. */
export function shop(options = {}, methodsOfB?) {
  const steps = script();
  const Shop = durable('shop', pipeline(steps.step('A'), steps.step('B', methodsOfB), steps.step('C')), {
    ...BY_PAYLOAD,
    ...options,
  });
  return { ...steps, Shop };
}

/** Leaves a run stored with `entry` in flight, and its worker gone. */
async function leftAt(kit, { Shop, hold, reaches }, entry, options?) {
  const release = hold(entry);
  const first = await open(kit, [Shop], options);
  await first.runs.start(Shop, 'x');
  await reaches(entry);
  await first.context.destroy();
  release({ isDead: true });
}

/** Cancels a run while no worker has it, and lets the next one finish it. */
async function cancelAndResume(kit, Shop) {
  const starter = await open(kit, [Shop], { concurrency: 0 });
  await starter.runs.cancel(Shop, 'x');
  await starter.context.destroy();
  return open(kit, [Shop]);
}

export const promiseScenarios = {
  async '1: a run that was stored is finished by the next context'(kit) {
    const { Shop, log } = shop();
    const first = await open(kit, [Shop], { concurrency: 0 });
    kit.expect(await first.runs.start(Shop, 'x')).toBe('x');
    await first.crash();
    kit.expect(await (await open(kit, [Shop])).runs.result(Shop, 'x')).toBe('x');
    kit.expect(log).toEqual(['A x', 'B x', 'C x']);
  },

  async "1, 7: the next step waits until a step's outcome is stored, and errors$ hears why"(kit) {
    const { Shop, log, hold, reaches } = shop({}, []);
    const { context, storage, reported } = await open(kit, [Shop]);
    const release = hold('A x');
    const called = context.call(Shop, 'x');
    await reaches('A x');
    storage.failing.add('save');
    release();
    await sleep(200);
    kit.expect([await reported(), log]).toEqual([['Error: cannot save'], ['A x']]);
    storage.failing.clear();
    kit.expect([await called, log]).toEqual(['x', ['A x', 'B x', 'C x']]);
  },

  async '2: after a crash only the step in flight runs again, with the same key'(kit) {
    const { Shop, log, keys, hold, reaches } = shop();
    const release = hold('B x');
    const first = await open(kit, [Shop]);
    await first.runs.start(Shop, 'x');
    await reaches('B x');
    await first.crash();
    release({ isDead: true });

    const { runs, context } = await open(kit, [Shop]);
    kit.expect([await runs.result(Shop, 'x'), log]).toEqual(['x', ['A x', 'B x', 'B x', 'C x']]);
    kit.expect(keys['B x'][1]).toBe(keys['B x'][0]);
    await context.call(Shop, 'y');
    const all = Object.values(keys).flat();
    kit.expect([new Set(all).size, all.every((key) => /^[A-Za-z0-9-]+$/.test(key))]).toEqual([6, true]);
  },

  async '2, 3: a rollback goes on where it stopped'(kit) {
    const steps = shop();
    steps.fail('C x');
    await leftAt(kit, steps, 'undo A x');
    const { runs, reported, becomes } = await open(kit, [steps.Shop]);
    await becomes('x', 'failed');
    await reported();
    kit.expect(await outcome(runs.result('shop', 'x'))).toEqual({ error: 'Error: C x failed' });
    kit.expect(steps.log).toEqual(['A x', 'B x', 'C x', 'undo B x', 'undo A x', 'undo A x']);
  },

  ...Object.fromEntries(
    [
      ['gets undoPartial', ['undo', 'undoPartial'], ['undoPartial B x', 'undo A x']],
      ['is run again and undone, if it has only undo', ['undo'], ['B x', 'undo B x', 'undo A x']],
      ['is not run, if it has neither method', [], ['undo A x']],
    ].map(([title, methods, expected]) => [
      `3: in a rollback, a step that began and did not end ${title}`,
      async (kit) => {
        const steps = shop({}, methods);
        await leftAt(kit, steps, 'B x');
        const { runs } = await cancelAndResume(kit, steps.Shop);
        kit.expect(await outcome(runs.result('shop', 'x'))).toEqual(CANCELLED);
        kit.expect(steps.log).toEqual(['A x', 'B x', ...expected]);
      },
    ]),
  ),

  async '3: the run is parked if that step fails when it is run again'(kit) {
    const steps = shop();
    await leftAt(kit, steps, 'B x');
    steps.fail('B x');
    const { runs, reported } = await cancelAndResume(kit, steps.Shop);
    kit.expect((await reported())[0]).toMatch(/^ParkedError: .*B .*failed when it was run again/);
    const [{ status, error }] = await runs.list();
    kit.expect([status, error.cause.message]).toEqual(['parked', 'B x failed']);
  },

  async "4: a cancel or a sibling's failure lets the attempt of an Observable with undo end"(kit) {
    const { log, act, hold, fail, reaches, step } = script();
    const Slow = command('Slow', {
      execute: (x) => from(act(`Slow ${x}`)),
      undo: (x) => act(`undo Slow ${x}`),
    });
    const Shop = durable('shop', parallel(Slow, step('B', [])), BY_PAYLOAD);
    const { context, runs } = await open(kit, [Shop]);
    fail('B failed');
    for (const x of ['cancelled', 'failed']) {
      const [release, releaseB] = [hold(`Slow ${x}`), hold(`B ${x}`)];
      const called = outcome(context.call(Shop, x));
      await Promise.all([reaches(`Slow ${x}`), reaches(`B ${x}`)]);
      if (x === 'cancelled') await runs.cancel(Shop, x);
      else releaseB();
      await sleep(300);
      kit.expect(log.includes(`undo Slow ${x}`)).toBe(false);
      release();
      releaseB();
      kit.expect(await called).toEqual(x === 'failed' ? { error: 'Error: B failed failed' } : CANCELLED);
      kit.expect(log.at(-1)).toBe(`undo Slow ${x}`);
    }
  },

  async '4: a cancel cuts short a wait between attempts'(kit) {
    const steps = script();
    steps.fail('B x');
    const waitsForEver = step(steps.step('B')).withOperators(retry({ delay: () => NEVER }));
    const Shop = durable('shop', pipeline(steps.step('A'), waitsForEver), BY_PAYLOAD);
    const { context, runs } = await open(kit, [Shop]);
    const called = context.call(Shop, 'x').catch((error) => error instanceof NoResultError && error.reason);
    await steps.reaches('B x');
    await runs.cancel(Shop, 'x');
    kit.expect([await called, steps.log]).toEqual(['cancelled', ['A x', 'B x', 'undo A x']]);
  },

  async "5: a caller that leaves, and a 'switch', only stop waiting"(kit) {
    const { Shop, log } = shop();
    class Place extends Signal {}
    const { context, runs } = await open(kit, [Shop]);
    context.commands.map(Place).toCommand(Shop).withConcurrency('switch');
    context.execute(Shop, 'left').subscribe().unsubscribe();
    const switched = outcome(context.signal(Place).call('old'));
    await context.signal(Place).call('new');
    kit.expect((await switched).error).toMatch(/cancelled/);
    kit.expect([await runs.result(Shop, 'left'), await runs.result(Shop, 'old')]).toEqual(['left', 'old']);
    kit.expect(log.filter((entry) => entry.startsWith('undo'))).toEqual([]);
  },

  async '5, 6: destroy() records the step in flight, starts no other and rolls nothing back'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const first = await open(kit, [Shop], { stopTimeout: 30_000 });
    const release = hold('B x');
    const called = outcome(first.context.call(Shop, 'x'));
    const awaited = outcome(first.runs.result(Shop, 'x'));
    await reaches('B x');
    const destroyed = first.context.destroy();
    await sleep(50);
    kit.expect(first.context.state).toBe('destroying');
    release();
    await destroyed;
    kit.expect(log).toEqual(['A x', 'B x']);
    for (const each of [called, awaited]) kit.expect((await each).error).toMatch(/^NoResultError/);

    // With no recovery allowed, only a run that was handed over can go on.
    const { runs } = await open(kit, [Shop], { maxRecoveries: 0 });
    kit.expect([await runs.result(Shop, 'x'), log]).toEqual(['x', ['A x', 'B x', 'C x']]);
  },

  async '6: a first step that calls destroy() is the last to start'(kit) {
    const { log, step } = script();
    const Quit = command('Quit', { execute: (x) => (void first.context.destroy(), x) });
    const Shop = durable('shop', pipeline(Quit, step('B')), BY_PAYLOAD);
    const first = await open(kit, [Shop], { stopTimeout: 30_000 });
    await first.runs.start(Shop, 'x');
    await until(() => first.context.state === 'destroyed');
    kit.expect(log).toEqual([]);
    kit.expect([await (await open(kit, [Shop])).runs.result(Shop, 'x'), log]).toEqual(['x', ['B x']]);
  },

  async '6: destroy() stores the starts that were not awaited'(kit) {
    const { Shop, log } = shop({ key: () => 'one' });
    const first = await open(kit, [Shop], { concurrency: 0 });
    for (const x of ['x', 'y', 'z']) first.context.execute(Shop, x).subscribe({ error() {} });
    await first.context.destroy();
    await (await open(kit, [Shop])).runs.result(Shop, 'z');
    kit.expect(log.filter((entry) => entry.startsWith('C'))).toEqual(['C x', 'C y', 'C z']);
  },

  async 'together: 6: destroy() hands a run to a worker that is already there'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const first = await open(kit, [Shop], { stopTimeout: 30_000 });
    const release = hold('B x');
    await first.runs.start(Shop, 'x');
    await reaches('B x');
    const second = await open(kit, [Shop], { maxRecoveries: 0 });
    const result = second.runs.result(Shop, 'x');
    const destroyed = first.context.destroy();
    release();
    await destroyed;
    kit.expect([await result, log]).toEqual(['x', ['A x', 'B x', 'C x']]);
  },

  async '7: a failure of storage is never that of a step, even when the write was stored'(kit) {
    const { Shop, log, fail } = shop();
    const { context, runs, storage, reported } = await open(kit, [Shop]);
    for (const method of ['claim', 'end']) {
      storage.failing.add(method);
      const called = context.call(Shop, method);
      kit.expect(await reported()).toEqual([`Error: cannot ${method}`]);
      storage.failing.clear();
      kit.expect(await called).toBe(method);
    }
    storage.failing.add('after save').add('after end');
    fail('C x');
    await runs.start(Shop, 'x');
    kit
      .expect(await reported(3))
      .toEqual(['Error: no answer to save', 'Error: no answer to end', 'Error: C x failed']);
    kit.expect(log.slice(6)).toEqual(['A x', 'B x', 'C x', 'undo B x', 'undo A x']);
  },

  async '7: a start that cannot be stored rejects, holds up no other, and is reported if its caller has left'(
    kit,
  ) {
    const { Shop } = shop({ key: () => 'one' });
    const { context, runs, storage, reported } = await open(kit, [Shop]);
    storage.failing.add('add');
    for (const each of [runs.start(Shop, 'x'), context.call(Shop, 'y')].map(outcome))
      kit.expect(await each).toEqual({ error: 'Error: cannot add' });
    context.execute(Shop, 'z').subscribe().unsubscribe();
    kit.expect(await reported()).toEqual(['Error: cannot add']);
    storage.failing.clear();
    kit.expect(await context.call(Shop, 'x')).toBe('x');
  },

  async "7: result() outlasts a failure of storage, which it could not tell from the run's"(kit) {
    const { Shop } = shop();
    const { context, runs, storage, reported } = await open(kit, [Shop]);
    await context.call(Shop, 'x');
    storage.failing.add('get');
    const result = outcome(runs.result(Shop, 'x'));
    kit.expect(await Promise.race([reported(), result])).toEqual(['Error: cannot get']);
    storage.failing.clear();
    kit.expect(await result).toEqual({ value: 'x' });

    storage.failing.add('get');
    const abandoned = outcome(runs.result(Shop, 'x'));
    await reported();
    await context.destroy();
    kit.expect((await abandoned).error.split(':')[0]).toBe('NoResultError');
  },

  async '7: destroy() ends while storage keeps failing'(kit) {
    const { Shop } = shop();
    const { context, runs, storage, reported } = await open(kit, [Shop], { stopTimeout: 100 });
    storage.failing.add('save');
    await runs.start(Shop, 'x');
    await reported();
    await context.destroy();
    kit.expect(await (await open(kit, [Shop])).runs.result(Shop, 'x')).toBe('x');
  },

  ...Object.fromEntries(
    ['at its next record', 'when it is told'].map((when) => [
      `8: a worker that lost a run records nothing more, and stops ${when}`,
      async (kit) => {
        const { Shop, log, hold, reaches } = shop();
        const first = await open(kit, [Shop]);
        const release = hold('B x');
        await first.runs.start(Shop, 'x');
        await reaches('B x');
        const tell = await first.storage.freeze();
        if (when === 'when it is told') tell();
        release();
        await sleep(300);
        kit.expect((await first.runs.list())[0]).toMatchObject({ status: 'waiting', steps: 1 });
        await first.crash();
        kit.expect(log).toEqual(['A x', 'B x']);
        await (await open(kit, [Shop])).runs.result(Shop, 'x');
        kit.expect(log).toEqual(['A x', 'B x', 'B x', 'C x']);
      },
    ]),
  ),

  async '9: a failure goes to its callers, and to errors$ only when none waits'(kit) {
    const { Shop, fail } = shop();
    class Place extends Signal {}
    const { context, runs, reported } = await open(kit, [Shop]);
    context.commands.map(Place).toCommand(Shop);
    for (const x of ['called', 'started', 'dispatched']) fail(`B ${x}`, new RangeError(x));
    const callers = [context.call(Shop, 'called'), context.call(Shop, 'called')].map(outcome);
    kit
      .expect(await Promise.all(callers))
      .toEqual([{ error: 'RangeError: called' }, { error: 'RangeError: called' }]);
    await runs.start(Shop, 'started');
    kit.expect(await reported()).toEqual(['RangeError: started']);
    context.signal(Place).dispatch('dispatched');
    await context.idle();
    kit.expect(await reported()).toEqual(['RangeError: dispatched']);
    kit.expect(await outcome(runs.result(Shop, 'started'))).toEqual({ error: 'RangeError: started' });
  },

  async "together: 9: a caller elsewhere gets the failure, and so does the worker's errors$"(kit) {
    const { Shop, fail } = shop();
    const [starter, worker] = [await open(kit, [Shop], { concurrency: 0 }), await open(kit, [Shop])];
    fail('B x');
    kit.expect(await starter.context.call(Shop, 'y')).toBe('y');
    kit.expect(await outcome(starter.context.call(Shop, 'x'))).toEqual({ error: 'Error: B x failed' });
    kit.expect(await worker.reported()).toEqual(['Error: B x failed']);
  },

  async 'together: a cancel and an ending get through when their notices were lost'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const [starter, worker] = [await open(kit, [Shop], { concurrency: 0 }), await open(kit, [Shop])];
    const release = hold('B x');
    const called = outcome(starter.context.call(Shop, 'x'));
    await reaches('B x');
    const [wakeStarter, wakeWorker] = [starter.storage.deafen(), worker.storage.deafen()];
    await starter.runs.cancel(Shop, 'x');
    wakeWorker();
    await sleep(500);
    release();
    await starter.becomes('x', 'cancelled');
    starter.storage.failing.add('after get');
    wakeStarter();
    kit.expect([await called, log]).toEqual([CANCELLED, ['A x', 'B x', 'undo B x', 'undo A x']]);
    kit.expect(await starter.reported()).toEqual(['Error: no answer to get']);
  },

  async '10: an undo that keeps failing parks the run with its key, and retry repeats only that'(kit) {
    const { Shop, log, fail } = shop({ key: () => 'one' });
    const { context, runs, reported, statusOf } = await open(kit, [Shop], { undoAttempts: 2 });
    fail('C x');
    const mend = fail('undo B x');
    const called = context.call(Shop, 'x').catch((error) => error);
    const next = context.call(Shop, 'y');
    const error = await called;
    kit.expect([error instanceof ParkedError, error.workflow, error.id]).toEqual([true, 'shop', 'x']);
    kit.expect(error.cause.message).toMatch(/undo B x failed/);
    kit.expect(await reported()).toEqual([`ParkedError: ${error.message}`]);
    kit.expect(log.splice(0)).toEqual(['A x', 'B x', 'C x', 'undo B x', 'undo B x', 'undo A x']);
    kit.expect(await outcome(runs.result(Shop, 'x'))).toEqual({ error: `ParkedError: ${error.message}` });
    kit.expect([await statusOf('x'), await statusOf('y')]).toEqual(['parked', 'waiting']);

    mend();
    await runs.retry(Shop, 'x');
    await next;
    kit.expect(log).toEqual(['undo B x', 'A y', 'B y', 'C y']);
    kit.expect(await reported()).toEqual(['Error: C x failed']);
  },

  async '10: a journal that does not fit the code parks the run, until the old code is back'(kit) {
    const steps = shop();
    await leftAt(kit, steps, 'C x');
    const Changed = durable('shop', pipeline(steps.step('A'), steps.step('New'), steps.step('C')));
    const second = await open(kit, [Changed]);
    kit.expect((await second.reported())[0]).toMatch(/^ParkedError: .*New/);
    await second.context.destroy();

    const { runs } = await open(kit, [steps.Shop]);
    await runs.retry('shop', 'x');
    kit.expect([await runs.result('shop', 'x'), steps.log]).toEqual(['x', ['A x', 'B x', 'C x', 'C x']]);
  },

  async '10: discard ends a parked run as failed, undoes nothing more and frees its key'(kit) {
    const { Shop, log, fail } = shop({ key: () => 'one' });
    const { context, runs, reported, statusOf } = await open(kit, [Shop], { undoAttempts: 1 });
    fail('B x');
    fail('undo A x');
    await runs.start(Shop, 'x');
    const next = context.call(Shop, 'y');
    await reported();
    await runs.discard(Shop, 'x');
    kit.expect([await next, await statusOf('x')]).toEqual(['y', 'failed']);
    kit.expect((await outcome(runs.result(Shop, 'x'))).error).toMatch(/^(?!ParkedError).*undo A x failed/);
    kit.expect(log).toEqual(['A x', 'B x', 'undo A x', 'A y', 'B y', 'C y']);
  },

  async '10: a run that keeps killing its worker is parked, and its neighbour is not'(kit) {
    const { Shop, log, hold, reaches } = shop();
    const releases = [hold('B killer'), hold('B neighbour')];
    const options = { maxRecoveries: 2 };
    let app = await open(kit, [Shop], options);
    for (const x of ['killer', 'neighbour']) await app.runs.start(Shop, x);
    for (const life of [1, 2]) {
      await Promise.all([reaches('B killer', life), reaches('B neighbour', life)]);
      await app.crash();
      app = await open(kit, [Shop], options);
    }
    // From the second recovery they take turns, so this death is the killer's alone.
    await reaches('B killer', 3);
    await app.becomes('neighbour', 'running');
    await sleep(200);
    kit.expect(log.filter((entry) => entry === 'B neighbour').length).toBe(2);
    await app.crash();
    for (const release of releases) release({ isDead: true });

    const { runs, reported } = await open(kit, [Shop], options);
    kit.expect(await runs.result(Shop, 'neighbour')).toBe('neighbour');
    kit.expect((await reported())[0]).toMatch(/^ParkedError: The run 'killer' .* died 3 times in a row/);
    await runs.retry(Shop, 'killer');
    kit.expect(await runs.result(Shop, 'killer')).toBe('killer');
  },

  async '10: progress between deaths keeps a run from being parked'(kit) {
    const { Shop, hold, reaches } = shop();
    const releases = { 'A x': hold('A x'), 'B x': hold('B x') };
    let app = await open(kit, [Shop]);
    await app.runs.start(Shop, 'x');
    for (const [entry, release] of Object.entries(releases)) {
      await reaches(entry);
      await app.crash();
      release({ isDead: true });
      app = await open(kit, [Shop], { maxRecoveries: 1 });
    }
    kit.expect(await app.runs.result(Shop, 'x')).toBe('x');
  },

  async '10: a lazy load that fails is tried again'(kit) {
    const steps = script();
    let loads = 0;
    const load = () =>
      loads++ === 0 ? Promise.reject(new Error('offline')) : Promise.resolve(steps.step('A'));
    const Shop = durable('shop', lazy(load), BY_PAYLOAD);
    const { context, crash } = await open(kit, [Shop]);
    kit.expect([await context.call(Shop, 'x'), loads]).toEqual(['x', 2]);
    await crash();
  },

  async '11: a run waits for a worker that lists its name and version'(kit) {
    const { Shop, log } = shop();
    const next = shop({ version: 2 });
    const first = await open(kit, [Shop], { concurrency: 0 });
    await first.runs.start(Shop, 'x');
    await first.context.destroy();

    const second = await open(kit, [next.Shop]);
    await second.context.call(next.Shop, 'y');
    kit.expect([await second.statusOf('x'), log]).toEqual(['waiting', []]);
    await second.context.destroy();

    const { runs } = await open(kit, [Shop, next.Shop]);
    await runs.result('shop', await runs.start('shop', 'z'));
    await until(() => log.length === 3);
    kit.expect(log).toEqual(['A x', 'B x', 'C x']);
    kit
      .expect((await runs.list()).map(({ id, version }) => `${id} ${version}`))
      .toEqual(['x 1', 'y 2', 'z 2']);
  },
};
