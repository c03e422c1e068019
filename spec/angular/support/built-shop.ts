import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { serve } from '../../../examples/angular/api/serve.js';
import { TeaShop } from '../../../examples/angular/api/tea-shop.js';
import { install, pack, root } from '../../support/pack.js';
import { freePort, shell } from './processes.js';

/** Builds the shop for production on the packed package, and starts its server in front of a shop API. */
export async function buildShop() {
  const packed = await pack();
  const project = join(packed.folder, 'angular');
  let current, server;
  const api = createServer((request, response) => {
    current.requests.push({ line: `${request.method} ${request.url}`, id: request.headers['x-request-id'] });
    void serve(current.shop, request, response);
  });
  async function stop() {
    await server?.stop();
    api.close().closeAllConnections();
    await packed.remove();
  }

  try {
    for (const example of ['angular', 'checkout']) {
      cpSync(join(root, 'examples', example), join(packed.folder, example), {
        recursive: true,
        filter: (path) => !['node_modules', 'dist', '.angular'].includes(basename(path)),
      });
    }
    await install(project, `rxlegs@file:${packed.tarball}`);
    const output = await shell(project).run('npm', 'run', 'build');
    const folder = join(project, 'dist/shop/browser');
    await once(api.listen(0, '127.0.0.1'), 'listening');
    const variables = { PORT: await freePort(), SHOP_API: `http://127.0.0.1:${api.address().port}` };
    server = await shell(project, process.execPath, variables).serve('dist/shop/server/server.mjs');
    return {
      url: server.url,
      output,
      licences: readFileSync(join(project, 'dist/shop/3rdpartylicenses.txt'), 'utf8'),
      files: new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')])),
      /** Opens a new shop, and a new list of the requests that reach it. */
      reset: () => (current = { shop: new TeaShop(0), requests: [] }),
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
