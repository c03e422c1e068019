import { describe, expect, it, jest } from '@jest/globals';
import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { concat, from, lastValueFrom, mergeMap, NEVER, of, Subject, throwError } from 'rxjs';
import { bearer, JsonClient, RestClient } from 'rxlegs/rest';
import { BASE, chunked, fake, reply, watch } from './support/fakes.js';

/** A client whose transport opts in to streams, and reads each before it answers. */
function streaming(answer = () => of(reply(1)), options = {}) {
  const bodies = [];
  const send = ({ bodyStream }) =>
    from(text(bodyStream)).pipe(mergeMap((body) => (bodies.push(body), answer())));
  const transport = Object.assign(send, { bodyStream: true });
  return { bodies, transport, api: new JsonClient(BASE, { transport, retry: { delay: 0 }, ...options }) };
}

async function* letters() {
  yield 'é';
  yield Uint8Array.of(97, 98, 99).subarray(1);
}

describe('a streamed body', () => {
  it.each([
    ['a Node stream', () => Readable.from(letters())],
    ['a ReadableStream', () => ReadableStream.from(letters())],
    ['an async generator', letters],
  ])('may be %s, for either client', async (_name, make) => {
    const { api, bodies, transport } = streaming();
    await lastValueFrom(
      concat(api.put('/x', make()), new RestClient(BASE, { transport }).post('/x', make())),
    );
    expect(bodies).toEqual(['ébc', 'ébc']);
  });

  it('is refused by a transport that has not opted in', () => {
    const { api, requests } = fake();
    expect(watch(api.put('/x', letters())).error.message).toContain('its transport cannot send a stream');
    expect(requests).toEqual([]);
  });

  it('is not retried, and the failure stands', async () => {
    const { api, bodies } = streaming(() => of(reply('', 503)));
    await expect(lastValueFrom(api.put('/x', letters()))).rejects.toMatchObject({ status: 503 });
    const lost = streaming(() => throwError(() => new Error('down'))).api.stream('/x', {
      method: 'PUT',
      body: letters(),
    });
    await expect(lastValueFrom(lost)).rejects.toMatchObject({ name: 'NetworkError' });
    expect(bodies).toHaveLength(1);
  });

  it('is not sent again after a 401, though the token is refreshed for the next call', async () => {
    const refresh = jest.fn(async () => undefined);
    const { api, bodies } = streaming(() => of(reply('', 401)), {
      interceptors: [bearer({ token: () => 't', refresh })],
    });
    await expect(lastValueFrom(api.put('/x', letters()))).rejects.toMatchObject({ status: 401 });
    expect([bodies.length, refresh.mock.calls.length]).toEqual([1, 1]);
  });

  it('is not sent again by events', async () => {
    const { api, bodies } = streaming(() =>
      chunked(['id: 1\ndata: a\n\n'], { 'content-type': 'text/event-stream' }),
    );
    await lastValueFrom(api.events('/x', { method: 'POST', body: letters(), reconnect: () => 0 }));
    expect(bodies).toHaveLength(1);
  });

  it('is not sent again by an interceptor or a second subscription', async () => {
    const { api, bodies } = streaming();
    const call = api.put('/x', letters(), {
      interceptors: [(request, next) => concat(next(request), next(request))],
    });
    await expect(lastValueFrom(call)).rejects.toThrow('can be sent only once');
    await expect(lastValueFrom(call)).rejects.toThrow('a stream that was used already');
    expect(bodies).toHaveLength(1);
  });

  it('is refused if it was read elsewhere, is locked, or is on a GET', async () => {
    const { api, bodies } = streaming();
    const [read, locked] = [Readable.from(['a']), new ReadableStream()];
    await buffer(read);
    locked.getReader();
    const calls = [api.put('/x', read), api.put('/x', locked), api.stream('/x', { body: letters() })];
    expect(calls.map((call) => watch(call).error.message)).toEqual(
      [/used already/, /locked/, /a GET cannot have a body/].map((part) => expect.stringMatching(part)),
    );
    expect(bodies).toEqual([]);
  });

  it('of objects is refused', async () => {
    await expect(lastValueFrom(streaming().api.put('/x', Readable.from([{}])))).rejects.toThrow(
      `PUT ${BASE}/x could not read its body: a chunk is Object, not bytes or a string.`,
    );
  });

  it('is closed when the call is cancelled, even before it reached the transport', () => {
    const [waiting, reading, cancel] = [new PassThrough(), new PassThrough(), jest.fn()];
    const { api } = streaming();
    watch(api.put('/x', waiting, { interceptors: [() => NEVER] })).stop();
    watch(api.put('/x', reading)).stop();
    watch(api.put('/x', new ReadableStream({ cancel }))).stop();
    expect([waiting.destroyed, reading.destroyed, cancel.mock.calls.length]).toEqual([true, true, 1]);
  });
});

describe('a body whose JSON would not be its contents', () => {
  it.each([
    ['a Map', new Map([[1, 2]])],
    ['a Set', new Set([1])],
    ['a Promise', { then: () => undefined }],
    ['an Observable', new Subject()],
    ['a stream that is not iterable', Object.assign(new EventEmitter(), { pipe: () => undefined })],
    ['this Array Iterator', [1].values()],
    ['this Response', new Response('a')],
  ])('is refused as %s', (name, body) => {
    const { api, requests } = fake();
    expect(watch(api.post('/x', body)).error.message).toContain(`${name} cannot be a body`);
    expect(requests).toEqual([]);
  });

  it('is sent if it has toJSON, as is data that only shares a name with such a thing', () => {
    const { api, requests } = fake();
    for (const body of [new Map(), new Subject(), letters()])
      watch(api.post('/x', Object.assign(body, { toJSON: () => 1 })));
    watch(api.post('/x', { pipe: 'copper', on: true, then: 1 }));
    expect(requests.map(({ body }) => body)).toEqual(['1', '1', '1', '{"pipe":"copper","on":true,"then":1}']);
  });
});

describe('stringifyJson', () => {
  it('sends back the big integer that parseJson read, the call’s before the client’s', () => {
    const { api, requests } = fake(() => reply('9007199254740993'), {
      parseJson: BigInt,
      stringifyJson: String,
    });
    watch(api.get('/x').pipe(mergeMap((id) => api.put('/x', id))));
    watch(api.put('/x', new Set([1]), { stringifyJson: (set) => JSON.stringify([...set]) }));
    expect(requests.map(({ body }) => body)).toEqual([undefined, '9007199254740993', '[1]']);
    expect(requests[1].headers['content-type']).toBe('application/json');
  });

  it('must give a string', () => {
    expect(watch(fake().api.put('/x', 1, { stringifyJson: async () => '1' })).error.message).toContain(
      'gave no string',
    );
  });
});
