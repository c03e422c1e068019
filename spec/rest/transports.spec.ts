import { afterEach, describe, expect, it } from '@jest/globals';
import { lastValueFrom } from 'rxjs';
import { fetchTransport, JsonClient, xhrTransport } from 'rxlegs/rest';
import { makeKit } from './support/kit.js';
import { closeServers, sendJson, serve } from './support/server.js';
import { describeTransport, inProcess } from './support/transport-suite.js';

describeTransport('fetchTransport on Node', inProcess(makeKit(fetchTransport())), ['uploadProgress']);

describe('on Node', () => {
  afterEach(closeServers);
  const get = (url, options = {}) => lastValueFrom(new JsonClient(url, { retry: 0, ...options }).get('/x'));
  const redirectTo = (location) => serve((response) => response.writeHead(302, { location }).end());

  it('xhrTransport falls back to fetch', async () => {
    const { url } = await serve((response) => sendJson(response, 1));
    expect(await get(url, { transport: xhrTransport() })).toBe(1);
  });

  it('a relative base URL is refused, with the reason', async () => {
    await expect(get('/api')).rejects.toThrow(
      'GET /api/x was not sent: outside a page, the base URL must be',
    );
  });

  it('a network error gives the platform’s reason', async () => {
    const { url, close } = await serve(() => undefined);
    await close();
    await expect(get(url)).rejects.toThrow(`GET ${url}/x failed: connect ECONNREFUSED`);
  });

  it('a manual redirect, or one with no location, is an HttpError', async () => {
    const manual = get((await redirectTo('/y')).url, { init: { redirect: 'manual' } });
    await expect(manual).rejects.toMatchObject({ name: 'HttpError', status: 302 });
    const { url } = await serve((response) => response.writeHead(301).end());
    await expect(get(url)).rejects.toMatchObject({ name: 'HttpError', status: 301 });
  });

  it('a redirect out of HTTP is not followed', async () => {
    await expect(get((await redirectTo('data:application/json,1')).url)).rejects.toThrow('is not HTTP');
  });

  it('a location in raw UTF-8 is followed', async () => {
    const other = await serve((response, { url }) => sendJson(response, decodeURI(url)));
    expect(await get((await redirectTo(Buffer.from(`${other.url}/é`).toString('latin1'))).url)).toBe('/é');
  });

  it('headers stay dropped when a redirect comes back from another origin', async () => {
    const home = await serve((response, { url, headers }) =>
      url === '/x'
        ? response.writeHead(302, { location: away.url }).end()
        : sendJson(response, 'x-key' in headers),
    );
    const away = await redirectTo(`${home.url}/back`);
    expect(await get(home.url, { headers: { 'x-key': 'k' } })).toBe(false);
  });
});
