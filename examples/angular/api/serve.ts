import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { serve as serveShop } from '../../checkout/shop-api.js';
import { refusal, TeaShop } from './tea-shop.js';

/** The handler of a request, if the tea shop has one of its own. */
function handlerOf(shop: TeaShop, request: IncomingMessage): (() => unknown) | undefined {
  const [, collection, id = ''] = new URL(request.url ?? '/', 'http://localhost').pathname.split('/');
  const body = <T>() =>
    json(request).catch(() => Promise.reject(refusal(400, 'The body is not JSON'))) as Promise<T>;
  const user = () => shop.userOf(request.headers.authorization);
  const handlers: Record<string, () => unknown> = {
    'GET /favourites': () => [...shop.favourites],
    'PUT /favourites': () => shop.setFavourite(id, true),
    'DELETE /favourites': () => shop.setFavourite(id, false),
    'POST /sessions': async () => shop.signIn(await body()),
    'GET /me': user,
    'GET /note': () => user() && shop.note,
    'PUT /note': async () => user() && shop.saveNote(await body()),
  };
  return handlers[`${request.method} /${collection}`];
}

/** Answers one request. */
export async function serve(
  shop: TeaShop,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const handler = handlerOf(shop, request);
  if (!handler) return serveShop(shop, request, response);
  try {
    const result = await handler();
    if (result === undefined) response.writeHead(204).end();
    else response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(result));
  } catch (error) {
    const { status = 500, message: title } = error as Error & { status?: number };
    response.writeHead(status, { 'content-type': 'application/problem+json' });
    response.end(JSON.stringify({ status, title }));
  }
}

/** Starts a tea shop on a free loopback port. */
export async function startTeaShop(chargeTime: number) {
  const shop = new TeaShop(chargeTime);
  const server = createServer((request, response) => void serve(shop, request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { shop, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
