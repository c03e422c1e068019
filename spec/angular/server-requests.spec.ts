import { changeDetection, version } from './support/set-up.js';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, enableProdMode, inject, TransferState } from '@angular/core';
import {
  bootstrapApplication,
  provideClientHydration,
  withHttpTransferCacheOptions,
} from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { afterEach, describe, expect, it } from '@jest/globals';
import { lastValueFrom, map, toArray } from 'rxjs';
import { httpClientTransport } from 'rxlegs/angular';
import { bearer, JsonClient, RestClient, text } from 'rxlegs/rest';
import { closeServers, sendJson, serve } from '../rest/support/server.js';

enableProdMode();
// Angular's builder defines it in a server's bundle.
globalThis.ngServerMode = true;
afterEach(closeServers);

/** Renders a page that makes a call. `state` is what an earlier render left in its page for hydration. */
async function render(url, call, { head = '', state = {}, cache = {}, server } = {}) {
  let outcome;
  @Component({ selector: 'app-root', template: '' })
  class App {
    constructor() {
      for (const [key, value] of Object.entries(state)) inject(TransferState).set(key, value);
      const values = call(httpClientTransport(inject(HttpClient))).pipe(toArray());
      outcome = lastValueFrom(values).then(
        (values) => ({ values }),
        (error) => ({ error }),
      );
    }
  }
  const providers = [
    changeDetection,
    provideHttpClient(withFetch()),
    provideClientHydration(withHttpTransferCacheOptions(cache)),
    provideServerRendering(server),
  ];
  const html = await renderApplication((context) => bootstrapApplication(App, { providers }, context), {
    document: `<head>${head}</head><body><!--nghm--><app-root></app-root></body>`,
    url,
    allowedHosts: ['127.0.0.1'],
  });
  return { ...(await outcome), html, state: JSON.parse(/id="ng-state".*?>(.*?)<\/script>/s.exec(html)[1]) };
}

/** Serves three pages that may be cached. `linkTo` gets a path and the origin. */
function servePages(linkTo = (path) => path) {
  return serve((response, { url, headers }) => {
    const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
    const page = Number(searchParams.get('page') ?? 1);
    const next = linkTo(`${pathname}?page=${page + 1}`, `http://${headers.host}`);
    response.removeHeader('cache-control');
    sendJson(response, page, 200, { 'x-total': '3', ...(page < 3 && { link: `<${next}>; rel="next"` }) });
  });
}

const links = [
  ['relative', (path) => path],
  ['absolute', (path, origin) => origin + path],
];

describe('a relative base URL on the server', () => {
  it.each([
    ['api', '<base href="/shop/">', '/shop/api/x'],
    ['../api', '<base href="/en/shop/">', '/en/api/x'],
    ['/api', '<base href="/shop/">', '/api/x'],
    ['api', '', '/shop/teas/api/x'],
  ])('%s under “%s” leads to %s', async (base, head, expected) => {
    const { url } = await serve((response, request) => sendJson(response, request.url));
    const get = (transport) => new JsonClient(base, { transport }).get('/x');
    expect((await render(`${url}/shop/teas/green`, get, { head })).values).toEqual([expected]);
  });

  it.each(['/api', 'api'])('%s has its token refreshed after a 401', async (base) => {
    const { url } = await serve((response, { headers }) =>
      sendJson(response, headers.authorization, headers.authorization === 'Bearer new' ? 200 : 401),
    );
    let token = 'old';
    const interceptors = [bearer({ token: () => token, refresh: async () => (token = 'new') })];
    const get = (transport) => new JsonClient(base, { transport, interceptors }).get('/me');
    expect((await render(url, get)).values).toEqual(['Bearer new']);
  });

  const signedInPages = (transport) =>
    new JsonClient('/api', {
      transport,
      headers: { 'x-shop': 'tea' },
      interceptors: [bearer({ token: () => 'ada' })],
    }).pages('/orders');
  const secrets = ({ requests }) => requests.map(({ headers }) => [headers.authorization, headers['x-shop']]);

  it.each(links)('sends the token and the client’s headers to pages with %s links', async (_name, linkTo) => {
    const server = await servePages(linkTo);
    const { values, html } = await render(server.url, signedInPages);
    expect(values).toEqual([1, 2, 3]);
    expect(secrets(server)).toEqual(Array(3).fill(['Bearer ada', 'tea']));
    expect(html).not.toContain('orders');
  });

  it('sends neither to a page on another origin', async () => {
    const other = await servePages();
    const server = await servePages((path) => other.url + path);
    expect((await render(server.url, signedInPages)).values).toEqual([1, 2, 3]);
    expect(secrets(other)).toEqual(Array(2).fill([undefined, undefined]));
  });
});

describe('from the transfer cache', () => {
  it.each(links)('pages() follows %s links to the end, with no request', async (_name, linkTo) => {
    const { url, requests } = await servePages(linkTo);
    const pages = (transport) => new JsonClient('/api', { transport }).pages('/teas');
    const { state } = await render(url, pages);
    expect((await render(url, pages, { state })).values).toEqual([1, 2, 3]);
    expect(requests).toHaveLength(3);
  });

  it('a response has the headers that the app lists, and no others but those that the client reads', async () => {
    const { url } = await servePages();
    const names = (transport) =>
      new RestClient('/api', { transport }).get('/teas').pipe(map(({ headers }) => [...headers.keys()]));
    const cache = { includeHeaders: ['x-total'] };
    const { state } = await render(url, names, { cache });
    expect((await render(url, names, { cache, state })).values).toEqual([
      ['content-type', 'link', 'x-total'],
    ]);
  });

  it('text is read in its charset', async () => {
    const { url, requests } = await serve((response) => {
      response.removeHeader('cache-control');
      response.setHeader('content-type', 'text/plain; charset=iso-8859-1').end(Buffer.from('Zoë', 'latin1'));
    });
    const get = (transport) => new RestClient('/api', { transport }).get('/name').pipe(text());
    const { state } = await render(url, get);
    expect([(await render(url, get, { state })).values, requests.length]).toEqual([['Zoë'], 1]);
  });

  it('a POST is never answered', async () => {
    const { url, requests } = await servePages();
    const post = (transport) => new JsonClient('/api', { transport }).post('/teas', {});
    await render(url, post, { state: (await render(url, post)).state });
    expect(requests).toHaveLength(2);
  });
});

describe.each([
  ['that declares its length', (response, body) => response.end(body)],
  ['in chunks', (response, body) => response.write(body, () => response.end())],
])('a 2 MB reply %s', (_name, send) => {
  const get = (transport) => new JsonClient('/api', { transport }).get('/big');
  const serveBig = () => serve((response) => send(response, JSON.stringify('x'.repeat(2e6))));

  it('is read where Angular’s limit allows', async () => {
    const { url } = await serveBig();
    const { values } = await render(url, get, { server: { maxResponseBodySize: 3e6 } });
    expect(values[0]).toHaveLength(2e6);
  });

  if (version >= 22) {
    it('is asked for once, and the error names Angular’s setting', async () => {
      const { url, requests } = await serveBig();
      expect((await render(url, get)).error).toMatchObject({
        name: 'BodyTooLargeError',
        message: expect.stringContaining('maxResponseBodySize in provideServerRendering()'),
      });
      expect(requests).toHaveLength(1);
    });
  }
});
