import { afterAll, beforeAll, describe } from '@jest/globals';
import { inPage } from '../rest/support/transport-suite.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { describeHttpClientTransport } from './support/transport-suite.js';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

describe.each(['fetch', 'xhr'] as const)('in Chromium', (backend) => {
  let opened;
  beforeAll(async () => {
    const code = `
      import '@angular/compiler';
      import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
      import { createApplication } from '@angular/platform-browser';
      import { httpClientTransport } from 'rxlegs/angular';
      import { makeKit } from './spec/rest/support/kit.js';
      let transport;
      export const kit = makeKit((request) => transport(request));
      export const ready = createApplication({
        providers: [provideHttpClient(${backend === 'fetch' ? 'withFetch()' : ''})],
      }).then(({ injector }) => void (transport = httpClientTransport(injector.get(HttpClient))));`;
    opened = await openPage(browser, { entry: { code } });
    await opened.page.evaluate('app.ready');
  });
  afterAll(() => opened.close());

  describeHttpClientTransport(
    backend,
    inPage(() => opened.page),
  );
});
