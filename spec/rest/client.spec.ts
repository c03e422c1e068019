import { describe, expect, it } from '@jest/globals';
import { map, NEVER, of } from 'rxjs';
import { JsonClient, openApi, RestClient } from 'rxlegs/rest';
import { BASE, fake, reply, virtually, watch } from './support/fakes.js';

describe('sendRequest', () => {
  it('sends any method, with the body and the other options of a call', () => {
    const { api, requests } = fake(() => reply(1, 207));
    const call = api.sendRequest('propfind', '/{id}', {
      params: { id: 7 },
      body: { depth: 1 },
      response: true,
    });
    expect(watch(call).values).toMatchObject([{ status: 207, body: 1 }]);
    expect(requests).toMatchObject([{ method: 'PROPFIND', url: `${BASE}/7`, body: '{"depth":1}' }]);
  });

  it('is retried only if the policy names its method', () => {
    const { api, requests } = fake(() => reply('', 503));
    virtually(() => ['get', 'PURGE'].map((method) => watch(api.sendRequest(method, '/x'))));
    expect(requests.map(({ method }) => method)).toEqual(['GET', 'PURGE', 'GET', 'GET']);
  });

  it.each(['', 'GET /other', 'GET\r\n', undefined])('refuses the method %j', (method) => {
    const { api, requests } = fake();
    expect(watch(api.sendRequest(method, '/x')).error.message).toBe(
      `${BASE}/x was not sent: the method must be one word, such as PROPFIND.`,
    );
    expect(requests).toEqual([]);
  });
});

describe('extend', () => {
  const add = (suffix) => map((value) => `${value}${suffix}`);

  it('combines options as a call does, and leaves the first client as it was', () => {
    const order = [];
    const note = (name) => (request, next) => (order.push(name), next(request));
    const { api, requests } = fake(() => reply('"-"'), {
      headers: { a: '1', b: '1' },
      init: { cache: 'reload' },
      meta: { a: 1 },
      processors: [add('a')],
      interceptors: [note('a')],
    });
    const extended = api
      .extend({ headers: { B: '2', accept: undefined }, init: { mode: 'cors' }, processors: [add('b')] })
      .extend({ meta: { b: 2 }, interceptors: [note('b')] });
    expect(watch(extended.get('/x', { processors: [add('c')] })).values).toEqual(['-abc']);
    expect(watch(api.get('/x')).values).toEqual(['-a']);
    expect(order).toEqual(['a', 'b', 'a']);
    expect(requests.map(({ headers, init, meta }) => [headers, init, meta])).toEqual([
      [
        { a: '1', b: '2' },
        { cache: 'reload', mode: 'cors' },
        { a: 1, b: 2 },
      ],
      [{ accept: 'application/json', a: '1', b: '1' }, { cache: 'reload' }, { a: 1 }],
    ]);
  });

  it('replaces limits and the transport, and keeps its headers to the base origin', () => {
    const { raw, requests } = fake(() => NEVER, { timeout: 50 });
    const extended = raw.extend({ timeout: 5, headers: { key: 'k' } });
    expect(virtually(() => watch(extended.get('https://other.test/'))).at).toBe(5);
    expect(requests[0].headers).toEqual({});
    expect(watch(extended.extend({ transport: () => of(reply('', 201)) }).get('/x')).values[0].status).toBe(
      201,
    );
  });

  it.each([JsonClient, RestClient])('gives a plain %p, even from a subclass', (Plain) => {
    class Shop extends Plain {
      constructor() {
        super(BASE);
      }
    }
    expect(new Shop().extend({}).constructor).toBe(Plain);
  });

  it('refuses bad options at once', () => {
    expect(() => fake().api.extend({ timeout: 0 })).toThrow('Cannot make a client: timeout must be');
  });
});

it('openApi returns the client itself', () => {
  const { api } = fake();
  expect(openApi(api)).toBe(api);
});

it('a schema’s output may have a method named schedule', () => {
  const value = { schedule: () => undefined };
  const schema = { '~standard': { validate: () => ({ value }) } };
  expect(watch(fake(() => reply(1)).api.get('/x', { schema })).values).toEqual([value]);
});
