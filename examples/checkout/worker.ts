// A process that works on durable checkouts. Given an order it places it, and otherwise it finishes what is unfinished.
import { Context } from 'rxlegs';
import { durability, DurableRuns } from 'rxlegs/durable';
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { formatTrace, trace, type TraceEvent } from 'rxlegs/inspect';
import { JsonClient } from 'rxlegs/rest';
import { DurableCheckout } from './commands.js';
import { money } from './shop-api.js';
import type { Order } from './shop-types.js';

const [url = '', file = '', order] = process.argv.slice(2);

const context = new Context().install(durability(sqliteEngine(file), { workflows: [DurableCheckout] }));
context.injector.map(JsonClient).toValue(new JsonClient(url));
const events: TraceEvent[] = [];
trace(context).subscribe((event) => events.push(event));
await context.initialize();

const runs = context.injector.get(DurableRuns);
if (order) await runs.start(DurableCheckout, JSON.parse(order) as Order);
for (const { id } of await runs.list()) {
  const receipt = await runs.result(DurableCheckout, id);
  console.log(`  worker: order ${id} is paid, ${money(receipt.amount)}`);
}
console.log(formatTrace(events).replace(/^/gm, '    '));
await context.destroy();
