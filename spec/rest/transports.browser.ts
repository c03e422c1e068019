import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { launchBrowser, openPage } from '../support/browser.js';
import { sendJson, serve } from './support/server.js';
import { describeTransport, inPage, type Ability } from './support/transport-suite.js';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

// A browser follows redirects itself, and drops only the authorization header.
describe.each<[string, Ability[]]>([
  ['fetchTransport', ['redirectHeaders', 'uploadProgress']],
  ['xhrTransport', ['redirectHeaders']],
])('in Chromium', (name, lacks) => {
  let opened;
  beforeAll(async () => {
    const code = `
      import { ${name} } from 'rxlegs/rest';
      import { makeKit } from './spec/rest/support/kit.js';
      export const kit = makeKit(${name}());`;
    opened = await openPage(browser, {
      entry: { code },
      csp: "script-src 'self'",
      serve: ({ url, headers }, response) => sendJson(response, [url, headers['x-key']]),
    });
  });
  afterAll(() => opened.close());
  const run = inPage(() => opened.page);

  describeTransport(name, run, lacks);

  it(`${name} refuses a request that cannot be built, and tries it no more`, async () => {
    const misspelt = await run(({ api }) => api('/api').events('/x', { init: { credentials: 'includ' } }));
    const single = await run(({ api }) => api('/api').get('/x', { init: { credentials: 'includ' } }));
    const traced = await run(({ api }) => api('/api').sendRequest('TRACE', '/x'));
    expect([misspelt, single, traced]).toMatchObject(Array(3).fill({ error: { name: 'RestError' } }));
  });

  it(`${name} sends nothing in place of a stream that HTTP/1.1 cannot carry here`, async () => {
    const { url, requests, close } = await serve((response) => response.end());
    const outcome = await run(({ api }, url) => api(url).put('/x', new Blob(['a']).stream()), url);
    await close();
    expect([outcome, requests]).toMatchObject([{ error: { name: 'NetworkError' } }, []]);
  });

  it(`${name} shows reconnect the preflights that a server does not answer`, async () => {
    const { url, server, close } = await serve(() => undefined);
    const methods = [];
    server.removeAllListeners('request').on('request', ({ method }, response) => {
      methods.push(method);
      if (method !== 'GET') return response.writeHead(405).end();
      response.writeHead(200, { 'content-type': 'text/event-stream', 'access-control-allow-origin': '*' });
      response.end('id: 1\ndata: a\n\n');
    });
    const outcome = await run(
      ({ api }, url) => api(url).events('/x', { reconnect: ({ attempt }) => attempt < 3 && 0 }),
      url,
    );
    await close();
    expect(outcome).toMatchObject({ values: [{ id: '1' }], error: { name: 'NetworkError' } });
    expect(methods).toEqual(['GET', 'OPTIONS', 'OPTIONS']);
  });

  it(`${name} resolves a relative base URL against the page`, async () => {
    const outcome = await run(({ api }) => api('/api', { headers: { 'x-key': 'k' } }).get('users'));
    expect(outcome).toEqual({ values: [['/api/users', 'k']] });
  });
});
