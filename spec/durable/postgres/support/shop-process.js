// One process of a shop, on the built package. fleet.js starts it and sends it requests.
import { setTimeout as sleep } from 'node:timers/promises';
import { Context, labelAll, pipeline } from 'rxlegs';
import { durability, durable, DurableRuns } from 'rxlegs/durable';
import { postgresEngine } from 'rxlegs/durable/postgres';

const { name, url, schema, upstream, versions, concurrency } = JSON.parse(process.argv[2]);

async function post(action, order, key, signal) {
  const body = JSON.stringify({ action, order: order.id, customer: order.customer, key, worker: name });
  const { effect } = await (await fetch(upstream, { method: 'POST', body, signal })).json();
  return { ...order, [action]: effect, workers: { ...order.workers, [action]: name } };
}

class Reserve {
  execute(order, run) {
    return post('reserve', order, run.idempotencyKey);
  }
  undo(order, { reserve }) {
    return post('release', order, reserve);
  }
}
class Charge {
  execute(order, run) {
    return post('charge', order, run.idempotencyKey);
  }
  undo(order, { charge }) {
    return post('refund', order, charge);
  }
}
class Wrap {
  execute(order, run) {
    return post('wrap', order, run.idempotencyKey);
  }
}
class Ship {
  async execute(order, run) {
    const shipped = await post('ship', order, run.idempotencyKey, run.abortSignal);
    if (order.fails) throw new Error('No courier');
    return shipped;
  }
}
labelAll({ Reserve, Charge, Wrap, Ship });

const options = { id: (order) => order.id, key: (order) => order.customer };
const checkout = {
  1: durable('checkout', pipeline(Reserve, Charge, Ship), options),
  2: durable('checkout', pipeline(Reserve, Charge, Wrap, Ship), { ...options, version: 2 }),
};
const workflows = versions.map((version) => checkout[version]);
const context = new Context().install(
  durability(postgresEngine(url, { schema }), { workflows, concurrency }),
);
const runs = () => context.injector.get(DurableRuns);
context.errors$.subscribe(
  ({ error }) => process.connected && process.send({ failure: String(error?.message ?? error) }),
);

/** A start that rejects may be repeated, as it has an id. */
async function start(order) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await runs().start(checkout[order.version ?? 1], order);
    } catch (error) {
      if (attempt === 300) throw error;
      await sleep(100);
    }
  }
}

const requests = {
  initialize: async () => void (await context.initialize()),
  async start(orders) {
    const last = new Map();
    for (const order of orders)
      last.set(
        order.customer,
        Promise.resolve(last.get(order.customer)).then(() => start(order)),
      );
    await Promise.all(last.values());
  },
  outcomes(ids) {
    const outcomeOf = (id) =>
      runs()
        .result('checkout', id)
        .catch((error) => ({ error: error.reason ?? error.message }));
    return Promise.all(ids.map(outcomeOf));
  },
  cancel: (id) => runs().cancel('checkout', id),
  statuses: async () => (await runs().list({ limit: 1e6 })).map((run) => [run.id, run.status]),
  /** Answers once it has begun. The process then has to end by itself. */
  destroy() {
    context.destroy().then(() => setImmediate(() => process.disconnect()));
  },
};

process.on('message', async ({ number, request, argument }) => {
  try {
    process.send({ number, result: await requests[request](argument) });
  } catch (error) {
    process.send({ number, error: error.stack });
  }
});
process.on('disconnect', () => context.destroy());
