import { afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import Database from 'libsql';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { expectToResume, fixture, readFixture } from './fixtures/resume.js';
import { useFolders } from './support/folder.js';
import { launch } from './support/in-process.js';
import { startShop, STEPS } from './support/shop-server.js';
import { startWorker } from './support/shop-worker.js';

const newFolder = useFolders();
let shop, folder, file;
const open = (options?, path = file) => startWorker(sqliteEngine(path), shop.url, options);

beforeEach(async () => {
  shop = await startShop();
  folder = newFolder();
  file = join(folder, 'runs.db');
});
afterEach(() => shop.close());

async function storeOrder() {
  const { start, context } = await open({ concurrency: 0 });
  await start('a');
  await context.destroy();
}

async function expectToFinish(...orders) {
  const { outcome, context, errors } = await open();
  expect(await Promise.all(orders.map(outcome))).toEqual(orders.map((order) => `Confirm ${order}`));
  await context.destroy();
  expect([errors, ...orders.map(shop.requestsOf)]).toEqual([[], ...orders.map(() => STEPS)]);
}

function execute(sql) {
  const database = new Database(file);
  database.exec(sql);
  database.close();
}

describe('a SQLite file', () => {
  it('is created with its folder, also from a URL, and is one file once closed', async () => {
    const { context } = await open({}, pathToFileURL(join(folder, 'new földer/deep/runs.db')));
    await context.destroy();
    expect(readdirSync(join(folder, 'new földer/deep'))).toEqual(['runs.db']);
  });

  it.each([
    [
      'is no database',
      () => writeFileSync(file, 'id,total\n1,20\n'.repeat(100)),
      'it is not a SQLite database',
    ],
    ["is another program's", () => execute('create table users (name)'), "is another program's database"],
    [
      'has a newer format',
      () => storeOrder().then(() => execute('pragma user_version = 2')),
      'is in format 2, and this rxlegs reads only up to format 1',
    ],
    [
      'was cut short',
      () => storeOrder().then(() => writeFileSync(file, readFileSync(file).subarray(0, 6000))),
      'it is damaged',
    ],
  ])('that %s is refused by name, and left as it is', async (_, prepare, message) => {
    await prepare();
    const before = readFileSync(file);
    const error = await open().catch((error) => error);
    expect([error.message.includes(file), error.message]).toEqual([true, expect.stringContaining(message)]);
    expect([readFileSync(file).equals(before), readdirSync(folder)]).toEqual([true, ['runs.db']]);
  });

  it('of format 1, as a killed process left it, is resumed', async () => {
    for (const end of ['', '-wal'])
      writeFileSync(file + end, gunzipSync(readFileSync(fixture(`sqlite-1.db${end}.gz`))));
    let worker;
    await expectToResume(shop, readFixture('sqlite-1.json').requests, async () => (worker = await open()));
    await worker.context.destroy();
  });

  it('that is a folder is refused', async () => {
    mkdirSync(file);
    await expect(open()).rejects.toThrow('Check that it is a file');
  });

  it('that another context has open is refused, until that one is destroyed', async () => {
    const first = await open({ concurrency: 0 });
    await expect(open()).rejects.toThrow('another process or context is using it');
    await first.start('a');
    await first.context.destroy();
    await expectToFinish('a');
  });
});

// Windows has neither modes for folders nor ulimit.
if (process.platform !== 'win32') {
  it('a read-only folder is refused, and its runs go on once it is not', async () => {
    await storeOrder();
    chmodSync(file, 0o444);
    chmodSync(folder, 0o555);
    // Modes do not bind root, so this child gives that up once it has loaded everything.
    const code = `
      import 'libsql';
      import { sqliteEngine } from 'rxlegs/durable/sqlite';
      import { startWorker } from './spec/durable/support/shop-worker.js';
      const refusal = (path) => startWorker(sqliteEngine(path)).then(() => 'opened', (error) => error.message);
      if (process.getuid() === 0) process.seteuid(65534);
      console.log(JSON.stringify(await Promise.all(process.argv.slice(1).map(refusal))));`;
    const paths = [file, join(folder, 'new.db'), join(folder, 'new/runs.db')];
    const messages = await launch(
      process.execPath,
      '--input-type=module',
      '--eval',
      code,
      ...paths,
    ).printed();
    chmodSync(folder, 0o755);
    chmodSync(file, 0o644);
    expect(messages).toEqual(
      paths.map(() => expect.stringMatching(/^Cannot keep durable runs in .*read-only/)),
    );
    expect(existsSync(paths[1])).toBe(false);
    await expectToFinish('a');
  });

  it('a full disk fails the start that does not fit, and loses none of the others', async () => {
    const script = 'spec/durable/support/full-disk-process.js';
    const limited = launch(
      'sh',
      '-c',
      'ulimit -f 1000 && exec "$@"',
      'sh',
      process.execPath,
      script,
      file,
      shop.url,
    );
    const { stored, listed, refusal } = await limited.printed();
    expect(refusal).toMatch(/^Cannot keep durable runs in .*full\.$/);
    expect([stored.length > 0, listed]).toEqual([true, stored]);
    await expectToFinish(...stored);
  });
}
