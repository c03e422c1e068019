import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import Fastify, { type FastifyServerOptions } from 'fastify';
import { Context } from 'rxlegs';
import type { DurableEngine } from 'rxlegs/durable';
import { ordersConfig } from './orders-config.js';
import { addRoutes } from './routes.js';
import { RequestId, User } from './types.js';

export interface ServiceOptions {
  upstreamUrl: string;
  engine: DurableEngine;
  port?: number;
  logger?: FastifyServerOptions['logger'];
  /** How long `stop` waits for open requests, in ms. */
  grace?: number;
}

export async function startService(options: ServiceOptions) {
  const { upstreamUrl, engine, port = 0, logger = true, grace = 5000 } = options;
  const app = Fastify({ logger, requestIdHeader: 'x-request-id', genReqId: () => randomUUID() });
  const context = new Context().configure(ordersConfig({ upstreamUrl, engine, log: app.log }));
  await context.initialize();
  context.verify({ payloads: [User, RequestId] });
  addRoutes(app, context);

  /** Open requests get time to finish. An order that takes longer is left to the next process. */
  async function stop() {
    const closed = app.close();
    // A kept-alive connection would stay open after its last answer.
    const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
    await Promise.race([closed, delay(grace, undefined, { ref: false })]);
    await context.destroy();
    // Those who still waited are sent their 503 first.
    await nextTurn();
    app.server.closeAllConnections();
    await closed;
    clearInterval(sweep);
  }

  try {
    return { url: await app.listen({ port, host: '127.0.0.1' }), context, log: app.log, stop };
  } catch (error) {
    await context.destroy();
    throw error;
  }
}
