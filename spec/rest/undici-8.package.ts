import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { App, INSTALL_TIME } from '../package/support/app.js';
import { node24 } from '../support/node24.js';
import { install, pack, run } from '../support/pack.js';

let packed, app, node;
beforeAll(async () => {
  [packed, node] = await Promise.all([pack(), node24()]);
  app = new App(packed.folder, { type: 'module' });
}, INSTALL_TIME);
afterAll(() => packed?.remove(), INSTALL_TIME);

// A new Angular 22 app has undici 8, which dropped the callbacks of 7.
it.each(['8.0.0', '8'])(
  'undiciTransport works on undici %s, with its own agent or a given one, and through fetch',
  async (version) => {
    await install(app.folder, '--strict-peer-deps', packed.tarball, `undici@${version}`);
    const code = `
      import { once } from 'node:events';
      import { createServer } from 'node:http';
      import { lastValueFrom } from 'rxjs';
      import { JsonClient } from 'rxlegs/rest';
      import { undiciTransport } from 'rxlegs/rest/undici';
      import { Agent, interceptors } from 'undici';
      const server = createServer((request, response) => request.pipe(response)).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const url = 'http://127.0.0.1:' + server.address().port;
      const answers = [];
      for (const dispatcher of [undefined, new Agent(), new Agent().compose(interceptors.retry())]) {
        const api = new JsonClient(url, { transport: undiciTransport(dispatcher) });
        for (const init of [{}, { referrer: url }])
          answers.push(await lastValueFrom(api.post('/echo', answers.length, { init })));
      }
      server.close();
      console.log(answers.join());`;
    expect(await run(app.folder, node, '--input-type=module', '--eval', code)).toBe('0,1,2,3,4,5\n');
  },
  INSTALL_TIME,
);
