import { expect, it } from '@jest/globals';
import { freshSchema, url as DATABASE_URL } from '../../durable/postgres/support/database.js';
import { ONE_ORDER, openUpstream, order, startProcess } from './support.js';

it('two copies share their orders, and one finishes what the other was killed in', async () => {
  const { url, books, holdAnswers } = await openUpstream();
  const env = { DATABASE_URL, DATABASE_SCHEMA: freshSchema(), UPSTREAM_URL: url };
  const first = await startProcess(env);
  const { arrived, release } = holdAnswers('charges');
  const lost = order(first.url).catch(() => 'lost');
  await arrived;

  const second = await startProcess(env);
  const again = order(second.url);
  await first.kill('SIGKILL');
  release();
  expect(await lost).toBe('lost');
  expect(await again).toMatchObject({ status: 201, body: { order: 'ada:k1', total: 1800 } });
  expect(books()).toEqual(ONE_ORDER);
  expect(await second.kill('SIGTERM')).toEqual([0, null]);
}, 180_000);
