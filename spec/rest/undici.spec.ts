import { afterAll, afterEach, describe, expect, it, jest } from '@jest/globals';
import { build } from 'esbuild';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { lastValueFrom, repeat } from 'rxjs';
import { iterate, JsonClient } from 'rxlegs/rest';
import { undiciTransport } from 'rxlegs/rest/undici';
import { Agent, Client, interceptors, MockAgent } from 'undici';
import { root, runNode } from '../support/node.js';
import { watch } from './support/fakes.js';
import { makeKit } from './support/kit.js';
import { describeNodeTransport } from './support/node-transport-suite.js';
import { closeServers, sendJson, serve } from './support/server.js';
import { describeTransport, inProcess } from './support/transport-suite.js';

const agent = new Agent();
afterEach(closeServers);
// It waits for every request, and so would never end if one were left open.
afterAll(() => agent.close());

describeTransport('undiciTransport', inProcess(makeKit(undiciTransport(agent))));
describeNodeTransport('undiciTransport', undiciTransport(agent));

describe('undiciTransport', () => {
  const api = (url, dispatcher = agent) =>
    new JsonClient(url, { transport: undiciTransport(dispatcher), retry: 0 });
  const get = (url, dispatcher = agent, options = {}) =>
    lastValueFrom(api(url, dispatcher).get('/x', options));

  it('catches a chunked body that is cut short under Connection: close', async () => {
    const { url } = await serve((response) =>
      response.writeHead(200, { connection: 'close' }).write('12', () => response.socket.end()),
    );
    await expect(get(url)).rejects.toMatchObject({ name: 'NetworkError' });
  });

  it('catches a compressed body that is cut short', async () => {
    const cut = gzipSync('12').subarray(0, -8);
    const { url } = await serve((response) => response.setHeader('content-encoding', 'gzip').end(cut));
    await expect(get(url)).rejects.toMatchObject({ name: 'NetworkError' });
  });

  it('gives a slow consumer the whole body, though the server has since closed the connection', async () => {
    let socket;
    const { url } = await serve((response) => {
      socket = response.socket;
      response.writeHead(200, { 'content-length': 1 + 65_536 }).write('a');
    });
    let size = 0;
    for await (const chunk of iterate((ready) => api(url).stream('/x', { ready }))) {
      if (size === 0) await once(socket.end(Buffer.alloc(65_536)), 'close');
      size += chunk.length;
    }
    expect(size).toBe(1 + 65_536);
  });

  it('hands over to fetch for an init that only fetch knows, through the same dispatcher', async () => {
    const { url, requests } = await serve((response) => sendJson(response, 1));
    const marking = agent.compose(
      (dispatch) => (options, handler) => dispatch({ ...options, path: '/marked' }, handler),
    );
    const fetching = jest.spyOn(globalThis, 'fetch');
    await get(url, marking, { init: { credentials: 'include', cache: 'no-store', mode: undefined } });
    expect(fetching).not.toHaveBeenCalled();
    await get(url, marking, { init: { referrer: `${url}/from` } });
    fetching.mockRestore();
    expect(requests.map(({ url, headers }) => [url, headers.referer])).toEqual([
      ['/marked', undefined],
      ['/marked', `${url}/from`],
    ]);
  });

  it('works with undici’s interceptors and its mock', async () => {
    const { url } = await serve((response, _, count) =>
      sendJson(response, count, count < 2 ? 503 : 200, { a: ['1', '2'] }),
    );
    const { body, headers } = await get(url, agent.compose(interceptors.retry({ minTimeout: 1 })), {
      response: true,
    });
    expect([body, headers.get('a')]).toEqual([2, '1, 2']);
    const mock = new MockAgent();
    mock.disableNetConnect();
    mock.get(url).intercept({ path: '/x' }).reply(200, { id: 7 });
    expect(await get(url, mock)).toEqual({ id: 7 });
    await mock.close();
  });

  it('keeps its connection for the next request', async () => {
    const { url, server } = await serve((response) => sendJson(response, 1));
    const connected = jest.fn();
    server.on('connection', connected);
    const client = new Client(url);
    await lastValueFrom(api(url, client).get('/x').pipe(repeat(5)));
    await client.close();
    expect(connected).toHaveBeenCalledTimes(1);
  });

  it('never sends a request that was cancelled while it waited for a connection', async () => {
    const { url, requests } = await serve((response) => sendJson(response, 1));
    const client = new Client(url);
    watch(api(url, client).post('/cancelled', 1)).stop();
    watch(api(url, client).post('/cancelled', new FormData())).stop();
    await nextTurn();
    await get(url, client);
    await client.close();
    expect(requests.map(({ url }) => url)).toEqual(['/x']);
  });

  it('reports the upload of a stream, and follows its 303', async () => {
    const { url } = await serve((response, { method }) =>
      method === 'PUT' ? response.writeHead(303, { location: '/made' }).end() : response.end(),
    );
    const reports = [];
    await lastValueFrom(
      api(url).put('/x', Readable.from(['ab', 'c']), { progress: (report) => reports.push(report) }),
    );
    expect(reports).toEqual([2, 3].map((loaded) => ({ phase: 'upload', loaded })));
  });

  it('gives the install command where undici is missing', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'rxlegs-'));
    try {
      const outfile = join(folder, 'app.mjs');
      const contents = `
        import { JsonClient } from 'rxlegs/rest';
        import { undiciTransport } from 'rxlegs/rest/undici';
        const api = new JsonClient('${(await serve((response) => response.end())).url}', { transport: undiciTransport() });
        api.get('/x').subscribe({ error: (error) => console.log(String(error)) });`;
      const stdin = { contents, resolveDir: root };
      await build({ stdin, outfile, bundle: true, platform: 'node', format: 'esm', external: ['undici'] });
      expect((await runNode(outfile)).stdout).toMatch(/^RestError: .* npm install undici@7\n$/);
    } finally {
      await rm(folder, { recursive: true });
    }
  });

  it('refuses what is no dispatcher', () => {
    expect(() => undiciTransport({ connections: 4 })).toThrow('takes an undici dispatcher');
  });

  it('leaves nothing that keeps a process alive, on its own agent or on the one inside Node', async () => {
    const { url } = await serve((response, { url }) =>
      url === '/whole' ? sendJson(response, 1) : response.write('1'),
    );
    const script = `
      import { firstValueFrom } from 'rxjs';
      import { JsonClient } from 'rxlegs/rest';
      import { undiciTransport } from 'rxlegs/rest/undici';
      await (await fetch('${url}/whole')).text();
      const { getGlobalDispatcher } = await import('undici');
      for (const dispatcher of [undefined, getGlobalDispatcher()]) {
        const api = new JsonClient('${url}', { transport: undiciTransport(dispatcher), timeout: 1e9 });
        console.log(await firstValueFrom(api.get('/whole')), ...(await firstValueFrom(api.stream('/endless'))));
      }`;
    expect((await runNode('--input-type=module', '--eval', script)).stdout).toBe('1 49\n1 49\n');
  });
});
