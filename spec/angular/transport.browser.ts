import { build } from 'esbuild';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect } from '@jest/globals';
import { inPage } from '../rest/support/transport-suite.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { root } from '../support/node.js';
import { version } from './support/set-up.js';
import { describeHttpClientTransport } from './support/transport-suite.js';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

const xhr = version === 21 ? '' : 'http.withXhr()';

/** Bundles code with the Angular that is under test. */
async function withAngular(contents) {
  const resolveDir = version === 21 ? root : join(root, '.ci/angular22');
  const angular = (builder) =>
    builder.onResolve({ filter: /^@angular\// }, ({ path, kind, pluginData }) =>
      pluginData ? undefined : builder.resolve(path, { kind, resolveDir, pluginData: true }),
    );
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    alias: { 'rxlegs/angular': './src/angular/index.ts', 'rxlegs/rest': './src/rest/index.ts' },
    absWorkingDir: root,
    external: ['rxlegs'],
    plugins: [{ name: 'angular', setup: angular }],
  });
  return outputFiles[0].text;
}

describe.each(['fetch', 'xhr'] as const)('in Chromium', (backend) => {
  let opened;
  beforeAll(async () => {
    const code = `
      import '@angular/compiler';
      import * as http from '@angular/common/http';
      import { createApplication } from '@angular/platform-browser';
      export { VERSION } from '@angular/core';
      import { httpClientTransport } from 'rxlegs/angular';
      import { makeKit } from './spec/rest/support/kit.js';
      let transport;
      export const kit = makeKit((request) => transport(request));
      export const ready = createApplication({
        providers: [http.provideHttpClient(${backend === 'fetch' ? 'http.withFetch()' : xhr})],
      }).then(({ injector }) => void (transport = httpClientTransport(injector.get(http.HttpClient))));`;
    opened = await openPage(browser, { entry: { code: await withAngular(code) } });
    expect(await opened.page.evaluate('app.VERSION.major')).toBe(`${version}`);
    await opened.page.evaluate('app.ready');
  });
  afterAll(() => opened.close());

  describeHttpClientTransport(
    backend,
    inPage(() => opened.page),
  );
});
