import jsonServer from 'json-server';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

const titles = ['Dune', 'Emma', 'Ulysses', 'Beloved', 'Solaris', 'Kindred', 'Middlemarch'];
const CHUNK = Buffer.alloc(100_000);
const CHUNKS = 20;

/** Starts json-server on a free loopback port, with its books in memory. */
export async function startServer() {
  const app = jsonServer.create();
  // Sent slowly, or the progress bar would be full before anyone saw it.
  app.get('/books/:id/audio', async (_request, response) => {
    response.writeHead(200, { 'content-type': 'audio/mpeg', 'content-length': CHUNK.length * CHUNKS });
    for (let sent = 0; sent < CHUNKS; sent++) {
      response.write(CHUNK);
      await pause(30);
    }
    response.end();
  });
  app.use(jsonServer.bodyParser);
  app.use(jsonServer.router({ books: titles.map((title, i) => ({ id: i + 1, title, read: i % 2 === 0 })) }));

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop: () => server.close() };
}
