import { afterEach, describe, expect, it } from '@jest/globals';
import { gzipSync } from 'node:zlib';
import { closeServers, serve } from '../../rest/support/server.js';
import { describeTransport, type Ability, type Runner } from '../../rest/support/transport-suite.js';
import { version } from './set-up.js';

/** The suite of every transport, and what follows from `HttpClient` handing over text. */
export function describeHttpClientTransport(backend: 'fetch' | 'xhr', run: Runner): void {
  const name = `httpClientTransport on ${backend}`;
  const lacks: Ability[] = backend === 'fetch' ? ['uploadProgress'] : ['init'];
  describeTransport(name, run, ['jsonBytes', 'redirectHeaders', ...lacks]);

  describe(`${name}, given text`, () => {
    afterEach(closeServers);
    const get = ({ api }, url) => api(url).get('/x');
    const answering = async (body, headers, scenario = get, status = 200) =>
      run(scenario, (await serve((response) => response.writeHead(status, headers).end(body))).url);
    const json = { 'content-type': 'application/json' };

    it('refuses JSON that is not UTF-8, and gives no replacement characters', async () => {
      expect(await answering(Buffer.from('"Zoë"', 'latin1'), json)).toMatchObject({
        values: [],
        error: { name: 'DecodeError', message: expect.stringContaining('Read it whole with a RestClient') },
      });
    });

    it.each([
      ['as it is', (text) => text, {}],
      ['after a byte-order mark', (text) => `\ufeff${text}`, {}],
      ['compressed', gzipSync, { 'content-encoding': 'gzip' }],
    ])('keeps a replacement character that the server sent %s', async (_name, encode, headers) => {
      expect(await answering(encode('"Zo\ufffd"'), { ...json, ...headers })).toEqual({
        values: ['Zo\ufffd'],
      });
    });

    const labelled = (charset, type = 'application/json') => ({
      'content-type': `${type}; charset=${charset}`,
    });

    it.each([
      ['iso-8859-1', 'é € “😀”'],
      ['us-ascii', 'Zoë'],
      ['windows-1251', 'чай'],
      ['gbk', 'é 绿茶'],
      ['shift_jis', 'é'],
    ])('reads UTF-8 JSON that is labelled %s', async (charset, text) => {
      expect(await answering(JSON.stringify(text), labelled(charset))).toEqual({ values: [text] });
    });

    it('gives the text or a DecodeError if the wrong charset lost some of its bytes', async () => {
      const { values, error } = await answering('"お茶です"', labelled('shift_jis'));
      expect([...values, error?.name].join('')).toMatch(/^(お茶です|DecodeError)$/);
    });

    it('gives the text or a DecodeError for JSON that is in the legacy charset it declares', async () => {
      const { values, error } = await answering(Buffer.from('"Zoë"', 'latin1'), labelled('iso-8859-1'));
      expect(values[0] ?? error.name).toBe(backend === 'fetch' && version === 21 ? 'DecodeError' : 'Zoë');
    });

    it('reads a mislabelled stream as UTF-8, wherever its chunks split', async () => {
      const { url } = await serve(async (response) => {
        response.writeHead(200, labelled('iso-8859-1', 'application/x-ndjson'));
        for (const byte of Buffer.from('"é€"\n"😀"')) {
          await new Promise((resolve) => response.write(Buffer.of(byte), () => setTimeout(resolve, 2)));
        }
        response.end();
      });
      const scenario = ({ api, ndjson }, url) => api(url).stream('/x').pipe(ndjson());
      expect(await run(scenario, url)).toEqual({ values: ['é€', '😀'] });
    });

    if (backend === 'fetch') {
      it('takes a request that fetch will not build for no fault of the network', async () => {
        const scenario = ({ api }, url) => api(url).get('/x', { init: { credentials: 'includ' } });
        expect((await answering('1', json, scenario)).error).toMatchObject({
          name: 'RestError',
          message: expect.stringMatching(/was not sent.*includ/),
        });
      });
    }

    it('reads any encoding through a RestClient', async () => {
      const scenario = ({ raw, json }, url) => raw(url).get('/x').pipe(json());
      expect(await answering(Buffer.from('\ufeff"€"', 'utf16le'), json, scenario)).toEqual({ values: ['€'] });
    });

    it('fails a binary stream, and emits none of it changed', async () => {
      const scenario = ({ raw, rx }, url) =>
        raw(url)
          .stream('/x')
          .pipe(rx.filter((bytes) => bytes.length > 0));
      const outcome = await answering(
        Buffer.of(0x89, 0x50, 0xff, 0xfe),
        { 'content-type': 'image/png' },
        scenario,
      );
      expect(outcome).toMatchObject({ values: [], error: { name: 'DecodeError' } });
    });

    it('keeps the status of a refusal in a legacy charset', async () => {
      const latin1 = { 'content-type': 'text/plain; charset=iso-8859-1' };
      // Angular 21's fetch backend ignores the charset.
      const body = backend === 'xhr' ? 'Zoë?' : expect.stringMatching(/^Zo[ë\ufffd]\?$/);
      expect(await answering(Buffer.from('Zoë?', 'latin1'), latin1, get, 404)).toMatchObject({
        error: { name: 'HttpError', status: 404, body },
      });
    });

    it.each([
      [
        'joins a character that is split between chunks',
        (response, rest) => response.end(rest),
        { values: [1, '😀'] },
      ],
      [
        'fails when it is cut short',
        (response) => response.destroy(),
        { values: [1], error: { name: 'NetworkError' } },
      ],
    ])('a stream emits before the body ends, and %s', async (_name, finish, expected) => {
      const bytes = Buffer.from('1\n"😀"\n');
      let streaming;
      const { url } = await serve((response, request) => {
        if (request.url === '/x')
          return (streaming = response.writeHead(200, json)).write(bytes.subarray(0, 5));
        finish(streaming, bytes.subarray(5));
        response.end();
      });
      const scenario = ({ api, ndjson, rx }, url) =>
        api(url)
          .stream('/x')
          .pipe(
            ndjson(),
            rx.tap((value) => value === 1 && void fetch(`${url}/rest`).catch(() => {})),
          );
      expect(await run(scenario, url)).toMatchObject(expected);
    });

    it('events arrive over an open connection, which unsubscribing closes', async () => {
      const server = await serve((response) =>
        response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: Zoë\n\n'),
      );
      const outcome = await run(({ api, rx }, url) => api(url).events('/x').pipe(rx.take(1)), server.url);
      expect(outcome).toMatchObject({ values: [{ data: 'Zoë' }] });
      expect(await server.idle()).toHaveLength(1);
    });
  });
}
