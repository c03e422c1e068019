// Three-step workflows a second on a throwaway PostgreSQL server, beside DBOS Transact on the same one.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { DBOS } from '@dbos-inc/dbos-sdk';
import pg from 'pg';
import { durability, durable, DurableRuns } from '../dist/durable/index.js';
import { postgresEngine } from '../dist/durable/postgres/index.js';
import { Context, labelAll, pipeline } from '../dist/index.js';
import { exitOnSignals, startCluster } from '../scripts/postgres-cluster.js';

const CALLERS = 64;
const TURNS = 3;
const TURN_MS = 1_500;

const addOne = async (order) => ({ ...order, total: order.total + 1 });
const [Reserve, Charge, Ship] = [1, 2, 3].map(
  () =>
    class {
      execute(order) {
        return addOne(order);
      }
    },
);
labelAll({ Reserve, Charge, Ship });
const [Checkout, Unattended] = ['checkout', 'unattended'].map((name) =>
  durable(name, pipeline(Reserve, Charge, Ship), { id: (order) => order.id, key: (order) => order.customer }),
);

// Called directly, which is its fastest way: it has no queue, key or takeover to pay for.
const dbosCheckout = DBOS.registerWorkflow(
  async (order) => {
    for (const name of ['reserve', 'charge', 'ship'])
      order = await DBOS.runStep(() => addOne(order), { name });
    return order;
  },
  { name: 'checkout' },
);

async function open(schema, options) {
  const context = new Context().install(durability(postgresEngine(cluster.url, { schema }), options));
  contexts.push(context);
  await context.initialize();
  return context;
}

async function turn(run) {
  const start = performance.now();
  let count = 0;
  async function caller() {
    for (; performance.now() - start < TURN_MS; count++) {
      const id = randomUUID();
      assert.equal((await run({ id, customer: id, total: 0 })).total, 3);
    }
  }
  await Promise.all(Array.from({ length: CALLERS }, caller));
  return (count * 1000) / (performance.now() - start);
}

/** The median rate of each. They take turns, so that a busy machine slows all alike. */
async function rates(runs) {
  const all = Object.entries(runs).map(([name, run]) => ({ name, run, rates: [] }));
  for (let round = -1; round < TURNS; round++)
    for (const each of all) each.rates[round] = await turn(each.run);
  return Object.fromEntries(all.map(({ name, rates }) => [name, rates.sort((a, b) => a - b)[TURNS >> 1]]));
}

/** Copies a real finished run and its journal, since running so many would take minutes. */
async function storeFinished(schema, count) {
  const client = new pg.Client(cluster.url);
  await client.connect();
  const copied =
    'job, claim, workflow, version, key, seed, payload, payloads, status, outcome, steps, finished_at';
  await client.query(`
    INSERT INTO ${schema}.durable_run (name_hash, key_hash, id, ${copied})
    SELECT gen_random_uuid(), gen_random_uuid(), gen_random_uuid(), ${copied}
    FROM ${schema}.durable_run, generate_series(2, ${count});
    INSERT INTO ${schema}.durable_record
    SELECT position, index, record FROM ${schema}.durable_run, ${schema}.durable_record WHERE position <> run`);
  await client.query(`VACUUM ANALYZE ${schema}.durable_run, ${schema}.durable_record`);
  await client.query('CHECKPOINT');
  const { rows } = await client.query(
    `SELECT count(*)::int FROM ${schema}.durable_run WHERE status = 'succeeded'`,
  );
  assert.equal(rows[0].count, count);
  await client.end();
}

exitOnSignals();
const cluster = await startCluster();
const contexts = [];
try {
  DBOS.setConfig({ name: 'bench', systemDatabaseUrl: cluster.url, logLevel: 'error', runAdminServer: false });
  await DBOS.launch();
  const worker = { workflows: [Checkout] };
  const [empty, full, behind] = [
    await open('empty', worker),
    await open('stored', worker),
    await open('behind', worker),
  ];

  await full.call(Checkout, { id: 'first', customer: 'first', total: 0 });
  await storeFinished('stored', 100_000);
  const starter = await open('behind', { workflows: [Unattended], concurrency: 0 });
  const runs = starter.injector.get(DurableRuns);
  await Promise.all(
    Array.from({ length: 10_000 }, (_, n) => runs.start(Unattended, { id: `${n}`, customer: `${n}` })),
  );
  await starter.destroy();

  const rate = await rates({
    dbos: dbosCheckout,
    empty: (order) => empty.call(Checkout, order),
    full: (order) => full.call(Checkout, order),
    behind: (order) => behind.call(Checkout, order),
    oneKey: (order) => empty.call(Checkout, { ...order, customer: 'one' }),
  });
  const show = (what, value, note = '') =>
    console.log(`${what.padEnd(42)}${value.toFixed(0).padStart(6)} runs/s  ${note}`);
  console.log(`Three steps, ${CALLERS} callers, one process; the median of ${TURNS} turns`);
  show('DBOS Transact', rate.dbos);
  show(
    'rxlegs, a key for each run',
    rate.empty,
    `${(rate.empty / rate.dbos).toFixed(2)}× DBOS (target: at least 1.5×)`,
  );
  show('rxlegs, 100,000 finished runs stored', rate.full);
  show('rxlegs, 10,000 other runs waiting', rate.behind);
  show('rxlegs, one key', rate.oneKey, '(target: at least 50)');
} finally {
  await Promise.all([DBOS.shutdown(), ...contexts.map((context) => context.destroy())]);
  cluster.remove();
}
