import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

export const STEPS = ['Reserve', 'Charge', 'Ship', 'Confirm'];
export const UNDOS = ['undo Ship', 'undo Charge', 'undo Reserve'];
/** What the server does for an order whose name has `refused` in it. */
export const ROLLED_BACK = [...STEPS.slice(0, -1), ...UNDOS];

/** A server that honours idempotency keys, for shop-worker.js. It also serves `files`, by path. */
export async function startShop(files = {}) {
  const requests = [];
  const effects = [];
  const holds = new Map();
  const server = createServer(async (request, response) => {
    if (request.method === 'GET') {
      const type = request.url.endsWith('.js') ? 'text/javascript' : 'text/html';
      return response
        .writeHead(200, { 'content-type': `${type}; charset=utf-8` })
        .end(files[request.url] ?? '');
    }
    // A client that is killed may leave half a request.
    const body = await json(request).catch(() => undefined);
    if (!body) return response.end();
    const { action, order, key } = body;
    requests.push(body);
    const isRefused = action === 'Confirm' && order.includes('refused');
    if (!isRefused && !effects.some((each) => each.key === key)) effects.push(body);
    const held = holds.get(`${action} ${order}`);
    holds.delete(`${action} ${order}`);
    if (held) await new Promise((release) => held(release));
    response.writeHead(isRefused ? 402 : 200).end(isRefused ? 'refused' : `${action} ${order}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const actionsOf = (list, order) => list.filter((each) => each.order === order).map(({ action }) => action);

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    effects,
    requestsOf: (order) => actionsOf(requests, order),
    effectsOf: (order) => actionsOf(effects, order),
    /** Resolves when the next such request has had its effect, to what sends its answer. */
    reaches: (action, order) => new Promise((resolve) => holds.set(`${action} ${order}`, resolve)),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

/** The actions in order, with one of them twice. */
export const repeating = (actions, repeated) =>
  actions.flatMap((each) => (each === repeated ? [each, each] : each));
