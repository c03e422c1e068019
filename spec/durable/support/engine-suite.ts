// What src/durable/engine.ts asks of every engine.
import { sleep, until } from './scenario.js';

const SHOP = [{ workflow: 'shop', version: 1 }];
const named = (id, workflow = 'shop') => ({ workflow, id });
const ids = (runs) => runs.map((each) => (each.run ?? each).id);
const newRun = (id, fields = {}) => ({
  ...named(id),
  version: 1,
  key: undefined,
  payload: `payload of ${id}`,
  payloads: '[]',
  seed: 'seed',
  ...fields,
});
const progress = (from, records, steps = 0, recoveries = 0) => ({ from, records, steps, recoveries });
const SUCCEEDED = { status: 'succeeded', outcome: 'done' };
const PARKED = { status: 'parked', outcome: 'why' };

async function connect({ engine, atEnd, expect }) {
  const heard = { changes: [], claimable: 0, failures: [] };
  const connection = await engine.open({
    changed: (change) => heard.changes.push(change),
    claimable: () => heard.claimable++,
    lost: () => {},
    failed: (error) => heard.failures.push(String(error)),
  });
  let closing;
  const close = () => (closing ??= connection.close());
  atEnd(async () => {
    await close();
    expect(heard.failures).toEqual([]);
  });
  return {
    connection,
    heard,
    close,
    async add(...runs) {
      for (const run of runs) await connection.add(typeof run === 'string' ? newRun(run) : run);
    },
    claim: (limit = 100, workflows = SHOP) => connection.claim(workflows, limit),
    /** Waits until the engine says that there may be something to claim, and there is. */
    async claimWhenTold() {
      for (;;) {
        const told = heard.claimable;
        const claims = await connection.claim(SHOP, 100);
        if (claims.length > 0) return claims;
        await until(() => heard.claimable > told);
      }
    },
    get: (id) => connection.get(named(id)),
    list: async (query = {}) => ids(await connection.list({ limit: 100, ...query })),
    /** A notice with no change stands for any. */
    async hears(id, status, isCancelled = false) {
      const fits = (change) =>
        !change || (change.id === id && change.status === status && change.isCancelled === isCancelled);
      await until(() => heard.changes.some(fits));
      heard.changes.length = 0;
    },
  };
}

export const engineSuite = {
  async 'a run is stored as waiting, with all that it was given'(kit) {
    const { connection, get } = await connect(kit);
    const run = newRun('a', { key: 'k', version: 3 });
    kit.expect(await connection.add(run)).toBe(undefined);
    const stored = await get('a');
    kit
      .expect(stored)
      .toMatchObject({ ...run, status: 'waiting', isCancelled: false, steps: 0, recoveries: 0 });
    kit.expect(stored.outcome).toBe(undefined);
    kit.expect(Number.isSafeInteger(stored.position) && stored.position > 0).toBe(true);
    kit.expect(Math.abs(stored.createdAt - Date.now())).toBeLessThan(60_000);
    kit.expect(await get('b')).toBe(undefined);
  },

  async 'a second run with a name stores nothing and gets the first, in any version'(kit) {
    const { connection, add, list } = await connect(kit);
    await add('a');
    const earlier = await connection.add(newRun('a', { version: 2, payload: 'other', key: 'k' }));
    kit.expect(earlier).toMatchObject({ version: 1, payload: 'payload of a' });
    kit.expect(earlier.key).toBe(undefined);
    kit.expect(await connection.add(newRun('a', { workflow: 'mail' }))).toBe(undefined);
    const answers = await Promise.all([1, 2, 3, 4].map(() => connection.add(newRun('b'))));
    kit.expect(answers.filter((answer) => answer === undefined).length).toBe(1);
    kit.expect(await list()).toEqual(['a', 'a', 'b']);
  },

  async 'text stays text, however odd or long'(kit) {
    const { connection, add, claim, get } = await connect(kit);
    const long = Array.from({ length: 1500 }, (_, n) => ((n * 2654435761) % 1679616).toString(36)).join('');
    const texts = [
      '',
      ' ',
      '1',
      '01',
      '1.0',
      'A',
      'a',
      "'; drop table runs; --",
      '"\\%_$1',
      '__proto__',
      'é🦵\n',
      long,
    ];
    for (const text of texts) await add(newRun(text, { key: text, payload: text, payloads: text }));
    const claims = await claim();
    kit.expect(ids(claims)).toEqual(texts);
    for (const each of claims) {
      await each.save(progress(0, [each.run.id]));
      await each.release();
    }
    for (const each of await claim()) {
      const text = each.run.id;
      kit.expect(each.records).toEqual([text]);
      await each.end({ status: 'failed', outcome: text });
      kit.expect(await get(text)).toMatchObject({ key: text, payload: text, payloads: text, outcome: text });
    }
    kit.expect(ids(await connection.list({ id: '', limit: 9 }))).toEqual(['']);
  },

  async 'a value of 16 MiB is kept whole'(kit) {
    const { add, claim, get } = await connect(kit);
    const value = 'abcdefgh'.repeat(2 * 1024 * 1024);
    await add(newRun('a', { payload: value }));
    const [first] = await claim();
    await first.save(progress(0, [value]));
    await first.release();
    const [second] = await claim();
    await second.end({ status: 'succeeded', outcome: value });
    const copies = [second.run.payload, second.records[0], (await get('a')).outcome];
    kit.expect(copies.map((copy) => copy === value)).toEqual([true, true, true]);
  },

  async 'claims come oldest first, up to the limit, and each once'(kit) {
    const { add, claim, get } = await connect(kit);
    await add('a', 'b', 'c');
    const claims = await claim(2);
    kit.expect(ids(claims)).toEqual(['a', 'b']);
    kit.expect(claims[0]).toMatchObject({ records: [], isTakeover: false, run: { status: 'running' } });
    kit.expect([(await get('b')).status, (await get('c')).status]).toEqual(['running', 'waiting']);
    kit.expect(ids(await claim())).toEqual(['c']);
    kit.expect(ids(await claim())).toEqual([]);
  },

  async 'only the names and versions that a worker knows are claimed'(kit) {
    const { add, claim } = await connect(kit);
    await add(newRun('v2', { version: 2 }), newRun('mail', { workflow: 'mail' }), 'a');
    kit.expect(ids(await claim())).toEqual(['a']);
    kit.expect(ids(await claim(9, []))).toEqual([]);
    const others = [
      { workflow: 'mail', version: 1 },
      { workflow: 'shop', version: 2 },
    ];
    kit.expect(ids(await claim(9, others)).sort()).toEqual(['mail', 'v2']);
  },

  async 'runs with one key go one at a time, after any ending'(kit) {
    const { add, claim } = await connect(kit);
    await add(...['a', 'b', 'c', 'd'].map((id) => newRun(id, { key: 'k' })), newRun('x', { key: 'other' }));
    let claims = await claim();
    kit.expect(ids(claims)).toEqual(['a', 'x']);
    for (const [status, next] of [
      ['succeeded', 'b'],
      ['failed', 'c'],
      ['cancelled', 'd'],
    ]) {
      kit.expect(ids(await claim())).toEqual([]);
      kit.expect(await claims[0].end({ status, outcome: undefined })).toBe(true);
      claims = await claim();
      kit.expect(ids(claims)).toEqual([next]);
    }
  },

  async 'a key is held by a workflow that the worker does not know'(kit) {
    const { add, claim } = await connect(kit);
    await add(newRun('mail', { workflow: 'mail', key: 'k' }), newRun('a', { key: 'k' }), 'b');
    kit.expect(ids(await claim())).toEqual(['b']);
    const [mail] = await claim(9, [{ workflow: 'mail', version: 1 }]);
    await mail.end(SUCCEEDED);
    kit.expect(ids(await claim())).toEqual(['a']);
  },

  async 'runs that wait for their key do not use up the limit'(kit) {
    const { add, claim } = await connect(kit);
    await add(...['a', 'b', 'c', 'd'].map((id) => newRun(id, { key: 'k' })), 'e');
    kit.expect(ids(await claim(2))).toEqual(['a', 'e']);
  },

  async 'a released run keeps its place, journal and counts, and is no takeover'(kit) {
    const { add, claim, get } = await connect(kit);
    await add(newRun('a', { key: 'k' }), newRun('b', { key: 'k' }));
    const [first] = await claim();
    const records = Array.from({ length: 12 }, (_, index) => `record ${index}`);
    kit.expect(await first.save(progress(0, records.slice(0, 2), 1))).toBe(true);
    kit.expect(await first.save(progress(0, records.slice(0, 3), 1))).toBe(true);
    kit.expect(await first.save(progress(3, records.slice(3), 4))).toBe(true);
    kit.expect(await first.save(progress(12, [], 4, 2))).toBe(true);
    kit.expect(await first.release()).toBe(true);
    kit.expect((await get('a')).status).toBe('waiting');
    const claims = await claim();
    kit.expect(ids(claims)).toEqual(['a']);
    kit.expect(claims[0]).toMatchObject({ records, isTakeover: false, run: { steps: 4, recoveries: 2 } });
  },

  async 'a claim that was released or ended writes nothing, even when its connection holds the run again'(
    kit,
  ) {
    const { add, claim, get } = await connect(kit);
    await add('a');
    const [stale] = await claim();
    await stale.release();
    const [current] = await claim();
    const tryAll = async (each) => [
      await each.save(progress(0, ['stale'], 9)),
      await each.end({ status: 'failed', outcome: 'stale' }),
      await each.release(),
    ];
    kit.expect(await tryAll(stale)).toEqual([false, false, false]);
    kit.expect(await current.end(SUCCEEDED)).toBe(true);
    kit.expect(await tryAll(current)).toEqual([false, false, false]);
    kit.expect(await get('a')).toMatchObject({ ...SUCCEEDED, steps: 0 });
  },

  async 'a run whose worker is gone is taken over, ahead of the rest of its key'(kit) {
    const first = await connect(kit);
    await first.add(newRun('a', { key: 'k' }), newRun('b', { key: 'k' }));
    const [lost] = await first.claim();
    await lost.save(progress(0, ['one'], 1));
    await first.close();

    const claims = await (await connect(kit)).claimWhenTold();
    kit.expect(ids(claims)).toEqual(['a']);
    kit.expect(claims[0]).toMatchObject({ records: ['one'], isTakeover: true, run: { recoveries: 0 } });
    kit.expect(await lost.save(progress(1, ['stale']))).toBe(false);
  },

  async 'a run that never started is cancelled at once, wherever it stands'(kit) {
    const { connection, add, claim, get, hears } = await connect(kit);
    await add(...['a', 'b', 'c', 'd'].map((id) => newRun(id, { key: 'k' })));
    for (const id of ['c', 'a']) {
      kit.expect(await connection.cancel(named(id))).toBe(true);
      kit.expect(await get(id)).toMatchObject({ status: 'cancelled', isCancelled: true });
      await hears(id, 'cancelled', true);
    }
    const claims = await claim();
    kit.expect(ids(claims)).toEqual(['b']);
    await claims[0].end(SUCCEEDED);
    kit.expect(ids(await claim())).toEqual(['d']);
  },

  async 'a cancel only marks a run that has started, and leaves a finished one alone'(kit) {
    const { connection, add, claim, get } = await connect(kit);
    await add('running', 'released', 'parked', 'done');
    const [, released, parked, done] = await claim();
    await Promise.all([released.release(), parked.end(PARKED), done.end(SUCCEEDED)]);
    const seen = [];
    for (const id of ['running', 'released', 'parked', 'done']) {
      kit.expect(await connection.cancel(named(id))).toBe(true);
      const { status, isCancelled } = await get(id);
      seen.push(`${status} ${isCancelled}`);
    }
    kit.expect(seen).toEqual(['running true', 'waiting true', 'parked true', 'succeeded false']);
    kit.expect((await claim())[0].run).toMatchObject({ id: 'released', isCancelled: true });
    kit.expect(await connection.cancel(named('unknown'))).toBe(false);
  },

  async 'a save keeps a cancel that came after the claim, and its counts can go back to what they were'(kit) {
    const { connection, add, claim, get } = await connect(kit);
    await add('a');
    const [held] = await claim();
    await connection.cancel(named('a'));
    await held.save(progress(0, [], 0, 1));
    kit.expect(await get('a')).toMatchObject({ isCancelled: true, recoveries: 1 });
    await held.save(progress(0, ['one'], 0, 0));
    kit.expect(await get('a')).toMatchObject({ isCancelled: true, recoveries: 0 });
  },

  async 'a parked run holds its key until it is retried and ends, or is discarded'(kit) {
    const { connection, add, claim, get } = await connect(kit);
    await add(newRun('a', { key: 'k' }), newRun('b', { key: 'k' }));
    const [first] = await claim();
    await first.save(progress(0, ['one'], 1, 3));
    await first.end(PARKED);
    kit.expect(await get('a')).toMatchObject(PARKED);
    kit.expect(ids(await claim())).toEqual([]);

    kit.expect(await connection.retry(named('a'))).toBe(true);
    const [second, ...others] = await claim();
    kit
      .expect(second)
      .toMatchObject({ records: ['one'], isTakeover: false, run: { steps: 1, recoveries: 0 } });
    kit.expect([second.run.outcome, others.length]).toEqual([undefined, 0]);
    for (const id of ['a', 'b', 'unknown'])
      kit
        .expect([await connection.retry(named(id)), await connection.discard(named(id))])
        .toEqual([false, false]);

    await second.end(PARKED);
    kit.expect(await connection.discard(named('a'))).toBe(true);
    kit.expect(await get('a')).toMatchObject({ status: 'failed', outcome: 'why' });
    kit.expect(ids(await claim())).toEqual(['b']);
  },

  async 'a list is filtered and paged in the order stored'(kit) {
    const { add, claim, get, list } = await connect(kit);
    await add('z', 'y', newRun('y', { workflow: 'mail' }), 'x', 'w');
    const [z, y] = await claim(3);
    await Promise.all([z.end(PARKED), y.end(SUCCEEDED)]);
    const after = (await get('z')).position;
    kit.expect(await list()).toEqual(['z', 'y', 'y', 'x', 'w']);
    kit.expect(await list({ workflow: 'shop', after, limit: 2 })).toEqual(['y', 'x']);
    kit.expect(await list({ id: 'y' })).toEqual(['y', 'y']);
    kit.expect(await list({ id: 'y', workflow: 'mail' })).toEqual(['y']);
    kit.expect(await list({ id: 'y', statuses: ['succeeded'] })).toEqual(['y']);
    kit.expect(await list({ id: 'z', after })).toEqual([]);
    const statuses = ['waiting', 'running', 'parked'];
    kit.expect(await list({ statuses, workflow: 'shop' })).toEqual(['z', 'x', 'w']);
    kit.expect(await list({ statuses, after, limit: 2 })).toEqual(['y', 'x']);
  },

  async 'only runs that finished long enough ago are removed, with their journals and names'(kit) {
    const { connection, add, claim, get, list } = await connect(kit);
    await add('parked', 'running', 'never', 'done');
    await connection.cancel(named('never'));
    const [parked, , done] = await claim();
    await done.save(progress(0, ['old']));
    await Promise.all([parked.end(PARKED), done.end(SUCCEEDED)]);
    await connection.removeFinished(3_600_000);
    kit.expect((await list()).length).toBe(4);
    await sleep(10);
    await connection.removeFinished(0);
    kit.expect(await list()).toEqual(['parked', 'running']);

    await add('done');
    kit.expect((await get('done')).position).toBeGreaterThan(done.run.position);
    await (await claim())[0].release();
    kit.expect((await claim())[0].records).toEqual([]);
  },

  async 'closing waits for the writes that were asked for'(kit) {
    const first = await connect(kit);
    const added = first.connection.add(newRun('a'));
    await first.close();
    await added;
    kit.expect(await (await connect(kit)).list()).toEqual(['a']);
  },

  'a connection hears of its own changes': (kit) => notices(kit, false),
  'together: a connection hears of the changes of another': (kit) => notices(kit, true),

  async 'together: a worker that is already there takes over'(kit) {
    const [first, second] = await Promise.all([connect(kit), connect(kit)]);
    await first.add('a');
    await first.claim();
    kit.expect(ids(await second.claim())).toEqual([]);
    const taken = second.claimWhenTold();
    await first.close();
    kit.expect((await taken)[0]).toMatchObject({ isTakeover: true, run: { id: 'a' } });
  },

  async 'together: workers that race never share a run, nor reorder a key'(kit) {
    const workers = await Promise.all([connect(kit), connect(kit), connect(kit)]);
    const all = Array.from({ length: 30 }, (_, index) => index);
    const log = { 0: [], 1: [], 2: [] };
    let ended = 0;
    const working = workers.map(({ claim }) =>
      until(async () => {
        for (const each of await claim(2)) {
          log[each.run.key].push(`+${each.run.id}`);
          await each.save(progress(0, ['one']));
          log[each.run.key].push(`-${each.run.id}`);
          await each.end(SUCCEEDED);
          ended++;
        }
        return ended >= all.length;
      }),
    );
    for (const index of all) await workers[index % 2].add(newRun(`${index}`, { key: `${index % 3}` }));
    await Promise.all(working);
    for (const key of [0, 1, 2])
      kit.expect(log[key]).toEqual(all.filter((n) => n % 3 === key).flatMap((n) => [`+${n}`, `-${n}`]));
  },
};

async function notices(kit, isOther) {
  const { connection, add, claim, ...own } = await connect(kit);
  const { heard, hears } = isOther ? await connect(kit) : own;
  async function makesClaimable(work) {
    const before = heard.claimable;
    await work();
    await until(() => heard.claimable > before);
  }
  await makesClaimable(() =>
    add(newRun('a', { key: 'k' }), newRun('b', { key: 'k' }), newRun('c', { key: 'k' })),
  );
  await hears('c', 'waiting');
  let [held] = await claim();
  await hears('a', 'running');
  await makesClaimable(() => held.release());
  await hears('a', 'waiting');
  await (await claim())[0].end(PARKED);
  await hears('a', 'parked');
  await makesClaimable(() => connection.retry(named('a')));
  await hears('a', 'waiting');
  [held] = await claim();
  await connection.cancel(named('a'));
  await hears('a', 'running', true);
  await makesClaimable(() => held.end({ status: 'cancelled', outcome: undefined }));
  await hears('a', 'cancelled', true);
  await (await claim())[0].end(PARKED);
  await makesClaimable(() => connection.discard(named('b')));
  await hears('b', 'failed');
  kit.expect(ids(await claim())).toEqual(['c']);
}
