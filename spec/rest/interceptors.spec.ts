import { afterEach, describe, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import {
  asyncScheduler,
  catchError,
  concat,
  forkJoin,
  lastValueFrom,
  mergeMap,
  NEVER,
  of,
  repeat,
  Subject,
  tap,
  throwError,
  timer,
} from 'rxjs';
import { bearer, dedupe, JsonClient } from 'rxlegs/rest';
import { chunked, fake, later, reply, virtually, watch } from './support/fakes.js';
import { closeServers, sendJson, serve } from './support/server.js';

afterEach(closeServers);

describe('interceptors', () => {
  const logging = (log, name) => (request, next) => {
    log.push(name);
    return next(request).pipe(tap(({ status, body }) => log.push(`${name} ${status} ${Buffer.from(body)}`)));
  };

  it('nest with the first outermost, run on each retry and see any status as one whole response', () => {
    const log = [];
    const { api } = fake((_, count) => (count === 1 ? reply('no', 503) : chunked(['1', '2'])), {
      interceptors: [logging(log, 'a')],
    });
    virtually(() => watch(api.get('/x', { interceptors: [logging(log, 'b')] })));
    expect(log).toEqual(['a', 'b', 'b 503 no', 'a 503 no', 'a', 'b', 'b 200 12', 'a 200 12']);
  });

  it('see a stream’s 2xx chunk by chunk, and any other status whole', () => {
    const log = [];
    const { api } = fake((_, count) =>
      of(...['a', 'b'].map((chunk) => reply(chunk, count === 1 ? 503 : 200))),
    );
    virtually(() => watch(api.stream('/x', { interceptors: [logging(log, 'i')] })));
    expect(log).toEqual(['i', 'i 503 ab', 'i', 'i 200 a', 'i 200 b']);
  });

  it('may answer by themselves, more than once', () => {
    const interceptors = [(request, next) => concat(of(reply('"cached"')), next(request))];
    expect(watch(fake(() => reply('"fresh"')).api.get('/x', { interceptors })).values).toEqual([
      'cached',
      'fresh',
    ]);
  });

  it('have their own errors passed unchanged, with no retry', () => {
    const error = new Error('mine');
    const intercept = jest.fn(() => {
      throw error;
    });
    expect(virtually(() => watch(fake().api.get('/x', { interceptors: [intercept] }))).error).toBe(error);
    expect(intercept).toHaveBeenCalledTimes(1);
  });

  it('that return no Observable are told so', () => {
    const interceptors = [async (request, next) => next(request)];
    expect(watch(fake().api.get('/x', { interceptors })).error.message).toContain(
      'an interceptor must return an Observable',
    );
  });

  it('have their header names put in lower case', () => {
    const { raw, requests } = fake();
    const interceptors = [
      (request, next) => next({ ...request, headers: { ...request.headers, 'X-A': '2' } }),
    ];
    watch(raw.get('/x', { headers: { 'x-a': '1' }, interceptors }));
    expect(requests[0].headers).toEqual({ 'x-a': '2' });
  });
});

describe('bearer', () => {
  /** A server that takes `meta.ms` to answer and accepts only the token "new". */
  function setUp(renew = (session) => timer(100).pipe(tap(() => (session.token = 'new')))) {
    const session = { token: 'old' };
    const refresh = jest.fn(() => renew(session));
    const server = fake(
      ({ headers, meta }) =>
        later(meta.ms ?? 10, headers.authorization === 'Bearer new' ? reply(1) : reply('', 401)),
      { interceptors: [bearer({ token: () => session.token, refresh })] },
    );
    return {
      ...server,
      session,
      refresh,
      tokens: () => server.requests.map(({ headers }) => headers.authorization),
    };
  }

  it('sends the token, if there is one, to the base origin only', async () => {
    async function sent(token, path = '/x', options = {}) {
      const { api, requests } = fake(undefined, { interceptors: [bearer({ token })] });
      await lastValueFrom(api.get(path, options));
      return requests[0].headers.authorization;
    }
    expect(await sent(async () => 't')).toBe('Bearer t');
    expect(await sent(() => '')).toBeUndefined();
    expect(await sent(async () => null)).toBeUndefined();
    expect(await sent(() => 't', 'https://other.test/x')).toBeUndefined();
    expect(await sent(() => 't', '/x', { headers: { Authorization: 'Basic own' } })).toBe('Basic own');
    await expect(sent(() => Promise.reject(new Error('locked')))).rejects.toThrow(/^locked$/);
  });

  it('refreshes once for any timing of requests, and every one succeeds', () => {
    const timing = fc.record({ start: fc.nat(300), ms: fc.nat(300) });
    fc.assert(
      fc.property(fc.array(timing, { minLength: 1 }), (calls) => {
        const { api, refresh } = setUp();
        const posts = calls.map(({ start, ms }) =>
          timer(start).pipe(mergeMap(() => api.post('/x', 1, { meta: { ms } }))),
        );
        expect(virtually(() => watch(forkJoin(posts))).values).toEqual([calls.map(() => 1)]);
        expect(refresh).toHaveBeenCalledTimes(1);
      }),
      { seed: 6 },
    );
  });

  it('shares a promised refresh against a real server', async () => {
    let token = 'old';
    const { url, requests } = await serve((response, { headers, body }) =>
      sendJson(response, Number(body), headers.authorization === 'Bearer new' ? 200 : 401),
    );
    const refresh = jest.fn(async () => (token = await Promise.resolve('new')));
    const api = new JsonClient(url, { interceptors: [bearer({ token: async () => token, refresh })] });
    expect(await lastValueFrom(forkJoin([1, 2, 3].map((n) => api.post('/x', n))))).toEqual([1, 2, 3]);
    expect([refresh.mock.calls.length, requests.length]).toEqual([1, 6]);
  });

  it('subscribes to a request that an async refresh returns', async () => {
    const { api } = setUp(async (session) => of(0).pipe(tap(() => (session.token = 'new'))));
    expect(await lastValueFrom(api.get('/x'))).toBe(1);
  });

  it('starts no refresh for a token since replaced or removed', () => {
    for (const [token, outcome] of [
      ['new', { values: [1] }],
      ['', { error: { status: 401 } }],
    ]) {
      const { api, session, refresh } = setUp();
      const seen = virtually(() => [watch(api.get('/x')), (session.token = token)][0]);
      expect(seen).toMatchObject(outcome);
      expect(refresh).not.toHaveBeenCalled();
    }
  });

  it('sends a request again only once', () => {
    const { api, tokens } = setUp((session) => of((session.token = 'wrong')));
    expect(virtually(() => watch(api.get('/x'))).error.status).toBe(401);
    expect(tokens()).toEqual(['Bearer old', 'Bearer wrong']);
  });

  it('lets every 401 stand when the refresh fails, and tries again for a later request', () => {
    const { api, refresh, requests } = setUp(() =>
      timer(20).pipe(mergeMap(() => throwError(() => new Error('no')))),
    );
    const seen = virtually(() => [10, 15, 500].map((ms) => watch(api.get('/x', { meta: { ms } }))));
    expect(seen.map(({ error }) => error.status)).toEqual([401, 401, 401]);
    expect(seen.map(({ error }) => error.cause.message)).toEqual(['no', 'no', 'no']);
    expect([refresh.mock.calls.length, requests.length]).toEqual([1, 3]);
    virtually(() => watch(api.get('/x')));
    expect(refresh).toHaveBeenCalledTimes(2);
  });

  it('finishes the refresh when its caller has left, and sends nothing more', () => {
    const { api, session, requests } = setUp();
    virtually(() => asyncScheduler.schedule(watch(api.get('/x')).stop, 50));
    expect([session.token, requests.length]).toEqual(['new', 1]);
  });

  it('does not wait for itself when the refresh uses the same client and is refused', () => {
    const { api } = setUp(() => api.post('/refresh'));
    expect(virtually(() => watch(api.get('/x')))).toMatchObject({ at: 20, error: { status: 401 } });
  });

  it('refreshes for a stream too', () => {
    const { api } = setUp();
    expect(virtually(() => watch(api.stream('/x'))).values).toEqual([Uint8Array.of(49)]);
  });

  it('ignores a 401 from another origin that a redirect led to', () => {
    const refresh = jest.fn(() => NEVER);
    const { api } = fake(() => ({ ...reply('', 401), url: 'https://other.test/' }));
    expect(watch(api.get('/x', { interceptors: [bearer({ token: () => 't', refresh })] })).error.status).toBe(
      401,
    );
    expect(refresh).not.toHaveBeenCalled();
  });
});

describe('dedupe', () => {
  const setUp = (answer = () => NEVER) => fake(answer, { interceptors: [dedupe()] });

  it('lets GETs in flight share a request, each getting a value of its own, and caches nothing', () => {
    const { api, requests } = setUp((_, count) => later(10, reply({ count })));
    const calls = [
      api.get('/x', { headers: { a: '1', b: '2' } }),
      api.get('/x', { headers: { b: '2', a: '1' } }),
    ];
    const [[first, second]] = virtually(() => watch(forkJoin(calls))).values;
    expect([first, second]).toEqual([{ count: 1 }, { count: 1 }]);
    expect(first).not.toBe(second);
    expect(virtually(() => watch(calls[0])).values).toEqual([{ count: 2 }]);
    expect(requests).toHaveLength(2);
  });

  it('shares nothing else', () => {
    const { api, requests } = setUp();
    const others = [
      {},
      { query: { a: 1 } },
      { headers: { a: '1' } },
      { init: { credentials: 'omit' } },
      { init: { cache: 'no-store' } },
      { init: { redirect: 'manual' } },
      { init: { dispatcher: {} } },
      { init: { dispatcher: {} } },
      { maxBodyBytes: 9 },
    ];
    const calls = [
      ...others.map((options) => api.get('/x', options)),
      api.put('/x'),
      api.put('/x'),
      api.stream('/x'),
      api.stream('/x'),
    ];
    calls.map(watch).forEach(({ stop }) => stop());
    expect(requests).toHaveLength(calls.length);
  });

  it('shares between calls that differ only in their signal, or in the order of their init', () => {
    const { api, requests } = setUp();
    const { signal } = new AbortController();
    const inits = [
      { cache: 'reload', mode: 'cors' },
      { mode: 'cors', cache: 'reload', signal, referrer: undefined },
    ];
    inits.map((init) => watch(api.get('/x', { init }))).forEach(({ stop }) => stop());
    expect(requests).toHaveLength(1);
  });

  it.each([
    ['succeeded', () => later(10, reply(0))],
    ['failed', () => timer(10).pipe(mergeMap(() => throwError(() => new Error('down'))))],
    ['timed out', () => NEVER],
  ])('joins no GET that began before a write %s', (_how, write) => {
    const { api } = setUp(({ method }, count) => (method === 'GET' ? later(100, reply(count)) : write()));
    const getAt = (ms) => timer(ms).pipe(mergeMap(() => api.get('/x')));
    const afterWrite = api.post('/other', 1, { timeout: 20 }).pipe(
      catchError(() => of(0)),
      mergeMap(() => api.get('/x')),
    );
    const calls = [api.get('/x'), afterWrite, getAt(5)];
    expect(virtually(() => watch(forkJoin(calls))).values).toEqual([[1, 3, 1]]);
  });

  it('closes the request when the last subscriber leaves', () => {
    const server = setUp();
    const [first, second] = [watch(server.api.get('/x')), watch(server.api.get('/x'))];
    first.stop();
    expect(server.open).toBe(1);
    second.stop();
    expect(server.open).toBe(0);
    watch(server.api.get('/x')).stop();
    expect(server.requests).toHaveLength(2);
  });

  it('gives a request made in reply to the answer a flight of its own', () => {
    const { api } = setUp((_, count) => later(10, reply(count)));
    expect(virtually(() => watch(api.get('/x').pipe(mergeMap(() => api.get('/x'))))).values).toEqual([2]);
    expect(
      watch(
        setUp((_, count) => reply(count))
          .api.get('/x')
          .pipe(repeat(2)),
      ).values,
    ).toEqual([1, 2]);
  });

  it('tells progress and failure to all who are still there', () => {
    const connection = new Subject();
    const { api, requests } = setUp(() => connection);
    const reports = [];
    const [first, ...others] = ['a', 'b', 'c'].map((name) =>
      watch(api.get('/x', { retry: 0, progress: () => reports.push(name) })),
    );
    first.stop();
    requests[0].progress({ loaded: 1 });
    connection.error(new Error('down'));
    expect(reports).toEqual(['b', 'c']);
    expect(others.map(({ error }) => error.name)).toEqual(['NetworkError', 'NetworkError']);
  });
});
