// Three-step workflows on SQLite beside a bare loop of synced commits, how their cost grows, and the same in a browser.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tsImport } from 'tsx/esm/api';
import { loadDriver } from '../dist/durable/sqlite/driver.js';
import { sqliteEngine } from '../dist/durable/sqlite/index.js';
import { open, rate, timed } from './durable/workload.js';

const CALLERS = 64;
const LEAST_PER_COMMIT = 0.4;
/** Ten times, and a fifth more for noise. */
const MOST_GROWTH = 12;

const folder = mkdtempSync(join(tmpdir(), 'rxlegs-bench-'));
let files = 0;
const newFile = () => join(folder, `${++files}.db`);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const round = (value) => Number(value.toPrecision(3));

async function using(file, options, work) {
  const app = await open(sqliteEngine(file), options);
  const result = await work(app);
  await app.context.destroy();
  return result;
}

/** They take turns, so that both meet the same disk. */
async function throughput() {
  const database = new (await loadDriver())(newFile());
  database.exec(
    'pragma locking_mode = exclusive; pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = on',
  );
  database.exec('create table log (record text)');
  const insert = database.prepare('insert into log values (?)');
  const commits = () => rate(1, 500, () => insert.run('x'.repeat(100)));

  const turns = await using(newFile(), {}, async ({ checkout }) => {
    await rate(CALLERS, 1500, checkout);
    const turns = [];
    while (turns.length < 5)
      turns.push([await commits(), await rate(CALLERS, 1000, checkout), await rate(1, 300, checkout)]);
    return turns;
  });
  database.close();
  const perCommit = median(turns.map(([bare, many]) => many / bare));
  const [bare, many, one] = [0, 1, 2].map((column) => round(median(turns.map((turn) => turn[column]))));
  console.log('SQLite, three steps that each have an undo');
  console.table({
    'bare synced commits': { 'a second': bare },
    'workflows, one caller': { 'a second': one },
    [`workflows, ${CALLERS} callers`]: {
      'a second': many,
      'per bare commit': round(perCommit),
      'at least': LEAST_PER_COMMIT,
      met: perCommit >= LEAST_PER_COMMIT,
    },
  });
}

/** Each gives the ms of every job for a size. */
async function manySteps(count) {
  const file = newFile();
  const running = await using(file, {}, ({ loop }) => timed(() => loop(count)));
  await using(file, { stopTimeout: 0 }, ({ stopAtEnd }) => stopAtEnd(count));
  const resuming = await timed(() => using(file, {}, ({ drained }) => drained()));
  return { 'steps in one run': running, 'steps to replay': resuming };
}

async function manyRuns(count) {
  const file = newFile();
  const storing = await using(file, { concurrency: 0 }, ({ start }) => timed(() => start(count)));
  const working = await timed(() => using(file, {}, ({ drained }) => drained()));
  const starts = [];
  while (starts.length < 9) starts.push(await timed(() => using(file, {}, ({ checkout }) => checkout())));
  return {
    'runs to store': storing,
    'stored runs to finish': working,
    'start-up among finished runs': median(starts),
  };
}

async function growth() {
  const table = {};
  for (const [measure, size] of [
    [manySteps, 500],
    [manyRuns, 2000],
  ]) {
    const [small, large] = [await measure(size), await measure(size * 10)];
    for (const job in small) {
      const [times, most] = [large[job] / small[job], job.startsWith('start-up') ? 2 : MOST_GROWTH];
      const ms = { 'n (ms)': round(small[job]), '10 n (ms)': round(large[job]) };
      table[job] = { n: size, ...ms, times: round(times), 'at most': most, met: times <= most };
    }
  }
  console.log('SQLite, with ten times as much');
  console.table(table);
}

async function inBrowser() {
  const { bundle, launchWithProfile } = await tsImport('../spec/support/browser.ts', import.meta.url);
  const { startShop } = await tsImport('../spec/durable/support/shop-server.ts', import.meta.url);
  const code = `export * from './bench/durable/workload.js'; export * from './dist/durable/indexeddb/index.js';`;
  const server = await startShop({
    '/': '<script src="/app.js"></script>',
    '/app.js': await bundle({ code }),
  });
  const browser = await launchWithProfile(join(folder, 'profile'));
  async function openTab() {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.evaluate("app.open(app.indexedDbEngine('bench')).then((tab) => void (globalThis.tab = tab))");
    return page;
  }
  try {
    let page = await openTab();
    await page.evaluate(`app.rate(${CALLERS}, 500, tab.checkout)`);
    const [one, many] = [
      await page.evaluate('app.rate(1, 1500, tab.checkout)'),
      await page.evaluate(`app.rate(${CALLERS}, 2000, tab.checkout)`),
    ];
    await page.evaluate('tab.stopAtEnd(1)');
    const takeovers = [];
    while (takeovers.length < 7) {
      const next = await openTab();
      await next.evaluate('void (globalThis.takenAt = tab.holdAtEnd().then(Date.now))');
      const closedAt = Date.now();
      await page.close();
      takeovers.push((await next.evaluate('takenAt')) - closedAt);
      page = next;
    }
    assert(
      takeovers.every((ms) => ms >= 0),
      'A tab took a run that another still held.',
    );
    console.log(`IndexedDB in Chromium ${browser.browser().version()}, on disk`);
    console.table({
      'workflows a second, one caller': round(one),
      [`workflows a second, ${CALLERS} callers`]: round(many),
      'from closing a tab to its step running in another (ms)': median(takeovers),
    });
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

try {
  await throughput();
  await growth();
  await inBrowser();
} finally {
  rmSync(folder, { recursive: true });
}
