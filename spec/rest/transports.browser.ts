import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { launchBrowser, openPage } from '../support/browser.js';
import { sendJson } from './support/server.js';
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

  it(`${name} resolves a relative base URL against the page`, async () => {
    const outcome = await run(({ api }) => api('/api', { headers: { 'x-key': 'k' } }).get('users'));
    expect(outcome).toEqual({ values: [['/api/users', 'k']] });
  });
});
