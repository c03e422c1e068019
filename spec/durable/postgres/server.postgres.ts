import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { freePort, startCluster } from '../../../scripts/postgres-cluster.js';
import { until } from '../support/scenario.js';
import { connect, newRun, SUCCEEDED } from './support/connect.js';
import { describeWithOwnServer, query } from './support/database.js';
import { startRelay } from './support/relay.js';

const PASSWORD = 'open-sesame';
let cluster;
const urlWith = (parts) => Object.assign(new URL(cluster.url), parts).href;
const asAdmin = (text) => query(text, [], cluster.url);

async function userWith(username, grants = '') {
  await asAdmin(`CREATE USER ${username} PASSWORD '${PASSWORD}'; ${grants}`);
  return urlWith({ username, password: PASSWORD });
}

/** The message of a failed open, which holds the password nowhere. */
async function refusal(schema, url) {
  const error = await connect(schema, url).catch((error) => error);
  expect(inspect(error, { depth: 20, showHidden: true })).not.toContain(new URL(url).password);
  return error.message;
}

async function expectToWork(schema, url) {
  const { connection, claim, heard } = await connect(schema, url);
  await connection.add(newRun('a', 'k'));
  await (await claim())[0].release();
  const [held] = await claim();
  await held.save({ from: 0, records: ['one'], steps: 1, recoveries: 0 });
  await held.end(SUCCEEDED);
  expect(await connection.get(newRun('a'))).toMatchObject({ ...SUCCEEDED, steps: 1 });
  await connection.removeFinished(0);
  expect(heard.failures).toEqual([]);
}

describeWithOwnServer('postgresEngine', () => {
  beforeAll(async () => void (cluster = await startCluster()));
  afterAll(() => cluster?.remove());

  it('says that nothing listens at a wrong port', async () => {
    const port = await freePort();
    expect(await refusal('a', urlWith({ port }))).toBe(
      `PostgreSQL at 127.0.0.1:${port}/postgres: connect ECONNREFUSED 127.0.0.1:${port}. ` +
        'Check the host and port in the URL, and that the server is running.',
    );
  });

  it('names a database that does not exist', async () => {
    expect(await refusal('a', urlWith({ pathname: '/typo' }))).toMatch(
      /"typo" does not exist. Create the database/,
    );
  });

  it('says that the password is wrong', async () => {
    expect(await refusal('a', urlWith({ password: PASSWORD }))).toMatch(
      /password authentication failed for user "postgres". Check the user and password/,
    );
  });

  it('says that the password is missing', async () => {
    await expect(connect('a', urlWith({ password: '' }))).rejects.toThrow(/Check the user and password/);
  });

  it('says which privilege makes the schema', async () => {
    expect(await refusal('shop', await userWith('guest'))).toMatch(
      /permission denied for database postgres. The user needs CREATE on the database or on the schema "shop"/,
    );
  });

  it('needs no privilege on the database for a schema that the user owns', async () => {
    await expectToWork('owned', await userWith('tenant', 'CREATE SCHEMA owned AUTHORIZATION tenant'));
  });

  it('names a missing privilege on a table at once, and needs no more than it names', async () => {
    await connect('made', cluster.url);
    const url = await userWith(
      'clerk',
      `GRANT USAGE ON SCHEMA made TO clerk; GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA made TO clerk;
      REVOKE INSERT ON made.durable_record FROM clerk`,
    );
    expect(await refusal('made', url)).toContain('permission denied for INSERT on durable_record.');
    await asAdmin('GRANT INSERT ON made.durable_record TO clerk');
    await expectToWork('made', url);
  });

  it('refuses a database that cannot hold all text', async () => {
    await asAdmin(`CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0`);
    expect(await refusal('a', urlWith({ pathname: '/latin' }))).toContain('the encoding LATIN1 cannot hold');
  });

  it('refuses a newer format by name, and leaves no connection open', async () => {
    await (await connect('newer', cluster.url)).connection.close();
    await asAdmin('UPDATE newer.durable_format SET version = 2');
    expect(await refusal('newer', cluster.url)).toContain(
      '"newer" has format 2, and this rxlegs reads format 1',
    );
    await until(
      async () =>
        (await asAdmin(`SELECT FROM pg_stat_activity WHERE application_name = 'rxlegs'`)).length === 0,
    );
  });

  it.each(['order', 'My-Shop', '1st', 'public'])('takes the schema name %j as it is', async (schema) => {
    await expectToWork(schema, cluster.url);
    expect(await asAdmin(`SELECT version FROM "${schema}".durable_format`)).toEqual([{ version: 1 }]);
  });

  it('uses at most seven connections', async () => {
    const { connection } = await connect('busy', `${cluster.url}?application_name=busy`);
    await Promise.all(Array.from({ length: 100 }, () => connection.removeFinished(0)));
    expect(await asAdmin(`SELECT FROM pg_stat_activity WHERE application_name = 'busy'`)).toHaveLength(7);
  });

  it('takes over from a worker that went silent inside a transaction, with the run locked', async () => {
    const relay = await startRelay(cluster.url);
    try {
      const [stuck, successor] = await Promise.all([
        connect('stuck', relay.url),
        connect('stuck', cluster.url),
      ]);
      await stuck.connection.add(newRun('a'));
      const [held] = await stuck.claim();
      relay.silenceAt('COMMIT\0');
      const ending = held.end(SUCCEEDED).catch((error) => error);
      await until(
        async () =>
          (
            await asAdmin(
              `SELECT FROM pg_stat_activity WHERE state = 'idle in transaction' AND query LIKE '%pg_notify%'`,
            )
          ).length,
      );
      relay.abandon();
      expect((await until(async () => (await successor.claim())[0])).isTakeover).toBe(true);
      expect((await ending).message).toContain('PostgreSQL at');
    } finally {
      relay.close();
    }
  });

  it('polls while LISTEN hears nothing, as behind a transaction pooler, and listens again after a drop', async () => {
    const relay = await startRelay(cluster.url);
    try {
      const [{ heard, connection }, other] = await Promise.all([
        connect('deaf', relay.url),
        connect('deaf', cluster.url),
      ]);
      relay.silenceListeners();
      heard.changes.length = 0;
      await until(() => heard.changes.includes(undefined));
      await connection.add(newRun('own'));
      await until(() => heard.changes.some((change) => change?.id === 'own'));

      relay.dropAll();
      let count = 0;
      await until(async () => {
        await other.connection.add(newRun(`other ${count++}`));
        return heard.changes.some((change) => change?.id.startsWith('other'));
      });
      expect(heard.failures[0].message).toMatch(/^PostgreSQL at 127.0.0.1:\d+\/postgres: /);
      expect(inspect(heard.failures, { depth: 20, showHidden: true })).not.toContain(
        new URL(cluster.url).password,
      );
      await connection.close();
    } finally {
      relay.close();
    }
  });
});
