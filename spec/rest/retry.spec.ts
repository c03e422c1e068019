import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { asyncScheduler, concat, interval, map, NEVER, of, take, throwError } from 'rxjs';
import { HttpError, NetworkError, RequestTimeoutError } from 'rxlegs/rest';
import { BASE, fake, later, reply, virtually, watch } from './support/fakes.js';

const down = () => throwError(() => new Error('down'));

function run(answer, options = {}, call = (api) => api.get('/x')) {
  const server = fake(answer, options);
  const seen = virtually(() => watch(call(server.api)));
  expect(server.open).toBe(0);
  return { ...seen, times: server.times };
}

describe('retry', () => {
  it('waits up to 300 ms, then up to 600, with jitter, and then gives the last error', () => {
    const runs = Array.from({ length: 20 }, () => run((_, count) => reply('', 501 + count)));
    for (const { times, error } of runs) {
      expect(times).toHaveLength(3);
      expect(Math.abs(times[1] - 225)).toBeLessThanOrEqual(75);
      expect(Math.abs(times[2] - times[1] - 450)).toBeLessThanOrEqual(150);
      expect(error.status).toBe(504);
    }
    expect(new Set(runs.map(({ times }) => times[1])).size).toBeGreaterThan(1);
  });

  it('recovers from a network error', () => {
    expect(run((_, count) => (count < 3 ? down() : reply(7))).values).toEqual([7]);
  });

  it('covers the idempotent methods only', () => {
    const methods = ['get', 'head', 'put', 'delete', 'post', 'patch'];
    expect(methods.map((method) => run(down, {}, (api) => api[method]('/x')).times.length)).toEqual([
      3, 3, 3, 3, 1, 1,
    ]);
  });

  it('covers the statuses that may pass, and no malformed body', () => {
    const statuses = Array.from({ length: 400 }, (_, i) => 200 + i);
    const retried = statuses.filter((status) => run(() => reply('{', status)).times.length > 1);
    expect(retried).toEqual([408, 429, 500, 502, 503, 504]);
  });

  it('takes a count or a policy, the call’s replacing the client’s', () => {
    const retry = { count: 3, delay: (number) => number * 10, methods: ['post'], statuses: [409] };
    const conflict = () => reply('', 409);
    expect(run(conflict, { retry }, (api) => api.post('/x')).times).toEqual([0, 10, 30, 60]);
    expect(run(conflict, { retry }, (api) => api.post('/x', 1, { retry: 5 })).times).toEqual([0]);
    expect(run(down, { retry: 0 }).times).toEqual([0]);
  });

  it('never backs off for more than a minute', () => {
    const { times } = run(down, { retry: 40 });
    expect(Math.max(...times.slice(1).map((time, i) => time - times[i]))).toBeLessThanOrEqual(60_001);
  });

  it('stops on unsubscribing during the wait', () => {
    const server = fake(down);
    virtually(() => asyncScheduler.schedule(watch(server.api.get('/x')).stop, 100));
    expect(server.requests).toHaveLength(1);
  });

  it('covers a stream until it has begun', () => {
    const answer = (_, count) => (count === 1 ? reply('', 503) : concat(of(reply('a')), down()));
    const { times, values, error } = run(answer, {}, (api) => api.stream('/x'));
    expect([times.length, values.length]).toEqual([2, 1]);
    expect(error).toBeInstanceOf(NetworkError);
  });
});

describe('Retry-After', () => {
  const date = 'Sun, 06 Nov 1994 08:49:30 GMT';
  const waitFor = (headers) => run(() => reply('', 429, headers), { retry: { count: 1, delay: () => 123 } });

  it.each([
    ['0', 0],
    ['60', 60_000],
    ['Sun, 06 Nov 1994 08:49:37 GMT', 7000],
    ['Sunday, 06-Nov-94 08:49:37 GMT', 7000],
    ['Sun Nov  6 08:49:37 1994', 7000],
    ['Sat, 05 Nov 1994 08:49:37 GMT', 0],
    ['-1', 123],
    ['soon', 123],
  ])('of "%s" gives a wait of %i ms', (value, wait) => {
    expect(waitFor({ 'retry-after': value, date }).times).toEqual([0, wait]);
  });

  it('is measured by our own clock if the server gives no date', () => {
    expect(waitFor({ 'retry-after': new Date(5000).toUTCString() }).times).toEqual([0, 5000]);
  });

  it.each(['61', '9'.repeat(400), 'Sun, 06 Nov 1994 08:50:31 GMT'])(
    'over a minute fails at once',
    (value) => {
      expect(waitFor({ 'retry-after': value, date })).toMatchObject({
        times: [0],
        at: 0,
        error: { status: 429 },
      });
    },
  );

  it('never throws or hangs, whatever it holds', () => {
    const piece = fc.constantFrom(
      'Sun,',
      ' ',
      '06',
      'Nov',
      '1994',
      '08:49:37',
      '99:99:99',
      'GMT',
      '-',
      '.',
      '9',
      'e',
    );
    fc.assert(
      fc.property(fc.oneof(fc.string(), fc.string({ unit: piece })), (value) => {
        const { error, at } = waitFor({ 'retry-after': value });
        expect(error).toBeInstanceOf(HttpError);
        expect(at).toBeLessThanOrEqual(60_000);
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});

describe('timeout', () => {
  const drip = (ms, count) =>
    interval(ms).pipe(
      take(count),
      map(() => reply('1')),
    );
  const stream = (api) => api.stream('/x');

  it('is 30 s, and is never retried', () => {
    const { error, at, times } = run(() => NEVER);
    expect(error).toBeInstanceOf(RequestTimeoutError);
    expect(error.message).toBe(`GET ${BASE}/x passed its timeout of 30000 ms.`);
    expect([at, times]).toEqual([30_000, [0]]);
  });

  it('covers the body, and the interceptors', () => {
    expect(run(() => drip(10, 20), { timeout: 95 })).toMatchObject({ at: 95, values: [] });
    expect(run(undefined, { timeout: 95, interceptors: [() => NEVER] }).error).toBeInstanceOf(
      RequestTimeoutError,
    );
  });

  it('starts afresh for each attempt', () => {
    const answer = (_, count) => later(90, reply(count, count < 3 ? 500 : 200));
    expect(run(answer, { timeout: 100 }).values).toEqual([3]);
  });

  it('can be lifted', () => {
    expect(run(() => later(1e8, reply(1)), { timeout: Infinity }).values).toEqual([1]);
  });

  it('covers only the headers of a stream', () => {
    expect(run(() => NEVER, { timeout: 50 }, stream).at).toBe(50);
    expect(run(() => concat(drip(1, 1), drip(1e6, 2)), { timeout: 50 }, stream).complete).toBe(true);
  });

  it('leaves the gaps of a stream to idleTimeout', () => {
    const { values, error, at } = run(() => concat(drip(40, 3), NEVER), { idleTimeout: 50 }, stream);
    expect([values.length, at]).toEqual([3, 170]);
    expect(error).toBeInstanceOf(RequestTimeoutError);
  });
});
