import { afterEach, describe, expect, it, jest } from '@jest/globals';
import pg from 'pg';
import { until } from '../support/scenario.js';
import { connect, newRun, SHOP, SUCCEEDED } from './support/connect.js';
import { freshSchema, query, url } from './support/database.js';

const DAY = 24 * 60 * 60 * 1000;
const ids = (claims) => claims.map((claim) => claim.run.id);
const claimed = (worker) => until(async () => (await worker.claim())[0]);
const save = (claim, record) => claim.save({ from: 0, records: [record], steps: 1, recoveries: 0 });

/** Ages every lease past its end. A heartbeat may undo it, so it is repeated until `worker` has a run. */
const takeOver = (schema, worker) =>
  until(async () => {
    await query(`UPDATE ${schema}.job SET heartbeat_on = now() - interval '1 minute' WHERE state = 'active'`);
    return (await worker.claim())[0];
  });

afterEach(() => jest.restoreAllMocks());

describe('a lease', () => {
  it('fences out the worker that lost it, and tells it', async () => {
    const schema = freshSchema();
    const [stale, successor] = await Promise.all([connect(schema), connect(schema)]);
    await stale.connection.add(newRun('a'));
    const [lost] = await stale.claim();
    const current = await takeOver(schema, successor);

    expect([await save(lost, 'stale'), await lost.end(SUCCEEDED)]).toEqual([false, false]);
    expect(stale.heard.lost).toEqual([lost]);
    expect([current.isTakeover, await save(current, 'current'), await current.release()]).toEqual([
      true,
      true,
      true,
    ]);
    expect((await claimed(successor)).records).toEqual(['current']);
  });

  it('is reported lost by the heartbeat, with no write', async () => {
    const schema = freshSchema();
    const [stale, successor] = await Promise.all([connect(schema), connect(schema)]);
    await stale.connection.add(newRun('a'));
    const [lost] = await stale.claim();
    await takeOver(schema, successor);
    expect(await until(() => stale.heard.lost[0])).toBe(lost);
  });

  it('is reported lost before its own worker gets the run again', async () => {
    const schema = freshSchema();
    const worker = await connect(schema);
    await worker.connection.add(newRun('a'));
    const [lost] = await worker.claim();
    const current = await takeOver(schema, worker);
    expect(worker.heard.lost).toEqual([lost]);
    expect([await lost.release(), await current.end(SUCCEEDED)]).toEqual([false, true]);
  });

  it('is kept alive while a crowd of cancels is held up', async () => {
    const schema = freshSchema();
    const { connection, claim } = await connect(schema);
    for (const id of ['locked', 'working']) await connection.add(newRun(id));
    const [, working] = await claim();
    const locker = new pg.Client(url);
    await locker.connect();
    await locker.query(`BEGIN; SELECT FROM ${schema}.durable_run WHERE id = 'locked' FOR UPDATE`);
    const cancels = Promise.all(Array.from({ length: 20 }, () => connection.cancel(newRun('locked'))));
    try {
      await until(
        async () => (await query(`SELECT FROM ${schema}.job WHERE heartbeat_on > started_on`)).length,
      );
      expect(await save(working, 'one')).toBe(true);
    } finally {
      await locker.end();
    }
    expect(await cancels).toEqual(Array(20).fill(true));
  });

  it("is renewed before pg-boss's 14 days are up, with no takeover", async () => {
    const schema = freshSchema();
    const worker = await connect(schema);
    for (const run of [newRun('long', 'k'), newRun('next', 'k'), newRun('other')])
      await worker.connection.add(run);
    const [long] = await worker.claim(1);
    await query(`UPDATE ${schema}.job SET started_on = now() - interval '8 days' WHERE state = 'active'`);
    const now = Date.now;
    jest.spyOn(Date, 'now').mockImplementation(() => now() + 8 * DAY);

    const fresh = `SELECT 1 FROM ${schema}.job WHERE state = 'active' AND started_on > now() - interval '1 hour'`;
    await until(async () => (await query(fresh)).length === 1);
    expect(ids(await worker.claim())).toEqual(['other']);
    expect([await save(long, 'one'), await long.end(SUCCEEDED), worker.heard.lost]).toEqual([true, true, []]);
    expect(ids(await worker.claim())).toEqual(['next']);
  });
});

describe('the queue', () => {
  it('keeps a waiting, a released and a parked job for decades, and no finished one', async () => {
    const schema = freshSchema();
    const { connection, claim } = await connect(schema);
    for (const id of ['released', 'parked', 'retried', 'done', 'waiting']) await connection.add(newRun(id));
    const [released, parked, retried, done] = await claim(4);
    const park = { status: 'parked', outcome: '' };
    await Promise.all([released.release(), parked.end(park), retried.end(park), done.end(SUCCEEDED)]);
    await connection.retry(newRun('retried'));
    const jobs = await query(
      `SELECT keep_until > now() + interval '50 years' AND retry_limit > 1e9 AS lasts FROM ${schema}.job`,
    );
    expect(jobs).toEqual(Array(4).fill({ lasts: true }));
  });

  it('runs a key in the listed order when several processes race to start it', async () => {
    const schema = freshSchema();
    const callers = await Promise.all([1, 2, 3, 4].map(() => connect(schema)));
    await Promise.all(
      callers.map(async ({ connection }, caller) => {
        for (let n = 0; n < 15; n++) await connection.add(newRun(`${caller}.${n}`, 'k'));
      }),
    );
    const [{ connection, claim }] = callers;
    const order = [];
    for (let next; ([next] = await claim())[0]; await next.end(SUCCEEDED)) order.push(next.run.id);
    expect(order).toHaveLength(60);
    expect(order).toEqual((await connection.list({ limit: 100 })).map((run) => run.id));
  });

  it("keeps a key's order when the server's clock steps back", async () => {
    const schema = freshSchema();
    const { connection, claim } = await connect(schema);
    await connection.add(newRun('first', 'k'));
    await query(`UPDATE ${schema}.job SET created_on = now() + interval '1 s';
      UPDATE ${schema}.durable_run SET created_at = now() + interval '1 s'`);
    await connection.add(newRun('second', 'k'));
    expect(ids(await claim())).toEqual(['first']);
  });

  it('gives a run that is cancelled while it is claimed to one side only', async () => {
    const schema = freshSchema();
    const [worker, caller] = await Promise.all([connect(schema), connect(schema)]);
    for (let n = 0; n < 20; n++) {
      const run = newRun(`${n}`, 'k');
      await caller.connection.add(run);
      const delayed = new Promise((resolve) => setTimeout(resolve, n % 5)).then(() => worker.claim());
      const [[claim]] = await Promise.all([delayed, caller.connection.cancel(run)]);
      const status = claim ? 'running' : 'cancelled';
      expect(await caller.connection.get(run)).toMatchObject({ status, isCancelled: true });
      expect(await claim?.end(SUCCEEDED)).not.toBe(false);
    }
  });

  it('frees the key of a run that was deleted by hand', async () => {
    const schema = freshSchema();
    const worker = await connect(schema);
    for (const id of ['deleted', 'next']) await worker.connection.add(newRun(id, 'k'));
    await query(`DELETE FROM ${schema}.durable_run WHERE id = 'deleted'`);
    expect((await claimed(worker)).run.id).toBe('next');
  });

  it('claims the oldest first across workflows, so that a busy one starves no other', async () => {
    const { connection } = await connect(freshSchema());
    const workflows = [...SHOP, { workflow: "mail'; drop table job; --", version: 2 ** 40 }];
    for (const n of [0, 1, 2, 3]) await connection.add({ ...newRun(`${n}`), ...workflows[n % 2] });
    const claims = await connection.claim(workflows, 3);
    expect(ids(claims)).toEqual(['0', '1', '2']);
    expect(claims[1].run).toMatchObject(workflows[1]);
  });
});
