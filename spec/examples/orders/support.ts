import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { afterEach } from '@jest/globals';
import { startUpstream } from '../../../examples/orders/upstream.js';
import { root } from '../../support/node.js';

export const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}, 60_000);

export const TEA = { product: 'tea', quantity: 2, card: 'visa' };
export const UNTOUCHED = { holds: 0, charges: 0, receipts: 0, tea: 100 };
export const ONE_ORDER = { holds: 1, charges: 1, receipts: 1, tea: 98 };

export async function until(condition) {
  for (const end = Date.now() + 50_000; !(await condition()); await delay(10)) {
    if (Date.now() > end) throw new Error(`Waited in vain for ${condition}`);
  }
}

export async function openUpstream() {
  const { upstream, url, close } = await startUpstream();
  cleanUps.push(close);
  const { holds, charges, receipts, stock } = upstream;
  return {
    upstream,
    url,
    books: () => ({
      holds: holds.size,
      charges: charges.size,
      receipts: receipts.size,
      tea: stock.get('tea'),
    }),
    /** Holds back the answers of one kind, until `release`. */
    holdAnswers(kind) {
      let arrive, release;
      const arrived = new Promise((resolve) => (arrive = resolve));
      const released = new Promise((resolve) => (release = resolve));
      upstream.beforeAnswer = (what) => what === kind && (arrive(), released);
      cleanUps.push(release);
      return { arrived, release };
    },
  };
}

export async function order(url, { user = 'ada', key = 'k1', body = TEA, headers, signal } = {}) {
  const response = await fetch(`${url}/orders`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${user}`,
      'idempotency-key': key,
      'content-type': 'application/json',
      ...headers,
    },
    body: typeof body === 'string' ? body : JSON.stringify(body),
    signal,
  });
  return { status: response.status, body: await response.json() };
}

/** Starts main.ts in a process of its own. */
export async function startProcess(env) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'examples/orders/main.ts'], {
    cwd: root,
    env: { ...process.env, NODE_OPTIONS: '', DATABASE_URL: '', UPSTREAM_URL: '', PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const kill = (signal) => (child.kill(signal), closed);
  cleanUps.push(() => kill('SIGKILL'));
  const logs = [];
  const { url } = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      logs.push(JSON.parse(line));
      if (logs.at(-1).msg === 'ready') resolve(logs.at(-1));
    });
    closed.then(() => reject(new Error('The service ended before it was ready.')));
  });
  return { url, logs, kill };
}
