import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it, jest } from '@jest/globals';
import { DurableRuns, memoryEngine } from 'rxlegs/durable';
import { startService } from '../../../examples/orders/service.js';
import { cleanUps, ONE_ORDER, openUpstream, order, TEA, until, UNTOUCHED } from './support.js';

async function start({ api, engine = memoryEngine(), grace } = {}) {
  api ??= await openUpstream();
  const logs = [];
  const logger = { stream: { write: (line) => logs.push(JSON.parse(line)) } };
  const service = await startService({ upstreamUrl: api.url, engine, logger, grace });
  cleanUps.push(service.stop);
  const runs = service.context.injector.get(DurableRuns);
  const statuses = async () => (await runs.list()).map(({ status }) => status);
  const errors = () => logs.filter(({ level }) => level >= 50);
  return { ...api, ...service, api, engine, runs, logs, errors, statuses };
}

describe('an order', () => {
  it('is reserved, charged and receipted for the user who placed it', async () => {
    const { url, books, upstream } = await start();
    const answers = await Promise.all([order(url), order(url, { user: 'bob' })]);
    expect(answers).toMatchObject([
      { status: 201, body: { order: 'ada:k1', user: 'ada', total: 1800 } },
      { status: 201, body: { order: 'bob:k1', user: 'bob', total: 1800 } },
    ]);
    expect(books()).toEqual({ holds: 2, charges: 2, receipts: 2, tea: 96 });
    expect([...upstream.charges.values()].map(({ user }) => user).sort()).toEqual(['ada', 'bob']);
  });

  it('that costs nothing is not charged', async () => {
    const { url, books } = await start();
    expect((await order(url, { body: { ...TEA, product: 'sample' } })).status).toBe(201);
    expect(books()).toEqual({ ...UNTOUCHED, holds: 1, receipts: 1 });
  });

  it('that is sent again gets the same receipt, and its key fits no other order', async () => {
    const { url, books } = await start();
    const [first, second] = await Promise.all([order(url), order(url)]);
    expect([second, await order(url)]).toEqual([first, first]);
    expect((await order(url, { body: { ...TEA, quantity: 3 } })).status).toBe(422);
    expect(books()).toEqual(ONE_ORDER);
  });

  it.each([
    ['no user', { user: '' }, 401, /Authorization/],
    ['no permission', { user: 'eve' }, 403, /may not/],
    ['no key', { key: '' }, 400, /Idempotency-Key/],
    ['a body that is not JSON', { body: '{' }, 400, /JSON/],
    ['half a kettle', { body: { ...TEA, quantity: 0.5 } }, 400, /quantity/],
    ['an unknown product', { body: { ...TEA, product: 'constructor' } }, 422, /no such product/],
    ['too little stock', { body: { ...TEA, quantity: 101 } }, 409, /Only 100 left/],
    ['a declined card', { body: { ...TEA, card: 'declined' } }, 402, /declined/],
  ])('with %s is refused, and leaves nothing behind', async (_, request, status, title) => {
    const { url, books, errors } = await start();
    expect(await order(url, request)).toEqual({
      status,
      body: { status, title: expect.stringMatching(title) },
    });
    expect(books()).toEqual(UNTOUCHED);
    expect(errors()).toEqual([]);
  });

  it.each([
    ['once is charged once', 1, 201, ONE_ORDER],
    ['every time is refunded by its key', Infinity, 502, UNTOUCHED],
  ])("whose charge's answer is lost %s", async (_, times, status, expected) => {
    const { url, books, upstream } = await start();
    upstream.beforeAnswer = (what) => {
      if (what === 'charges' && times-- > 0) throw new Error('Lost');
    };
    expect((await order(url)).status).toBe(status);
    expect(books()).toEqual(expected);
  });

  it("logs each step and undo with its own request's id", async () => {
    const { url, logs } = await start();
    await Promise.all([
      order(url, { headers: { 'x-request-id': 'paid' } }),
      order(url, { key: 'k2', body: { ...TEA, card: 'declined' }, headers: { 'x-request-id': 'refused' } }),
    ]);
    const said = (id) =>
      logs.filter(({ reqId, req, res }) => reqId === id && !req && !res).map(({ msg }) => msg);
    expect(said('paid')).toEqual(['added to holds', 'added to charges', 'added to receipts']);
    expect(said('refused')).toEqual(['added to holds', 'voided its key in charges', 'removed from holds']);
  });
});

describe('a client that leaves', () => {
  async function leaveAt(kind, { url, holdAnswers, logs }) {
    const { arrived, release } = holdAnswers(kind);
    const leave = new AbortController();
    const answer = order(url, { signal: leave.signal }).catch(() => {});
    await arrived;
    leave.abort();
    await answer;
    await until(() => logs.some(({ msg }) => msg === 'the client left'));
    return release;
  }

  it.each(['holds', 'charges', 'receipts'])(
    'during the write to %s has its order rolled back',
    async (book) => {
      const service = await start();
      const cancel = jest.spyOn(service.runs, 'cancel');
      const release = await leaveAt(book, service);
      await until(() => cancel.mock.results.length > 0);
      await cancel.mock.results[0].value;
      await delay(50);
      release();
      await until(async () => (await service.statuses())[0] === 'cancelled');
      expect(service.books()).toEqual(UNTOUCHED);
      expect((await order(service.url)).status).toBe(409);
      expect(service.errors()).toEqual([]);
    },
  );

  it('while its permission is checked starts no order', async () => {
    const service = await start();
    (await leaveAt('permissions', service))();
    await service.context.idle();
    expect(await service.statuses()).toEqual([]);
    expect(service.errors()).toEqual([]);
  });
});

describe('the export', () => {
  const sales = (url, user) => fetch(`${url}/sales`, { headers: { authorization: `Bearer ${user}` } });

  it('is a line for each sale, for those who may have it', async () => {
    const { url } = await start();
    const receipts = [await order(url), await order(url, { key: 'k2' })];
    const response = await sales(url, 'ada');
    expect(response.headers.get('content-type')).toBe('application/x-ndjson');
    expect(await response.text()).toBe(receipts.map(({ body }) => `${JSON.stringify(body)}\n`).join(''));
    const refused = await sales(url, 'bob');
    expect([refused.status, await refused.json()]).toEqual([
      403,
      { status: 403, title: 'You may not do that.' },
    ]);
  });

  it('waits for a reader that has paused, and ends when it leaves', async () => {
    const { url, upstream, context, errors } = await start();
    const sale = { note: 'x'.repeat(100_000) };
    let [sent, isClosed] = [0, false];
    upstream.sales = function* () {
      try {
        for (; sent < 2000; sent++) yield sale;
      } finally {
        isClosed = true;
      }
    };
    const [response] = await once(
      get(`${url}/sales`, { headers: { authorization: 'Bearer ada' } }),
      'response',
    );
    for (let before = -1; before !== sent; await delay(300)) before = sent;
    // What was sent lies in the buffers of two sockets.
    expect(sent).toBeLessThan(1000);
    response.destroy();
    await until(() => isClosed);
    await context.idle();
    expect(sent).toBeLessThan(1000);
    expect(errors()).toEqual([]);
  });
});

it('an order that outlasts a shutdown gets a 503, and the next service finishes it', async () => {
  const first = await start({ grace: 0 });
  const { arrived, release } = first.holdAnswers('charges');
  const answer = order(first.url);
  await arrived;
  const stopped = first.stop();
  await until(() => first.context.state === 'destroying');
  release();
  await stopped;
  expect((await answer).status).toBe(503);
  expect(first.books()).toEqual({ ...ONE_ORDER, receipts: 0 });

  const second = await start({ api: first.api, engine: first.engine });
  expect((await order(second.url)).status).toBe(201);
  expect(second.books()).toEqual(ONE_ORDER);
});
