import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** The service that the shop's steps call. It acts once for each idempotency key, and logs every call. */
export async function startUpstream() {
  const effects = new Map();
  const upstream = {
    calls: [],
    effects,
    /** Is awaited after the effect and before the answer. */
    beforeAnswer: (_call) => {},
    /** Resolves to the next call that `fits`, which is not answered until its `answer()`. */
    hold: (fits) => new Promise((resolve) => holds.add({ fits, resolve })),
    close: () => server.close().closeAllConnections(),
  };
  const holds = new Set();

  const server = createServer(async (request, response) => {
    // A worker may be killed in mid-request.
    const call = await json(request).catch(() => undefined);
    if (!call) return;
    upstream.calls.push(call);
    if (!effects.has(call.key)) effects.set(call.key, { ...call, effect: `effect-${effects.size}` });
    const answer = () => response.end(JSON.stringify(effects.get(call.key)));

    const hold = [...holds].find(({ fits }) => fits(call));
    if (holds.delete(hold)) return hold.resolve({ ...call, answer });
    await upstream.beforeAnswer(call);
    answer();
  });
  // Closing an idle connection just as a worker reuses it would fail a step.
  server.keepAliveTimeout = 600_000;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(upstream, { url: `http://127.0.0.1:${server.address().port}` });
}
