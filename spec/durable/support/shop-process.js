// Usage: shop-process.js FILE URL ORDER... It starts the orders that are new, and prints the outcome of each.
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { startWorker } from './shop-worker.js';

const [file, url, ...orders] = process.argv.slice(2);
const worker = await startWorker(sqliteEngine(file), url);
for (const order of orders) await worker.start(order);
console.log(JSON.stringify(await Promise.all(orders.map(worker.outcome))));
await worker.context.destroy();
