import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { cleanUps, ONE_ORDER, openUpstream, order, startProcess, until } from './support.js';

function newFile() {
  const folder = mkdtempSync(join(tmpdir(), 'rxlegs-orders-'));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  return join(folder, 'orders.db');
}

it('the example runs with an upstream of its own, and Ctrl-C stops it', async () => {
  const { url, kill } = await startProcess({ ORDERS_FILE: newFile() });
  expect((await order(url)).status).toBe(201);
  expect(await kill('SIGINT')).toEqual([0, null]);
}, 120_000);

it('an order that a killed process began is finished by the next, and SIGTERM lets one end', async () => {
  const { url, books, holdAnswers } = await openUpstream();
  const env = { ORDERS_FILE: newFile(), UPSTREAM_URL: url };
  const first = await startProcess(env);
  const charge = holdAnswers('charges');
  const lost = order(first.url, { headers: { 'x-request-id': 'before' } }).catch(() => 'lost');
  await charge.arrived;
  await first.kill('SIGKILL');
  charge.release();
  expect(await lost).toBe('lost');

  const second = await startProcess(env);
  await until(() => second.logs.some(({ reqId, msg }) => reqId === 'before' && msg === 'added to receipts'));
  expect(books()).toEqual(ONE_ORDER);

  const { arrived, release } = holdAnswers('charges');
  const answer = order(second.url, { key: 'k2' });
  await arrived;
  const exit = second.kill('SIGTERM');
  await until(() =>
    fetch(second.url).then(
      ({ status }) => status === 503,
      () => true,
    ),
  );
  release();
  expect((await answer).status).toBe(201);
  expect(await exit).toEqual([0, null]);
  expect(second.logs.at(-1).msg).toBe('stopped');
}, 180_000);
