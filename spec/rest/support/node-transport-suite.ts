import { afterEach, describe, expect, it } from '@jest/globals';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { lastValueFrom, map } from 'rxjs';
import { iterate, JsonClient, ndjson, RestClient, type Transport } from 'rxlegs/rest';
import { watch } from './fakes.js';
import { closeServers, sendJson, serve } from './server.js';

/** What `fetchTransport` and `undiciTransport` must both do on Node, beyond the suite of every transport. */
export function describeNodeTransport(name: string, transport: Transport): void {
  const api = (url, options = {}) => new JsonClient(url, { transport, retry: 0, ...options });
  const get = (url, options = {}) => lastValueFrom(api(url).get('/x', options));
  const answering = async (body, headers = {}) =>
    (await serve((response) => response.writeHead(200, headers).end(body))).url;
  const redirectTo = (location, status = 302) =>
    serve((response) => response.writeHead(status, { location }).end());

  describe(`${name} on Node`, () => {
    afterEach(closeServers);

    describe('refusals', () => {
      it('include a relative base URL', async () => {
        await expect(get('/api')).rejects.toThrow(
          'GET /api/x was not sent: outside a page, the base URL must be',
        );
      });

      it.each([
        [{ init: { credentials: 'includ' } }, 'includ'],
        [{ init: { redirect: 'folow' } }, 'folow'],
        [{ init: { cache: 'only-if-cached' } }, 'only-if-cached'],
        [{ method: 'TRACE' }, 'TRACE'],
        [{ headers: { 'transfer-encoding': 'chunked' } }, 'transfer-encoding'],
        [{ headers: { expect: '100-continue' } }, 'expect'],
        [{ method: 'PUT', body: 1, headers: { 'content-length': '5' } }, 'content-length'],
      ])('include %j, as one RestError that is never tried again', async (options, cause) => {
        const { url, requests } = await serve((response) => response.end());
        let attempts = 0;
        const client = api(url, { retry: 2, interceptors: [(request, next) => (attempts++, next(request))] });
        for (const call of [
          client.sendRequest(options.method ?? 'GET', '/x', options),
          client.events('/x', options),
        ]) {
          const message = expect.stringMatching(new RegExp(`was not sent: .*${cause}`));
          await expect(lastValueFrom(call)).rejects.toMatchObject({ name: 'RestError', message });
        }
        expect([attempts, requests]).toEqual([2, []]);
      });

      it('include a scheme other than HTTP', async () => {
        await expect(get('ftp://127.0.0.1')).rejects.toMatchObject({ name: 'RestError' });
      });
    });

    it('gives the platform’s reason for a network error', async () => {
      const { url, close } = await serve(() => undefined);
      await close();
      await expect(get(url)).rejects.toThrow(`GET ${url}/x failed: connect ECONNREFUSED`);
    });

    it('names itself, accepts compression, and keeps caches from an event stream', async () => {
      const { url, requests } = await serve((response) => response.writeHead(204).end());
      await api(url)
        .events('/x')
        .forEach(() => undefined);
      expect(requests[0].headers).toMatchObject({
        'user-agent': 'node',
        'accept-encoding': expect.stringContaining('gzip'),
        'cache-control': 'no-cache',
      });
    });

    it('takes a method in lower case, and an init that nobody knows, from an interceptor', async () => {
      const { url } = await serve((response, { method }) => sendJson(response, method));
      for (const change of [{ method: 'put' }, { method: 'PUT', init: { constructor: 1 } }]) {
        expect(await get(url, { interceptors: [(request, next) => next({ ...request, ...change })] })).toBe(
          'PUT',
        );
      }
    });

    it('passes over early hints, and keeps cookies apart', async () => {
      const { url } = await serve((response) => {
        response.writeEarlyHints({ link: '</a.css>; rel=preload' });
        sendJson(response, 1, 200, { 'set-cookie': ['a=1', 'b=2'] });
      });
      const { status, headers } = await get(url, { response: true });
      expect([status, headers.getSetCookie(), headers.has('link')]).toEqual([200, ['a=1', 'b=2'], false]);
    });

    describe('compression', () => {
      it.each([
        ['GZIP', gzipSync],
        ['x-gzip', gzipSync],
        ['br', brotliCompressSync],
        ['deflate', deflateSync],
        ['deflate', deflateRawSync],
        ['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
        ['identity', (text) => text],
      ])('by %s is undone', async (coding, encode) => {
        const value = 'é'.repeat(100_000);
        expect(await get(await answering(encode(`"${value}"`), { 'content-encoding': coding }))).toBe(value);
      });

      it('of nothing is nothing', async () => {
        const url = await answering('', { 'content-encoding': 'gzip' });
        expect([await get(url), await lastValueFrom(api(url).head('/x'))]).toEqual([null, null]);
      });

      it('that is corrupt, or six deep, is a NetworkError', async () => {
        const deep = Array(6).fill('gzip');
        for (const [coding, body] of [
          ['gzip', 'plain text'],
          [deep.join(), deep.reduce((bytes) => gzipSync(bytes), '1')],
        ]) {
          await expect(get(await answering(body, { 'content-encoding': coding }))).rejects.toMatchObject({
            name: 'NetworkError',
          });
        }
      });
    });

    describe('redirects', () => {
      it('that are manual, or have no location, are an HttpError', async () => {
        const manual = get((await redirectTo('/y')).url, { init: { redirect: 'manual' } });
        await expect(manual).rejects.toMatchObject({ name: 'HttpError', status: 302 });
        const { url } = await serve((response) => response.writeHead(301).end());
        await expect(get(url)).rejects.toMatchObject({ name: 'HttpError', status: 301 });
      });

      it('out of HTTP are not followed', async () => {
        await expect(get((await redirectTo('data:application/json,1')).url)).rejects.toThrow('is not HTTP');
      });

      it('to a location in raw UTF-8 are followed', async () => {
        const other = await serve((response, { url }) => sendJson(response, decodeURI(url)));
        expect(await get((await redirectTo(Buffer.from(`${other.url}/é`).toString('latin1'))).url)).toBe(
          '/é',
        );
      });

      it('whose own body never ends are followed and closed', async () => {
        const location = await answering('1');
        const { url, idle } = await serve((response) => response.writeHead(302, { location }).write('Moved'));
        expect(await get(url)).toBe(1);
        await idle();
      });

      it('back from another origin bring no headers back', async () => {
        const home = await serve((response, { url, headers }) =>
          url === '/x'
            ? response.writeHead(302, { location: away.url }).end()
            : sendJson(response, 'x-key' in headers),
        );
        const away = await redirectTo(`${home.url}/back`);
        expect(await get(home.url, { headers: { 'x-key': 'k' } })).toBe(false);
      });
    });

    describe('init.integrity', () => {
      const hash = (bits, text, form = 'base64') =>
        `sha${bits}-${createHash(`sha${bits}`).update(text).digest(form)}`;
      const check = async (integrity, options = {}) =>
        get((await redirectTo(await answering('12'))).url, { init: { integrity }, ...options });

      it.each([
        hash(256, '12'),
        hash(512, '12', 'base64url'),
        `${hash(256, '')} ${hash(384, '')} ${hash(384, '12')}?x`,
        'md5-unknown',
      ])('of %s holds for the last response', async (integrity) => expect(await check(integrity)).toBe(12));

      it.each([hash(256, ''), `${hash(256, '12')} ${hash(512, '')}`])('of %s does not', async (integrity) => {
        await expect(check(integrity)).rejects.toThrow('integrity mismatch');
      });

      it('keeps to maxBodyBytes, and lets no chunk out unchecked', async () => {
        await expect(check(hash(256, ''), { maxBodyBytes: 1 })).rejects.toMatchObject({
          name: 'BodyTooLargeError',
        });
        const chunks = [];
        const stream = api(await answering('12')).stream('/x', { init: { integrity: hash(256, '') } });
        await expect(stream.forEach((chunk) => chunks.push(chunk))).rejects.toThrow('integrity mismatch');
        expect(chunks).toEqual([]);
      });
    });

    describe('a streamed upload', () => {
      it('carries the bytes of a file, chunked or under the length that is given', async () => {
        const { url, requests } = await serve((response) => response.end());
        const bytes = readFileSync('package-lock.json');
        for (const headers of [{}, { 'content-length': `${bytes.length}` }]) {
          await lastValueFrom(api(url).put('/x', createReadStream('package-lock.json'), { headers }));
        }
        expect(
          requests.map(({ body, headers }) => [
            body.equals(bytes),
            headers['content-type'],
            headers['transfer-encoding'],
          ]),
        ).toEqual([
          [true, undefined, 'chunked'],
          [true, undefined, undefined],
        ]);
      });

      it('of a missing file fails with the reason', async () => {
        const { url } = await serve((response) => response.end());
        await expect(
          lastValueFrom(api(url).put('/x', createReadStream('missing.bin'))),
        ).rejects.toMatchObject({
          name: 'RestError',
          message: expect.stringContaining('could not read its body: ENOENT'),
          cause: { code: 'ENOENT' },
        });
      });

      it.each(['fails', 'is cancelled'])('that %s halfway never passes for whole', async (how) => {
        const { url, server } = await serve(() => undefined);
        const source = new PassThrough();
        source.write('half');
        const seen = watch(api(url).put('/x', source));
        const [request] = await once(server, 'request');
        const closed = new Promise((resolve) => request.on('close', resolve));
        if (how === 'fails') source.destroy(new Error('disk'));
        else seen.stop();
        await closed;
        expect([request.complete, source.destroyed]).toEqual([false, true]);
      });

      it('is not sent again to where a redirect points', async () => {
        const other = await serve((response) => response.end());
        const { url } = await redirectTo(other.url, 307);
        await expect(lastValueFrom(api(url).put('/x', createReadStream('package.json')))).rejects.toThrow(
          'redirect',
        );
        expect(other.requests).toEqual([]);
      });

      it('leaves a server able to answer the request that it was passing on', async () => {
        const upstream = await serve(() => undefined);
        await upstream.close();
        const { url, server } = await serve(() => undefined);
        server.removeAllListeners('request').on('request', (request, response) =>
          api(upstream.url)
            .put('/x', request)
            .subscribe({ error: () => setImmediate(() => response.writeHead(502).end()) }),
        );
        await expect(lastValueFrom(api(url).put('/x', 1))).rejects.toMatchObject({ status: 502 });
      });
    });

    describe('ready', () => {
      const MEGABYTES = 64;
      const text = `data: ${'x'.repeat(999_992)}\n\n`;

      it.each(['stream', 'events'])(
        'holds up the server of %s, for longer than idleTimeout',
        async (method) => {
          let written = 0;
          const { url } = await serve(async (response) => {
            response.writeHead(200, { 'content-type': 'text/event-stream' });
            for (; written < MEGABYTES; written++) if (!response.write(text)) await once(response, 'drain');
            response.end();
          });
          const options = { idleTimeout: 1000, reconnect: false };
          let size = 0;
          for await (const value of iterate((ready) => api(url)[method]('/x', { ...options, ready }))) {
            if (size === 0) {
              await pause(1100);
              expect(written).toBeLessThan(MEGABYTES / 2);
            }
            size += value.length ?? text.length;
          }
          expect(size).toBe(MEGABYTES * text.length);
        },
      );

      it('is obeyed for a compressed body, and leaving the loop closes the request', async () => {
        const { url, idle } = await serve((response) =>
          response.writeHead(200, { 'content-encoding': 'gzip' }).write(gzipSync(Buffer.alloc(8e6, '1\n'))),
        );
        let emitted = 0;
        const counted = map((value) => (emitted++, value));
        const client = new RestClient(url, { transport });
        for await (const _ of iterate((ready) => client.stream('/x', { ready }).pipe(ndjson(), counted))) {
          await pause(50);
          break;
        }
        expect(emitted).toBeLessThan(100_000);
        await idle();
      });
    });
  });
}
