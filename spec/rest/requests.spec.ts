import { afterEach, describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { lastValueFrom, NEVER } from 'rxjs';
import { JsonClient, RestError } from 'rxlegs/rest';
import { BASE, fake, reply, watch } from './support/fakes.js';
import { closeServers, sendJson, serve } from './support/server.js';

afterEach(closeServers);

function sent(call, options = {}, base = BASE) {
  const server = fake(undefined, options, base);
  expect(watch(call(server)).error).toBeUndefined();
  return server.requests[0];
}

function refusal(call) {
  const server = fake();
  const { error } = watch(call(server));
  expect(server.requests).toEqual([]);
  expect(error).toBeInstanceOf(RestError);
  return error.message;
}

describe('a call', () => {
  it('is cold: one request for each subscription', () => {
    const { api, requests } = fake((_, count) => reply(count));
    const call = api.get('/x');
    expect(requests).toEqual([]);
    expect([watch(call).values, watch(call).values]).toEqual([[1], [2]]);
  });

  it.each(['get', 'head', 'delete', 'post', 'put', 'patch'])('to %s sends that method', (method) => {
    expect(sent(({ api }) => api[method]('/x')).method).toBe(method.toUpperCase());
  });

  it('merges its headers, init and meta over the client’s', () => {
    const request = sent(
      ({ api }) =>
        api.get('/x', { headers: { B: '2', c: undefined }, init: { cache: 'reload' }, meta: { b: 2 } }),
      {
        headers: { A: '1', b: '1', C: '1' },
        init: { credentials: 'include', cache: 'default' },
        meta: { a: 1, b: 1 },
      },
    );
    expect(request).toMatchObject({ baseUrl: BASE, stream: false, meta: { a: 1, b: 2 } });
    expect(request.headers).toEqual({ accept: 'application/json', a: '1', b: '2' });
    expect(request.init).toEqual({ credentials: 'include', cache: 'reload' });
  });

  it('fails with the reason of its abort signal, and closes the request', () => {
    const server = fake(() => NEVER);
    const controller = new AbortController();
    const call = server.api.get('/x', { init: { signal: controller.signal } });
    const first = watch(call);
    controller.abort('enough');
    expect([first.error, watch(call).error]).toEqual(['enough', 'enough']);
    expect([server.requests.length, server.open]).toEqual([1, 0]);
  });

  it.each([
    [{ timeout: 0 }, 'timeout must be a number above 0, or Infinity'],
    [{ maxBodyBytes: NaN }, 'not NaN'],
    [{ idleTimeout: '5' }, 'not "5"'],
    [{ retry: -1 }, 'the retry count must be'],
    [{ retry: { delay: -1 } }, 'the retry delay must be'],
    [{ processors: [undefined] }, 'processors must all be functions'],
    [{ init: { headers: {} } }, 'init.headers would be ignored'],
  ])('refuses %j, as does a client', (options, message) => {
    expect(refusal(({ api }) => api.get('/x', options))).toContain(message);
    expect(() => new JsonClient(BASE, options)).toThrow(message);
  });
});

describe('the URL', () => {
  it.each([
    ['https://h/v1', '/users', 'https://h/v1/users'],
    ['https://h/v1/', 'users', 'https://h/v1/users'],
    ['https://h/v1//', '//users/', 'https://h/v1/users/'],
    ['https://h', 'users:search', 'https://h/users:search'],
    ['https://h/v1', '', 'https://h/v1'],
    ['https://h/v1?key=k', '/users?a=1#top', 'https://h/v1/users?key=k&a=1'],
    ['https://h/v1?key=k', 'https://other/x', 'https://other/x'],
    [new URL('https://h/v1'), '/é', 'https://h/v1/%C3%A9'],
    ['/api', '/users', '/api/users'],
    ['', 'users', '/users'],
  ])('from %s and "%s" is %s', (base, path, url) => {
    expect(sent(({ api }) => api.get(path), {}, base).url).toBe(url);
  });

  it.each([
    [undefined, 'the base URL is Undefined'],
    ['localhost:3000', 'Start it with https://'],
    ['https://me:secret@h', 'user name or password'],
    ['https://', 'Invalid URL'],
  ])('of a client cannot be %s', (base, message) => {
    expect(() => new JsonClient(base)).toThrow(message);
  });

  it.each([undefined, null, '', '.', '..', NaN, {}, '\ud800'])('is not made from the param %j', (id) => {
    expect(refusal(({ api }) => api.delete('/users/{id}?key=secret', { params: { id } }))).toMatch(
      /^DELETE https:\/\/api.test\/v1\/users\/\{id\} was not sent: params.id [^?]*$/,
    );
  });

  it('takes 0 and false as params, and leaves other braces alone', () => {
    const { url } = sent(({ api }) => api.get('/{a}/{b}?f={"x":1}', { params: { a: 0, b: false } }));
    expect(url).toBe(`${BASE}/0/false?f={%22x%22:1}`);
  });

  it('has a query that omits, repeats, dates and escapes', () => {
    const query = {
      no: undefined,
      nil: null,
      tag: ['a', null, 'b'],
      at: new Date(0),
      q: 'a+b c',
      n: 0,
      e: '',
      big: 1n,
    };
    expect(sent(({ api }) => api.get('/x?first=1', { query })).url).toBe(
      `${BASE}/x?first=1&tag=a&tag=b&at=1970-01-01T00%3A00%3A00.000Z&q=a%2Bb%20c&n=0&e=&big=1`,
    );
    expect(sent(({ api }) => api.get('/x', { query: new URLSearchParams('a=1&a=%2B') })).url).toBe(
      `${BASE}/x?a=1&a=%2B`,
    );
  });

  it.each([
    [{ filter: { a: 1 } }, 'query.filter is a nested Object'],
    [{ ids: [[1]] }, 'query.ids is a nested Array'],
    [{ at: new Date(NaN) }, 'query.at is not a valid Date'],
    [new Map(), 'query must be a plain object or URLSearchParams, not Map'],
  ])('is not made from the query %j', (query, message) => {
    expect(refusal(({ api }) => api.get('/x', { query }))).toContain(message);
  });

  it('carries any text in params and query to the server', async () => {
    const { url } = await serve((response, request) => {
      const { pathname, searchParams } = new URL(request.url, 'http://h');
      sendJson(response, [pathname.split('/').map(decodeURIComponent), [...searchParams]]);
    });
    const api = new JsonClient(`${url}/v1`);
    const awkward = fc.constantFrom(...'/\\.%?#&=+ {}$\'"\n\t\0;:@', '%2e', '{id}');
    const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: awkward }));
    const segment = anyText.filter((text) => !['', '.', '..'].includes(text));
    await fc.assert(
      fc.asyncProperty(segment, anyText, anyText, async (id, key, value) => {
        const echo = await lastValueFrom(api.get('/a/{id}/b', { params: { id }, query: { [key]: value } }));
        expect(echo).toEqual([['', 'v1', 'a', id, 'b'], [[key, value]]]);
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

describe('headers', () => {
  it('may be Headers or pairs', () => {
    const headers = [
      ['B', '1'],
      ['b', '2'],
    ];
    const request = sent(({ raw }) => raw.get('/x', { headers }), { headers: new Headers({ A: '1' }) });
    expect(request.headers).toEqual({ a: '1', b: '1, 2' });
  });

  it.each([
    'https://other.test/x',
    'http://api.test/x',
    'https://api.test:8443/x',
    'https://api.test.other.test/x',
  ])('of the client do not go to %s, while the call’s do', (url) => {
    const request = sent(({ raw }) => raw.get(url, { headers: { call: '1' } }), { headers: { key: 'k' } });
    expect(request.headers).toEqual({ call: '1' });
  });

  it('of the client go to its origin however that is spelled', () => {
    const request = sent(({ raw }) => raw.get('HTTPS://API.test:443/other'), { headers: { key: 'k' } });
    expect(request.headers).toEqual({ key: 'k' });
  });

  it.each([{ a: 'secret\n' }, { a: '\rsecret' }, { a: 'secret\0' }, { a: 'secret€' }, { 'secret\n': 'a' }])(
    'like %j are refused without being shown, even from an interceptor',
    (headers) => {
      const interceptors = [(request, next) => next({ ...request, headers })];
      expect(refusal(({ api }) => api.get('/x', { headers }))).not.toContain('secret');
      expect(refusal(({ api }) => api.get('/x', { interceptors }))).not.toContain('secret');
    },
  );
});

describe('a body', () => {
  it.each([{ a: 1 }, 'text', 0, false, null, []])('of %j is JSON to a JsonClient', (body) => {
    expect(sent(({ api }) => api.post('/x', body))).toMatchObject({
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    });
  });

  it('has no content type if there is none, and the caller’s if given', () => {
    expect(sent(({ api }) => api.post('/x')).headers).toEqual({ accept: 'application/json' });
    const headers = { 'content-type': 'application/merge-patch+json' };
    expect(sent(({ api }) => api.patch('/x', {}, { headers })).headers).toMatchObject(headers);
  });

  it('of any kind of bytes becomes a Uint8Array', () => {
    const { buffer } = Uint8Array.of(1, 2, 3);
    expect(sent(({ api }) => api.put('/x', buffer)).body).toEqual(Uint8Array.of(1, 2, 3));
    expect(sent(({ api }) => api.put('/x', new DataView(buffer, 1))).body).toEqual(Uint8Array.of(2, 3));
  });

  it('that cannot be sent is refused', () => {
    expect(refusal(({ raw }) => raw.post('/x', { a: 1 }))).toContain('Use a JsonClient');
    expect(refusal(({ api }) => api.post('/x', { a: 1n }))).toContain('no JSON form');
    expect(refusal(({ api }) => api.post('/x', () => 1))).toContain('it is a function');
    expect(refusal(({ api }) => api.post('/x', Promise.resolve()))).toContain('a Promise cannot be a body');
    expect(refusal(({ api }) => api.stream('/x', { body: 1 }))).toContain('a GET cannot have a body');
  });
});
