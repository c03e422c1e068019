import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { map } from 'rxjs';
import { iterate, NoResultError, provide, type Context } from 'rxlegs';
import { DurableRuns } from 'rxlegs/durable';
import { HttpError, RestError } from 'rxlegs/rest';
import { z } from 'zod';
import { Checkout } from './checkout.js';
import { ClientLeft, ExportSales, PlaceOrder, RequestId, User, type Order } from './types.js';

const OrderBody = z.object({ product: z.string(), quantity: z.int().positive(), card: z.string() });

class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

export function addRoutes(app: FastifyInstance, context: Context): void {
  const placeOrder = context.signal(PlaceOrder);
  const clientLeft = context.signal(ClientLeft);
  const exportSales = context.signal(ExportSales);
  const runs = context.injector.get(DurableRuns);

  app.post('/orders', async (request, reply) => {
    const user = userOf(request);
    const order = orderOf(request, user);
    const left = new AbortController();
    reply.raw.on('close', () => {
      if (reply.raw.writableEnded) return;
      request.log.info('the client left');
      left.abort();
      clientLeft.dispatch(order);
    });

    try {
      const payloads = [provide(User, user), provide(RequestId, request.id)];
      const receipt = await placeOrder.call(order, { payloads, abortSignal: left.signal });
      return reply.code(201).send(receipt);
    } catch (error) {
      if (left.signal.aborted) return reply.hijack();
      throw await explain(error, order);
    }
  });

  app.get('/sales', (request, reply) => {
    const payloads = [provide(User, userOf(request))];
    const lines = iterate((ready) =>
      exportSales.request(undefined, { payloads, ready }).pipe(map((sale) => `${JSON.stringify(sale)}\n`)),
    );
    return reply.type('application/x-ndjson').send(Readable.from(lines));
  });

  app.setErrorHandler((error, request, reply) => {
    const { statusCode, message } = toRefusal(error);
    if (statusCode >= 500) request.log.error({ err: error }, message);
    return reply
      .code(statusCode)
      .type('application/problem+json')
      .send({ status: statusCode, title: message });
  });

  /** The stored run tells a key that was used before from a failure of this try. */
  async function explain(error: unknown, order: Order): Promise<unknown> {
    if (context.state !== 'active' || error instanceof RestError) return error;
    if (error instanceof NoResultError && error.reason === 'denied') return error;
    const [stored] = await runs.list({ workflow: Checkout, id: order.id });
    if (stored && !isDeepStrictEqual(stored.payload, order))
      return new Refusal(422, 'This Idempotency-Key belongs to another order.');
    if (stored?.status === 'cancelled')
      return new Refusal(409, 'This order was cancelled. Place it again with a new Idempotency-Key.');
    return error;
  }
}

/** A real service would verify a token. Here the token is the user's name. */
function userOf({ headers }: FastifyRequest): User {
  const name = /^Bearer (\w+)$/.exec(headers.authorization ?? '')?.[1];
  if (!name) throw new Refusal(401, 'Send "Authorization: Bearer <name>".');
  return new User(name);
}

function orderOf({ headers, body }: FastifyRequest, user: User): Order {
  const key = headers['idempotency-key'];
  if (!key) throw new Refusal(400, 'Send an Idempotency-Key header, and the same one when you retry.');
  const parsed = OrderBody.safeParse(body);
  if (!parsed.success) throw new Refusal(400, z.prettifyError(parsed.error));
  // With the user's name, so that nobody can read or cancel another's order by guessing its key.
  return { id: `${user.name}:${String(key)}`, ...parsed.data };
}

function toRefusal(error: unknown): Refusal {
  if (error instanceof NoResultError) {
    return error.reason === 'denied'
      ? new Refusal(403, 'You may not do that.')
      : new Refusal(503, 'The service is stopping. Send the same request again.');
  }
  if (error instanceof HttpError && error.status < 500 && error.problem?.title)
    return new Refusal(error.status, error.problem.title);
  if (error instanceof RestError) return new Refusal(502, 'The upstream API failed.');
  // Fastify's own errors, such as a body that is not JSON, have a status too.
  const { statusCode = 500, message = '' } = error as Partial<Refusal>;
  return statusCode < 500 ? new Refusal(statusCode, message) : new Refusal(500, 'Something went wrong.');
}
