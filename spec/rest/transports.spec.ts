import { afterEach, expect, it } from '@jest/globals';
import { lastValueFrom } from 'rxjs';
import { fetchTransport, JsonClient, xhrTransport } from 'rxlegs/rest';
import { makeKit } from './support/kit.js';
import { describeNodeTransport } from './support/node-transport-suite.js';
import { closeServers, sendJson, serve } from './support/server.js';
import { describeTransport, inProcess } from './support/transport-suite.js';

afterEach(closeServers);

describeTransport('fetchTransport on Node', inProcess(makeKit(fetchTransport())), ['uploadProgress']);
describeNodeTransport('fetchTransport', fetchTransport());

it('xhrTransport falls back to fetch on Node', async () => {
  const { url } = await serve((response) => sendJson(response, 1));
  expect(await lastValueFrom(new JsonClient(url, { transport: xhrTransport() }).get('/x'))).toBe(1);
});
