import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export type Received = { method: string; url: string; headers: IncomingHttpHeaders; body: Buffer };

/** Answers a request. `count` is how many the server has had, this one included. */
export type Handler = (response: ServerResponse, request: Received, count: number) => unknown;

const running = new Set<() => Promise<unknown>>();

/** Starts a loopback server that any page may call. It answers CORS preflights itself, unrecorded. */
export async function serve(handler: Handler) {
  const requests: Received[] = [];
  const endings: Promise<unknown>[] = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-expose-headers', '*');
    response.setHeader('cache-control', 'no-store');
    if (method === 'OPTIONS') {
      response.setHeader('access-control-allow-headers', headers['access-control-request-headers'] ?? '');
      response.setHeader('access-control-allow-methods', headers['access-control-request-method']);
      return response.writeHead(204).end();
    }
    endings.push(new Promise((resolve) => response.on('close', resolve)));
    const received = { method, url, headers, body: await buffer(request).catch(() => Buffer.alloc(0)) };
    handler(response, received, requests.push(received));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  const close = () => {
    running.delete(close);
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  running.add(close);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    requests,
    /** Resolves once every response is finished or its socket has been closed. */
    idle: () => Promise.all(endings),
    close,
  };
}

/** For `afterEach`. */
export async function closeServers(): Promise<void> {
  await Promise.all([...running].map((close) => close()));
}

export function sendJson(response: ServerResponse, value: unknown, status = 200, headers = {}): void {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(value));
}
