// Puts examples/orders under load: its heap stays flat, the upstream's books balance, and an export needs little memory.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { tsImport } from 'tsx/esm/api';
import { Pool } from 'undici';

const MB = 1_000_000;
const ORDERS = 20_000;
const ROUNDS = 5;
const CLIENTS = 64;
const STOCK = 100_000;
const BOOKS = ['holds', 'charges', 'receipts'];
const MOST_GROWTH_MB = 2;
const LINE_BYTES = 1000;
const EXPORT_MB = 1000;
const READER_MB_PER_SECOND = 25;
const MOST_EXPORT_MEMORY_MB = 50;
const authorization = 'Bearer ada';

/** The service has a process of its own, so that only its memory is counted. It answers each message with that. */
async function serve(upstreamUrl, file) {
  const { startService } = await import('../examples/orders/service.ts');
  const { DurableRuns } = await import('../dist/durable/index.js');
  const { sqliteEngine } = await import('../dist/durable/sqlite/index.js');
  const logger = { level: 'error' };
  const { url, context, stop } = await startService({ upstreamUrl, engine: sqliteEngine(file), logger });
  const runs = context.injector.get(DurableRuns);
  const has = async (status) => (await runs.list({ status, limit: 1 })).length > 0;
  let peak = 0;
  setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10).unref();

  process.on('message', async () => {
    await context.idle();
    while ((await has('waiting')) || (await has('running'))) await pause(20);
    globalThis.gc();
    process.send({ ...process.memoryUsage(), peak });
    peak = 0;
  });
  process.on('disconnect', stop);
  process.send(url);
}

async function withService(work) {
  const { startUpstream, Upstream } = await tsImport('../examples/orders/upstream.ts', import.meta.url);
  const { upstream, url, close } = await startUpstream(new Upstream(STOCK));
  const folder = await mkdtemp(join(tmpdir(), 'rxlegs-orders-'));
  const execArgv = ['--expose-gc', '--import', 'tsx'];
  const child = fork(new URL(import.meta.url), ['serve', url, join(folder, 'orders.db')], { execArgv });
  const exited = once(child, 'exit');
  const answer = async () => {
    const died = exited.then(() => Promise.reject(new Error('The service ended.')));
    return (await Promise.race([once(child, 'message'), died]))[0];
  };
  try {
    const client = new Pool(await answer());
    await work({ upstream, client, memory: () => (child.send('memory'), answer()) });
    await client.close();
  } finally {
    if (child.connected) child.disconnect();
    await exited;
    await close();
    await rm(folder, { recursive: true });
  }
}

async function orders({ upstream, client, memory }) {
  const leavers = new Map();
  const paid = new Set();
  // A fifth of the clients leave while the upstream works on one of their three steps.
  upstream.beforeAnswer = (book, id) => {
    const leaver = leavers.get(id);
    if (leaver?.book !== book) return;
    leaver.leave.abort();
    return pause(100);
  };

  async function place(n) {
    const [id, leave] = [`ada:${n}`, new AbortController()];
    if (n % 5 === 0) leavers.set(id, { book: BOOKS[n % 3], leave });
    const response = await client
      .request({
        method: 'POST',
        path: '/orders',
        headers: { authorization, 'idempotency-key': String(n), 'content-type': 'application/json' },
        body: JSON.stringify({ product: 'tea', quantity: 1 + (n % 4), card: 'visa' }),
        signal: leave.signal,
      })
      .catch((error) => assert.ok(leave.signal.aborted, error));
    if (!response) return;
    assert.equal(response.statusCode, 201);
    paid.add((await response.body.json()).order);
  }

  const rows = {};
  for (let next = 0; next < ORDERS;) {
    const [end, start] = [next + ORDERS / ROUNDS, performance.now()];
    const shopper = async () => {
      while (next < end) await place(next++);
    };
    await Promise.all(Array.from({ length: CLIENTS }, shopper));
    const rate = Math.round(ORDERS / ROUNDS / ((performance.now() - start) / 1000));
    const { heapUsed } = await memory();
    rows[`after ${end}`] = { 'orders a second': rate, 'heap (MB)': Number((heapUsed / MB).toFixed(1)) };
  }
  console.log(`${ORDERS} orders on SQLite from ${CLIENTS} clients, a fifth of which disconnect`);
  console.table(rows);
  const heaps = Object.values(rows).map((row) => row['heap (MB)']);
  const growth = Number((heaps.at(-1) - heaps[0]).toFixed(1));
  console.table([{ 'heap growth (MB)': growth, under: MOST_GROWTH_MB, met: growth < MOST_GROWTH_MB }]);
  checkBooks(upstream, paid, leavers);
}

function checkBooks(upstream, paid, leavers) {
  const [holds, charges, receipts] = BOOKS.map((book) => [...upstream[book].values()]);
  const idsOf = (entries) => entries.map(({ order }) => order).sort();
  const sum = (entries, field) => entries.reduce((total, entry) => total + entry[field], 0);
  const sold = new Set(idsOf(receipts));
  for (const book of [holds, charges, receipts]) assert.deepEqual(idsOf(book), [...sold]);
  assert.equal(paid.size + leavers.size, ORDERS);
  assert.ok([...paid].every((id) => sold.has(id)));
  assert.equal(upstream.stock.get('tea') + sum(holds, 'quantity'), STOCK);
  assert.equal(sum(charges, 'total'), sum(holds, 'total'));
  const tooLate = sold.size - paid.size;
  assert.ok(tooLate < leavers.size / 2, 'Disconnecting rolled few orders back.');
  console.log(
    `The books balance: ${paid.size} paid, ${leavers.size - tooLate} rolled back, ${tooLate} complete before their cancel came.`,
  );
}

async function exportToSlowReader({ upstream, client, memory }, idLength) {
  async function read(megabytes) {
    upstream.sales = function* () {
      const note = 'x'.repeat(LINE_BYTES - idLength - '{"id":"","note":""}\n'.length);
      for (let n = 0; n < (megabytes * MB) / LINE_BYTES; n++)
        yield { id: String(n).padStart(idLength, '0'), note };
    };
    const { body } = await client.request({ method: 'GET', path: '/sales', headers: { authorization } });
    let [bytes, nextPause] = [0, MB];
    for await (const chunk of body) {
      if ((bytes += chunk.length) < nextPause) continue;
      nextPause += MB;
      await pause(1000 / READER_MB_PER_SECOND);
    }
    assert.equal(bytes, megabytes * MB);
  }

  // Loading the transport and compiling its HTTP parser would otherwise be charged to the export.
  await read(1);
  await pause(1000);
  const [{ rss }, start] = [await memory(), performance.now()];
  await read(EXPORT_MB);
  const seconds = Math.round((performance.now() - start) / 1000);
  const extra = Math.round(((await memory()).peak - rss) / MB);
  console.log(
    `A 1 GB export with ids of ${idLength} characters, to a reader that takes at most ${READER_MB_PER_SECOND} MB a second`,
  );
  console.table([
    {
      seconds,
      'peak extra RSS (MB)': extra,
      under: MOST_EXPORT_MEMORY_MB,
      met: extra < MOST_EXPORT_MEMORY_MB,
    },
  ]);
}

if (process.argv[2] === 'serve') await serve(...process.argv.slice(3));
else {
  await withService(orders);
  // `JSON.parse` interns short strings, which then stay until a full collection.
  for (const idLength of [8, 36]) await withService((service) => exportToSlowReader(service, idLength));
}
