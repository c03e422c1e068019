import { afterEach, describe, expect, it } from '@jest/globals';
import { gzipSync } from 'node:zlib';
import { isObservable } from 'rxjs';
import type { Kit } from './kit.js';
import { closeServers, sendJson, serve } from './server.js';

/** What a transport may be unable to do. The specs that need it are skipped, by name. */
export type Ability =
  | 'uploadProgress'
  | 'downloadProgress'
  /** Closing an endless body once it passes `maxBodyBytes`. */
  | 'stopAtLimit'
  /** Handing a `JsonClient` the very bytes that came, which other encodings than UTF-8 need. */
  | 'jsonBytes'
  /** Telling where a redirect led. */
  | 'finalUrl'
  /** Keeping custom headers from another origin after a redirect. */
  | 'redirectHeaders'
  /** Honouring `init.redirect`. */
  | 'init';

/** Client code. It may be sent to a page as source, so it can use nothing but its arguments. */
export type Scenario = (kit: Kit, url: string) => unknown;

/** Runs a scenario where the transport lives, and resolves to its outcome. */
export type Runner = (scenario: Scenario, url?: string) => Promise<unknown>;

/** A runner for a transport in this process. */
export function inProcess(kit: Kit): Runner {
  return async (scenario, url) => {
    const result = scenario(kit, url);
    return isObservable(result) ? kit.outcome(result) : result;
  };
}

/** A runner for a transport in a page whose entry exports a `kit`. */
export function inPage(page: () => { evaluate(source: string): Promise<unknown> }): Runner {
  return (scenario, url) =>
    page().evaluate(`(() => {
      const result = (${scenario})(app.kit, ${JSON.stringify(url)});
      return app.kit.rx.isObservable(result) ? app.kit.outcome(result) : result;
    })()`);
}

const get: Scenario = ({ api }, url) => api(url).get('/x');
const failure = (name, rest = {}) => ({ values: [], error: { name, ...rest } });

/** What every transport must do, against real servers. */
export function describeTransport(name: string, run: Runner, lacks: Ability[] = []): void {
  const given = (ability: Ability) => (lacks.includes(ability) ? it.skip : it);

  /** Also waits until the server has no open response, which a leaked socket would never allow. */
  async function against(handler: Parameters<typeof serve>[0], scenario: Scenario) {
    const server = await serve(handler);
    const outcome = await run(scenario, server.url);
    await server.idle();
    return { ...server, outcome };
  }

  describe(name, () => {
    afterEach(async () => {
      await closeServers();
      expect(await run((kit) => kit.timersLeft())).toBe(0);
    });

    describe('requests', () => {
      it('sends the method, URL, headers and JSON, and decodes the answer', async () => {
        const { outcome, requests } = await against(
          (response) => sendJson(response, { name: 'Zoë 😀' }, 201),
          ({ api }, url) =>
            api(`${url}/v1`, { headers: { 'X-Key': 'k' } }).patch(
              '/users/{id}',
              { name: 'Zoë' },
              { params: { id: 'a/b' }, query: { q: '1+1' } },
            ),
        );
        expect(outcome).toEqual({ values: [{ name: 'Zoë 😀' }] });
        expect(requests).toMatchObject([{ method: 'PATCH', url: '/v1/users/a%2Fb?q=1%2B1' }]);
        expect(requests[0].headers).toMatchObject({ 'x-key': 'k', 'content-type': 'application/json' });
        expect(String(requests[0].body)).toBe('{"name":"Zoë"}');
      });

      it('carries every byte both ways, even from a view of a larger buffer', async () => {
        const { outcome } = await against(
          (response, { body }) => response.end(body),
          ({ raw, rx }, url) =>
            raw(url)
              .put('/x', Uint8Array.from({ length: 300 }, (_, i) => i - 10).subarray(10, 266))
              .pipe(rx.map(({ body }) => [...body])),
        );
        expect(outcome).toEqual({ values: [Array.from({ length: 256 }, (_, i) => i)] });
      });

      it('sends forms, blobs and text as they are', async () => {
        const { requests } = await against(
          (response) => response.end(),
          ({ api, raw, rx }, url) => {
            const form = new FormData();
            form.set('file', new Blob(['contents']), 'a.txt');
            return rx.concat(
              api(url, { headers: { 'content-type': 'application/json' } }).post('/x', form),
              api(url).post('/x', new URLSearchParams({ a: 'b c' })),
              api(url).post('/x', new Blob(['a,b'], { type: 'text/csv' })),
              raw(url).post('/x', 'plain'),
            );
          },
        );
        expect(requests.map(({ headers, body }) => `${headers['content-type']} ${body}`)).toEqual([
          expect.stringMatching(/^multipart\/form-data; boundary=.*filename="a.txt".*contents/s),
          expect.stringMatching(/^application\/x-www-form-urlencoded.* a=b\+c$/),
          'text/csv a,b',
          expect.stringMatching(/^text\/plain.* plain$/),
        ]);
      });

      it('sends the body of a DELETE, and of a method of the server’s own', async () => {
        const { requests } = await against(
          (response) => response.end(),
          ({ api, rx }, url) =>
            rx.concat(
              api(url).delete('/x', { body: [1] }),
              api(url).sendRequest('report', '/x', { body: [2] }),
            ),
        );
        expect(requests.map(({ method, body }) => `${method} ${body}`)).toEqual(['DELETE [1]', 'REPORT [2]']);
      });

      it('refuses a header with a line break before anything is sent', async () => {
        const { outcome, requests } = await against(
          (response) => response.end(),
          ({ api }, url) => api(url).get('/x', { headers: { 'x-name': 'a\r\nx-admin: 1' } }),
        );
        expect(outcome).toMatchObject(
          failure('RestError', { message: expect.stringContaining('line break') }),
        );
        expect(requests).toEqual([]);
      });

      it.each(['before the headers', 'during the body'])(
        'closes the request on unsubscribing %s',
        async (when) => {
          let arrive;
          const arrived = new Promise((resolve) => (arrive = resolve));
          const server = await serve((response) =>
            when === 'during the body' ? response.write('[', arrive) : arrive(),
          );
          await run(
            (kit, url) => void (kit.subscription = kit.api(url, { retry: 2 }).get('/x').subscribe()),
            server.url,
          );
          await arrived;
          expect(await run((kit) => kit.timersLeft())).toBe(1);
          await run((kit) => kit.subscription.unsubscribe());
          expect(await server.idle()).toHaveLength(1);
        },
      );

      given('uploadProgress')('reports upload progress', async () => {
        const { outcome } = await against(
          (response) => response.end(),
          ({ api, rx }, url) => {
            const reports = [];
            return api(url)
              .post('/x', new Uint8Array(500_000), { progress: (report) => reports.push(report) })
              .pipe(rx.map(() => reports.at(-1)));
          },
        );
        expect(outcome).toEqual({ values: [{ phase: 'upload', loaded: 500_000, total: 500_000 }] });
      });
    });

    describe('responses', () => {
      it('gives the status, headers and URL', async () => {
        const { outcome, url } = await against(
          (response) => sendJson(response, 1, 202, { 'x-many': ['a', 'b: c'] }),
          ({ api, rx }, url) =>
            api(url)
              .get('/x', { response: true })
              .pipe(rx.map((response) => ({ ...response, headers: response.headers.get('x-many') }))),
        );
        expect(outcome).toEqual({ values: [{ status: 202, headers: 'a, b: c', url: `${url}/x`, body: 1 }] });
      });

      it('leaves out the white space around a header’s value', async () => {
        const { outcome } = await against(
          (response) => sendJson(response, 1, 200, { etag: ' "a" \t' }),
          ({ api, rx }, url) =>
            api(url)
              .get('/x', { response: true })
              .pipe(rx.map(({ headers }) => headers.get('etag'))),
        );
        expect(outcome).toEqual({ values: ['"a"'] });
      });

      it('decodes a 204, a HEAD and an empty chunked body to null', async () => {
        const { outcome } = await against(
          (response, { url }) => {
            response.writeHead(url === '/none' ? 204 : 200, url === '/head' ? { 'content-length': 99 } : {});
            response.flushHeaders();
            response.end();
          },
          ({ api, rx }, url) =>
            rx.concat(api(url).delete('/none'), api(url).head('/head'), api(url).get('/x')),
        );
        expect(outcome).toEqual({ values: [null, null, null] });
      });

      it('gives an HttpError with the decoded body', async () => {
        const { outcome } = await against((response) => sendJson(response, { why: 'gone' }, 404), get);
        expect(outcome).toMatchObject(failure('HttpError', { status: 404, body: { why: 'gone' } }));
      });

      it('gives a DecodeError for HTML in place of JSON', async () => {
        const { outcome, url } = await against(
          (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<h1>Sign in</h1>'),
          get,
        );
        const message = `GET ${url}/x answered 200 (text/html): the body is not JSON: <h1>Sign in</h1>`;
        expect(outcome).toMatchObject(failure('DecodeError', { message }));
      });

      given('jsonBytes')(
        'reads JSON in UTF-16 and in a declared charset, and refuses bad bytes',
        async () => {
          const bodies = [
            Buffer.from('\ufeff"€"', 'utf16le'),
            Buffer.of(34, 0x80, 34),
            Buffer.of(34, 0x80, 34),
          ];
          const { outcome } = await against(
            (response, _, count) => {
              response.setHeader(
                'content-type',
                `application/json${count === 2 ? '; charset=windows-1252' : ''}`,
              );
              response.end(bodies[count - 1]);
            },
            ({ api, rx }, url) => api(url).get('/x').pipe(rx.repeat(3)),
          );
          expect(outcome).toMatchObject({ values: ['€', '€'], error: { name: 'DecodeError' } });
        },
      );

      given('downloadProgress')(
        'reports download progress, with a total unless it is compressed',
        async () => {
          const bytes = Buffer.alloc(300_000);
          const { outcome } = await against(
            (response, { url }) =>
              url === '/plain'
                ? response.end(bytes)
                : response.setHeader('content-encoding', 'gzip').end(gzipSync(bytes)),
            ({ raw, rx }, url) => {
              let last;
              const options = { progress: (report) => (last = report) };
              return rx
                .concat(raw(url).get('/plain', options), raw(url).get('/gzip', options))
                .pipe(rx.map(() => last));
            },
          );
          const done = { phase: 'download', loaded: 300_000 };
          expect(outcome).toEqual({ values: [{ ...done, total: 300_000 }, done] });
        },
      );
    });

    describe('a server that misbehaves', () => {
      it('is not there', async () => {
        const server = await serve(() => undefined);
        await server.close();
        expect(await run(get, server.url)).toMatchObject(failure('NetworkError'));
      });

      it('resets before the headers', async () => {
        const { outcome } = await against((response) => response.socket.resetAndDestroy(), get);
        expect(outcome).toMatchObject(failure('NetworkError'));
      });

      it.each([
        ['a chunked body', {}],
        ['a body of known length', { 'content-length': 100 }],
      ])('cuts short %s, even where the JSON so far is whole', async (_name, headers) => {
        const { outcome } = await against(
          (response) => response.writeHead(200, headers).write('12', () => response.destroy()),
          get,
        );
        expect(outcome).toMatchObject(failure('NetworkError'));
      });

      it('stalls', async () => {
        const { outcome } = await against(
          () => undefined,
          ({ api }, url) => api(url, { timeout: 100 }).get('/x'),
        );
        expect(outcome).toMatchObject(failure('RequestTimeoutError'));
      });

      it('drips for ever', async () => {
        const { outcome } = await against(
          (response) => {
            const drip = setInterval(() => response.write(' '), 5);
            response.on('close', () => clearInterval(drip));
          },
          ({ api }, url) => api(url, { timeout: 150 }).get('/x'),
        );
        expect(outcome).toMatchObject(failure('RequestTimeoutError'));
      });

      it('answers 429, then relents', async () => {
        const { outcome } = await against(
          (response, _, count) => sendJson(response, count, count < 3 ? 429 : 200, { 'retry-after': '0' }),
          ({ api }, url) => api(url, { retry: { delay: 1e6 } }).get('/x'),
        );
        expect(outcome).toEqual({ values: [3] });
      });

      it('answers 429 and asks for an hour', async () => {
        const { outcome, requests } = await against(
          (response) => sendJson(response, 0, 429, { 'retry-after': '3600' }),
          ({ api }, url) => api(url, { retry: 2 }).get('/x'),
        );
        expect(outcome).toMatchObject(failure('HttpError', { status: 429 }));
        expect(requests).toHaveLength(1);
      });

      it('answers 429 and asks for two minutes, with a space after the number', async () => {
        const { requests } = await against(
          (response) => sendJson(response, 0, 429, { 'retry-after': '120 ' }),
          ({ api }, url) => api(url, { retry: 2 }).get('/x'),
        );
        expect(requests).toHaveLength(1);
      });

      it('sends a small gzip body that inflates past the limit', async () => {
        const { outcome } = await against(
          (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.alloc(8e6, ' '))),
          ({ api }, url) => api(url, { maxBodyBytes: 100_000 }).get('/x'),
        );
        expect(outcome).toMatchObject(failure('BodyTooLargeError'));
      });

      given('stopAtLimit')('passes the limit and never ends', async () => {
        const { outcome } = await against(
          (response) => response.write(Buffer.alloc(300_000, ' ')),
          ({ api }, url) => api(url, { maxBodyBytes: 100_000 }).get('/x'),
        );
        expect(outcome).toMatchObject(failure('BodyTooLargeError'));
      });
    });

    describe('redirects', () => {
      const redirecting =
        (status) =>
        (response, { url }) =>
          url === '/x'
            ? response.writeHead(status, { location: 'y' }).end('Moved')
            : sendJson(response, 'there');

      it.each([
        [301, 'GET', ''],
        [302, 'GET', ''],
        [303, 'GET', ''],
        [307, 'POST', '1'],
        [308, 'POST', '1'],
      ])('follows a POST’s %i with a %s, keeping its headers', async (status, method, body) => {
        const { outcome, requests } = await against(redirecting(status), ({ api }, url) =>
          api(url, { headers: { 'x-key': 'k' } }).post('/x', 1),
        );
        expect(outcome).toEqual({ values: ['there'] });
        expect(requests[1]).toMatchObject({ method, url: '/y', headers: { 'x-key': 'k' } });
        expect(String(requests[1].body)).toBe(body);
        expect(requests[1].headers['content-type']).toBe(body ? 'application/json' : undefined);
      });

      given('finalUrl')('tells where they led', async () => {
        const { outcome, url } = await against(redirecting(302), ({ raw, rx }, url) =>
          raw(url)
            .get('/x')
            .pipe(rx.map((response) => response.url)),
        );
        expect(outcome).toEqual({ values: [`${url}/y`] });
      });

      given('init')('follows none if init says so', async () => {
        const { outcome, requests } = await against(redirecting(302), ({ api }, url) =>
          api(url).get('/x', { init: { redirect: 'error' } }),
        );
        expect(outcome).toMatchObject(failure('NetworkError'));
        expect(requests).toHaveLength(1);
      });

      it('gives up on a loop', async () => {
        const { outcome, requests } = await against(
          (response) => response.writeHead(302, { location: '/x' }).end(),
          get,
        );
        expect(outcome).toMatchObject(failure('NetworkError'));
        expect(requests.length).toBeLessThanOrEqual(21);
      });

      async function headersAtAnotherOrigin() {
        const other = await serve((response) => sendJson(response, 'there'));
        const { outcome } = await against(
          (response) => response.writeHead(307, { location: other.url }).end(),
          ({ api, bearer }, url) =>
            api(url, { headers: { 'x-key': 'k' }, interceptors: [bearer({ token: () => 't' })] }).get('/x', {
              headers: { 'x-call': 'c' },
            }),
        );
        expect(outcome).toEqual({ values: ['there'] });
        return Object.keys(other.requests[0].headers);
      }

      it('keeps the token from another origin', async () => {
        expect(await headersAtAnotherOrigin()).not.toContain('authorization');
      });

      given('redirectHeaders')('keeps custom headers from another origin', async () => {
        expect((await headersAtAnotherOrigin()).filter((header) => header.startsWith('x-'))).toEqual([]);
      });
    });

    describe('streams', () => {
      const lines = (response) => response.writeHead(200, { 'content-type': 'application/x-ndjson' });

      it('emits before the body ends, and closes it on unsubscribing', async () => {
        const { outcome } = await against(
          (response) => lines(response).write('1\n"é"\n3\n'),
          ({ api, ndjson, rx }, url) => api(url).stream('/x').pipe(ndjson(), rx.take(2)),
        );
        expect(outcome).toEqual({ values: [1, 'é'] });
      });

      it('fails, and does not start over, when it is cut short', async () => {
        let streaming;
        const { outcome, requests } = await against(
          (response, { url }) => {
            // Three bytes, since Chromium's XHR holds back fewer to look for a byte-order mark.
            if (url === '/x') return lines((streaming = response)).write('1 \n');
            streaming.destroy();
            response.end();
          },
          ({ api, ndjson, rx }, url) =>
            api(url, { retry: 2 })
              .stream('/x')
              .pipe(
                ndjson(),
                rx.tap(() => void fetch(`${url}/cut`)),
              ),
        );
        expect(outcome).toMatchObject({ values: [1], error: { name: 'NetworkError' } });
        expect(requests.map(({ url }) => url)).toEqual(['/x', '/cut']);
      });

      it('fails when it is silent for longer than idleTimeout', async () => {
        const { outcome } = await against(
          (response) => lines(response).write('\n'),
          ({ api, ndjson }, url) => api(url).stream('/x', { idleTimeout: 50 }).pipe(ndjson()),
        );
        const message = expect.stringContaining('idleTimeout');
        expect(outcome).toMatchObject(failure('RequestTimeoutError', { message }));
      });

      it('gives a refusal whole', async () => {
        const { outcome } = await against(
          (response) => sendJson(response, { why: 'no' }, 403),
          ({ api }, url) => api(url).stream('/x'),
        );
        expect(outcome).toMatchObject(failure('HttpError', { status: 403, body: { why: 'no' } }));
      });

      it('resumes events from the last id until a 204', async () => {
        const { outcome, requests } = await against(
          (response, _, count) =>
            count === 3
              ? response.writeHead(204).end()
              : response
                  .writeHead(200, { 'content-type': 'text/event-stream' })
                  .end(`retry: 1\nid: €${count}\ndata: ${count}\n\n`),
          ({ api }, url) => api(url).events('/x'),
        );
        expect(outcome).toEqual({
          values: [1, 2].map((n) => ({ event: 'message', data: `${n}`, id: `€${n}` })),
        });
        const ids = requests.map(({ headers }) => Buffer.from(`${headers['last-event-id'] ?? ''}`, 'latin1'));
        expect(ids.map(String)).toEqual(['', '€1', '€2']);
      });
    });
  });
}
