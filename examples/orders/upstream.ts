// The warehouse and the bank that the service calls, as one API on loopback. It knows nothing of rxlegs.
import { Readable } from 'node:stream';
import Fastify from 'fastify';
import type { Entry } from './types.js';

type Book = 'holds' | 'charges' | 'receipts';
type Line = Omit<Entry, 'id'> & { product?: string; quantity?: number; card?: string };

const PRICES = new Map(Object.entries({ tea: 900, kettle: 4900, sample: 0 }));
const PERMISSIONS = new Map(Object.entries({ ada: ['order', 'export'], bob: ['order'] }));

const refusal = (statusCode: number, message: string) => Object.assign(new Error(message), { statusCode });

export class Upstream {
  readonly holds = new Map<string, Line & Entry>();
  readonly charges = new Map<string, Line & Entry>();
  readonly receipts = new Map<string, Line & Entry>();
  readonly stock: Map<string, number>;
  /** Awaited before each answer, once the work is done. A test makes the API slow or faulty with it. */
  beforeAnswer: (what: Book | 'permissions', order?: string) => unknown = () => {};
  /** What `/sales` sends. */
  sales: () => Iterable<object> = () => this.receipts.values();
  /** What each key did. A voided key did nothing, and never will. */
  readonly #keys = new Map<string, { book: Book; entry: Entry } | 'voided'>();

  constructor(stock = 100) {
    this.stock = new Map([...PRICES.keys()].map((product) => [product, stock]));
  }

  add(book: Book, key: string, line: Line): Entry {
    const earlier = this.#keys.get(key);
    if (earlier === 'voided') throw refusal(410, 'This key was voided.');
    if (earlier) return earlier.entry;
    if (book === 'charges' && line.card === 'declined') throw refusal(402, 'The card was declined.');
    const total = book === 'holds' ? this.#take(line) : line.total;
    const entry = { ...line, id: `${book}-${this.#keys.size + 1}`, total };
    this[book].set(entry.id, entry);
    this.#keys.set(key, { book, entry });
    return entry;
  }

  remove(book: Book, id: string): void {
    const { product, quantity = 0 } = this[book].get(id) ?? {};
    this[book].delete(id);
    if (product) this.stock.set(product, (this.stock.get(product) ?? 0) + quantity);
  }

  voidKey(key: string): void {
    const done = this.#keys.get(key);
    if (typeof done === 'object') this.remove(done.book, done.entry.id);
    this.#keys.set(key, 'voided');
  }

  #take({ product = '', quantity = 0 }: Line): number {
    const [price, left = 0] = [PRICES.get(product), this.stock.get(product)];
    if (price === undefined) throw refusal(422, 'There is no such product.');
    if (left < quantity) throw refusal(409, `Only ${left} left.`);
    this.stock.set(product, left - quantity);
    return price * quantity;
  }
}

/** Serves an upstream on a free loopback port. */
export async function startUpstream(upstream = new Upstream()) {
  const app = Fastify({ forceCloseConnections: true });

  for (const book of ['holds', 'charges', 'receipts'] as const) {
    app.post<{ Body: Line }>(`/${book}`, async ({ headers, body }) => {
      const key = headers['idempotency-key'];
      if (typeof key !== 'string') throw refusal(400, 'Send an Idempotency-Key header.');
      const entry = upstream.add(book, key, body);
      await upstream.beforeAnswer(book, body.order);
      return entry;
    });
    app.delete<{ Params: { id: string } }>(`/${book}/:id`, ({ params }, reply) => {
      upstream.remove(book, params.id);
      return reply.code(204).send();
    });
  }
  app.delete<{ Params: { key: string } }>('/keys/:key', ({ params }, reply) => {
    upstream.voidKey(params.key);
    return reply.code(204).send();
  });
  app.get<{ Params: { name: string } }>('/permissions/:name', async ({ params }) => {
    await upstream.beforeAnswer('permissions');
    return PERMISSIONS.get(params.name) ?? [];
  });
  app.get('/sales', (_request, reply) =>
    reply.type('application/x-ndjson').send(Readable.from(linesOf(upstream.sales()))),
  );
  app.setErrorHandler(({ statusCode: status = 500, message: title }: ReturnType<typeof refusal>, _, reply) =>
    reply.code(status).type('application/problem+json').send({ status, title }),
  );

  return { upstream, url: await app.listen({ port: 0, host: '127.0.0.1' }), close: () => app.close() };
}

function* linesOf(rows: Iterable<object>) {
  for (const row of rows) yield `${JSON.stringify(row)}\n`;
}
