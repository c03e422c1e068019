// A small shop on node:http. It knows nothing of rxlegs.
import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import type { Charge, Order, Product, Receipt, Reservation } from './shop-types.js';

class Refusal extends Error {
  constructor(
    readonly status: number,
    title: string,
  ) {
    super(title);
  }
}

/** Emits `'log'` for each thing that it does, and `'charging'` and `'searching'` as slow work begins. */
export class Shop extends EventEmitter {
  readonly products: Product[] = [
    { id: 'kettle', name: 'Copper kettle', price: 4900, stock: 5 },
    { id: 'teapot', name: 'Stoneware teapot', price: 3200, stock: 5 },
    { id: 'tea', name: 'Jasmine tea', price: 900, stock: 20 },
    { id: 'cups', name: 'Porcelain cups', price: 2400, stock: 8 },
    { id: 'grinder', name: 'Coffee grinder', price: 6500, stock: 3 },
    { id: 'tray', name: 'Bamboo tray', price: 1800, stock: 6 },
  ];
  readonly reservations = new Map<string, Reservation>();
  readonly charges = new Map<string, Charge>();
  readonly receipts: Receipt[] = [];
  readonly #byKey = new Map<string, Promise<{ id: string }>>();
  #lastId = 0;
  #lastReceipt = 0;

  constructor(readonly chargeTime: number) {
    super();
  }

  async search(query: string, closed: AbortSignal): Promise<Product[]> {
    closed.addEventListener('abort', () => this.emit('log', `the search for "${query}" was closed`));
    this.emit('searching');
    // One letter matches so much that the answer comes after that of the next keystroke.
    await delay(query.length === 1 ? 3000 : 20, undefined, { signal: closed });
    return this.products.filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));
  }

  reserve(order: Order): Reservation {
    const product = this.#product(order.productId);
    if (!Number.isInteger(order.quantity) || order.quantity < 1) throw new Refusal(422, 'Order at least one');
    if (product.stock < order.quantity) throw new Refusal(409, `${product.name} is out of stock`);
    product.stock -= order.quantity;
    const reservation = { id: `r${++this.#lastId}`, order, total: product.price * order.quantity };
    this.reservations.set(reservation.id, reservation);
    this.emit('log', `reserved ${order.quantity} × ${product.id}`);
    return reservation;
  }

  release(id: string): void {
    const order = this.reservations.get(id)?.order;
    if (!order) return;
    this.reservations.delete(id);
    this.#product(order.productId).stock += order.quantity;
    this.emit('log', `released ${order.quantity} × ${order.productId}`);
  }

  // Like a real bank, it charges the card whether or not the client is still there.
  async charge({
    orderId,
    card,
    amount,
  }: {
    orderId: string;
    card: string;
    amount: number;
  }): Promise<Charge> {
    this.emit('charging');
    await delay(this.chargeTime);
    if (card.endsWith('0002')) throw new Refusal(402, 'The card was declined');
    const charge = { id: `c${++this.#lastId}`, orderId, amount };
    this.charges.set(charge.id, charge);
    this.emit('log', `charged ${money(amount)}`);
    return charge;
  }

  refund(id: string): void {
    const charge = this.charges.get(id);
    if (charge && this.charges.delete(id)) this.emit('log', `refunded ${money(charge.amount)}`);
  }

  issueReceipt({ chargeId }: { chargeId: string }): Receipt {
    const charge = this.charges.get(chargeId);
    if (!charge) throw new Refusal(404, 'There is no such charge');
    const receipt = {
      id: `receipt-${++this.#lastReceipt}`,
      orderId: charge.orderId,
      amount: charge.amount,
    };
    this.receipts.push(receipt);
    return receipt;
  }

  withdrawReceipt(id: string): void {
    const index = this.receipts.findIndex((receipt) => receipt.id === id);
    if (index < 0) return;
    this.receipts.splice(index, 1);
    this.emit('log', `withdrew ${id}`);
  }

  knows(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** Does the work for the first request with an idempotency key. Later ones share its outcome. */
  underKey(key: string, work: () => Promise<{ id: string }>): Promise<{ id: string }> {
    const outcome = this.#byKey.get(key) ?? work();
    this.#byKey.set(key, outcome);
    return outcome;
  }

  /** Takes back what was done under a key, and refuses a request with it that has yet to arrive. */
  async voidKey(key: string): Promise<void> {
    const refuse = () => Promise.reject(new Refusal(409, 'That request was voided'));
    const done = await this.underKey(key, refuse).catch(() => undefined);
    if (!done) return;
    // No two kinds of record share an id.
    this.release(done.id);
    this.refund(done.id);
    this.withdrawReceipt(done.id);
  }

  deliver({ productId }: { productId: string }): Product {
    const product = this.#product(productId);
    product.stock += 5;
    this.emit('log', `took delivery of 5 × ${product.id}`);
    return product;
  }

  #product(id: string): Product {
    const product = this.products.find((each) => each.id === id);
    if (!product) throw new Refusal(404, 'There is no such product');
    return product;
  }
}

export function money(cents: number): string {
  return `$${(cents / 100).toFixed(2)}`;
}

async function route(shop: Shop, request: IncomingMessage, closed: AbortSignal): Promise<unknown> {
  const url = new URL(request.url ?? '/', 'http://localhost');
  const [, collection, id = ''] = url.pathname.split('/');
  const body = async <T>() =>
    (await json(request).catch(() => Promise.reject(new Refusal(400, 'The body is not JSON')))) as T;
  const keyed = (work: () => Promise<{ id: string }>) => {
    const key = request.headers['idempotency-key'];
    if (typeof key !== 'string') return work();
    if (shop.knows(key)) shop.emit('log', 'knows this idempotency key, and repeats its answer');
    return shop.underKey(key, work);
  };

  switch (`${request.method} /${collection}`) {
    case 'GET /products':
      return shop.search(url.searchParams.get('q') ?? '', closed);
    case 'POST /reservations':
      return keyed(async () => shop.reserve(await body()));
    case 'DELETE /reservations':
      return shop.release(id);
    case 'POST /charges':
      return keyed(async () => shop.charge(await body()));
    case 'DELETE /charges':
      return shop.refund(id);
    case 'POST /receipts':
      return keyed(async () => shop.issueReceipt(await body()));
    case 'DELETE /receipts':
      return shop.withdrawReceipt(id);
    case 'PUT /voids':
      return shop.voidKey(id);
    case 'POST /deliveries':
      return shop.deliver(await body());
    default:
      throw new Refusal(404, 'There is no such route');
  }
}

/** Answers one request. */
export async function serve(shop: Shop, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const closed = new AbortController();
  response.on('close', () => response.writableEnded || closed.abort());
  try {
    const result = await route(shop, request, closed.signal);
    if (result === undefined) response.writeHead(204).end();
    else response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(result));
  } catch (error) {
    if (closed.signal.aborted) return;
    const status = error instanceof Refusal ? error.status : 500;
    const problem = { status, title: error instanceof Error ? error.message : String(error) };
    response.writeHead(status, { 'content-type': 'application/problem+json' }).end(JSON.stringify(problem));
  }
}

/** Starts a shop on a free loopback port. */
export async function startShop({ chargeTime = 100 } = {}) {
  const shop = new Shop(chargeTime);
  const server = createServer((request, response) => void serve(shop, request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    shop,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
