// Plays a customer at the shop, and prints what the app, the server and the trace have to say.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { Context, NoResultError } from 'rxlegs';
import { formatTrace, trace, type TraceEvent } from 'rxlegs/inspect';
import { HttpError } from 'rxlegs/rest';
import { Session } from './session.js';
import { money, startShop } from './shop-api.js';
import { shopConfig } from './shop-config.js';
import type { Order } from './shop-types.js';
import { CancelOrder, PlaceOrder, Search } from './signals.js';

const { shop, url, close } = await startShop();
shop.on('log', (line) => console.log(`  server: ${line}`));

const context = new Context().configure(shopConfig(url));
await context.initialize();
context.verify();
const session = context.injector.get(Session);

const card = '4242 4242 4242 4242';

await scene('A signed-out user is denied', async () => {
  await placeOrder({ id: 'A', productId: 'kettle', quantity: 1, card });
});

await scene('An order succeeds', async () => {
  session.user = 'ada';
  await placeOrder({ id: 'A', productId: 'kettle', quantity: 1, card });
});

await scene('A double click is dropped', async () => {
  const order = { id: 'B', productId: 'tea', quantity: 2, card };
  await Promise.all([placeOrder(order), placeOrder(order)]);
});

await scene('A declined card releases the stock, and the next order still works', async () => {
  await placeOrder({ id: 'C', productId: 'teapot', quantity: 1, card: '4000 0000 0000 0002' });
  await placeOrder({ id: 'D', productId: 'teapot', quantity: 1, card });
});

await scene('An order cancelled while the charge is in flight is refunded', async () => {
  const placed = placeOrder({ id: 'E', productId: 'grinder', quantity: 1, card });
  await once(shop, 'charging');
  context.signal(CancelOrder).dispatch();
  await placed;
});

await scene('A stale search is closed', async () => {
  const stale = search('t');
  await once(shop, 'searching');
  await Promise.all([stale, once(shop, 'log'), search('tea')]);
});

console.log('\nA worker is killed in mid-checkout, and the next one finishes the order with one charge');
const folder = await mkdtemp(join(tmpdir(), 'shop-'));
const first = startWorker({ id: 'F', productId: 'cups', quantity: 1, card });
await Promise.race([once(shop, 'charging'), first.exited]);
first.process.kill('SIGKILL');
console.log('  app: the worker got SIGKILL while the bank was charging');
await first.exited;
await startWorker().exited;
await rm(folder, { recursive: true });

console.log('\nThe server at the end');
console.log(`  stock: ${shop.products.map(({ id, stock }) => `${id} ${stock}`).join(', ')}`);
console.log(
  `  charges: ${[...shop.charges.values()].map((each) => `${each.orderId} ${money(each.amount)}`).join(', ')}`,
);
console.log(`  receipts: ${shop.receipts.map(({ orderId }) => orderId).join(', ')}`);

await context.destroy();
await close();

async function placeOrder(order: Order) {
  try {
    const receipt = await context.signal(PlaceOrder).call(order);
    console.log(`  app: order ${order.id} is paid, ${money(receipt.amount)}`);
  } catch (error) {
    console.log(`  app: order ${order.id} ${explain(error)}`);
  }
}

async function search(query: string) {
  try {
    const products = await context.signal(Search).call(query);
    console.log(`  app: "${query}" finds ${products.map(({ name }) => name).join(', ')}`);
  } catch (error) {
    console.log(`  app: "${query}" ${explain(error)}`);
  }
}

/** Every worker opens the same SQLite file. */
function startWorker(order?: Order) {
  const script = new URL(`worker${extname(import.meta.url)}`, import.meta.url);
  const child = fork(script, [url, join(folder, 'runs.db'), ...(order ? [JSON.stringify(order)] : [])]);
  const exited = once(child, 'exit').then(([code]) => {
    if (code) throw new Error(`The worker ended with ${code}.`);
  });
  return { process: child, exited };
}

function explain(error: unknown): string {
  if (error instanceof NoResultError) return `was ${error.reason}`;
  if (error instanceof HttpError) return `failed: ${error.problem?.title}`;
  throw error;
}

async function scene(title: string, play: () => Promise<void>) {
  console.log(`\n${title}`);
  const events: TraceEvent[] = [];
  const tracing = trace(context).subscribe((event) => events.push(event));
  await play();
  tracing.unsubscribe();
  console.log(formatTrace(events).replace(/^/gm, '    '));
}
