import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { concat, NEVER, Subject, take } from 'rxjs';
import { iterate, JsonClient, RequestTimeoutError } from 'rxlegs/rest';
import { chunked, fake, reply, watch } from './support/fakes.js';
import { closeServers, serve } from './support/server.js';

afterEach(() => {
  jest.useRealTimers();
  return closeServers();
});

const upTo = (last) => (_, n) => reply(n, 200, n < last ? { link: `<?page=${n + 1}>; rel=next` } : {});

describe('pages with ready', () => {
  it('asks for a page only when the loop wants it', async () => {
    const { api, requests } = fake(upTo(9));
    const asked = [];
    for await (const page of iterate((ready) => api.pages('/x', { ready }))) {
      await nextTurn();
      asked.push(requests.length);
      if (page === 3) break;
    }
    await nextTurn();
    expect([asked, requests.length]).toEqual([[1, 2, 3], 3]);
  });

  it('calls it only between pages, and stays synchronous and flat if it returns nothing', () => {
    const ready = jest.fn();
    expect(watch(fake(upTo(5000)).api.pages('/x', { ready })).complete).toBe(true);
    expect(ready).toHaveBeenCalledTimes(4999);
    watch(fake(upTo(9)).api.pages('/x', { ready }).pipe(take(1)));
    expect(ready).toHaveBeenCalledTimes(4999);
  });

  it('does not count the wait towards the timeout', async () => {
    jest.useFakeTimers();
    const ready = () => new Promise((resolve) => setTimeout(resolve, 1000));
    const seen = watch(fake(upTo(2)).api.pages('/x', { ready, timeout: 10 }));
    await jest.runAllTimersAsync();
    expect(seen).toMatchObject({ values: [1, 2], complete: true });
  });
});

describe('ready', () => {
  const error = new Error('mine');
  const throwing = () => {
    throw error;
  };

  it.each(['pages', 'stream', 'events'])('that fails ends %s with its own error', async (method) => {
    const headers = { 'content-type': 'text/event-stream', link: '<next>; rel=next' };
    for (const ready of [throwing, () => Promise.reject(error)]) {
      const { url, requests, idle } = await serve((response) =>
        response.writeHead(200, headers)[method === 'pages' ? 'end' : 'write']('1'),
      );
      await expect(new JsonClient(url)[method]('/x', { ready }).forEach(() => undefined)).rejects.toBe(error);
      await idle();
      expect(requests).toHaveLength(1);
    }
  });

  it('that is no function is refused', () => {
    const { error } = watch(fake().api.stream('/x', { ready: Promise.resolve() }));
    expect(error.message).toContain('ready must be a function');
  });

  it.each(['stream', 'events'])('stops the idleTimeout of %s, which then starts afresh', async (method) => {
    jest.useFakeTimers({ now: 0 });
    const body = chunked(['data: a\n\n'], { 'content-type': 'text/event-stream' });
    const { api, requests } = fake(() => concat(body, NEVER));
    const ready = () => new Promise((resolve) => setTimeout(resolve, 1000));
    const seen = watch(api[method]('/x', { ready, idleTimeout: 50, reconnect: false }));
    void requests[0].ready();
    await jest.runAllTimersAsync();
    expect([seen.at, seen.error]).toEqual([1050, expect.any(RequestTimeoutError)]);
  });

  it('is not asked while the body of a refusal is read', () => {
    const parts = new Subject();
    const ready = jest.fn();
    const { api, requests } = fake(() => parts);
    const seen = watch(api.stream('/x', { ready }));
    parts.next(reply('no', 403));
    requests[0].ready();
    parts.complete();
    expect([seen.error.body, ready.mock.calls]).toEqual(['no', []]);
  });
});
