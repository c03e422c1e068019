import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from '@jest/globals';
import { postgresEngine } from 'rxlegs/durable/postgres';
import { expectToResume } from '../fixtures/resume.js';
import { startShop } from '../support/shop-server.js';
import { startWorker } from '../support/shop-worker.js';
import { freshSchema, query, url } from './support/database.js';

const read = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

it('a schema of format 1 resumes, with a run half done and one half undone', async () => {
  const recorded = JSON.parse(read('postgres-1.json'));
  const schema = freshSchema();
  await query(String(gunzipSync(read('postgres-1.sql.gz'))).replaceAll(recorded.schema, schema));

  const shop = await startShop();
  let worker;
  try {
    await expectToResume(shop, recorded.requests, async () => {
      return (worker = await startWorker(postgresEngine(url, { schema }), shop.url, { keepFor: Infinity }));
    });
    expect(worker.errors.filter((message) => message !== 'refused')).toEqual([]);
  } finally {
    await worker?.context.destroy();
    await shop.close();
  }
});
