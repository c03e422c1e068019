// The workflows of bench/durable.js. It runs in a page too.
import { durability, durable, DurableRuns } from '../../dist/durable/index.js';
import { Context, labelAll, macro, pipeline } from '../../dist/index.js';

const counting = () =>
  class {
    async execute(order) {
      return { ...order, steps: order.steps + 1 };
    }
    undo() {}
  };
const [Reserve, Charge, Ship] = [counting(), counting(), counting()];

let onEnd;
class End {
  execute() {
    return onEnd?.();
  }
}
labelAll({ Reserve, Charge, Ship, End });

const newOrder = () => ({ productId: 'kettle', quantity: 1, steps: 0 });
const Checkout = durable('checkout', pipeline(Reserve, Charge, Ship));
const Loop = durable(
  'loop',
  macro(async (count, run) => {
    let order = newOrder();
    while (order.steps < count) order = await run(Reserve, order);
    await run(End);
    return order;
  }),
);

export async function open(engine, options) {
  onEnd = undefined;
  const context = new Context().install(durability(engine, { workflows: [Checkout, Loop], ...options }));
  await context.initialize();
  const runs = context.injector.get(DurableRuns);
  const check = ({ steps }, count) => {
    if (steps !== count) throw new Error(`A run made ${steps} steps, and not ${count}.`);
  };
  /** Resolves when a loop comes to its last step, which then never ends. */
  const holdAtEnd = () => new Promise((resolve) => (onEnd = () => new Promise(() => resolve())));

  return {
    context,
    holdAtEnd,
    checkout: async () => check(await context.call(Checkout, newOrder()), 3),
    loop: async (count) => check(await context.call(Loop, count), count),
    stopAtEnd: (count) => Promise.all([holdAtEnd(), runs.start(Loop, count)]),
    start: (count) => Promise.all(Array.from({ length: count }, () => runs.start(Checkout, newOrder()))),
    /** Resolves when every stored run has succeeded. */
    async drained() {
      const has = async (status) => (await runs.list({ status, limit: 1 })).length > 0;
      while ((await has('waiting')) || (await has('running')))
        await new Promise((resolve) => setTimeout(resolve, 2));
      if ((await has('failed')) || (await has('parked'))) throw new Error('A run did not succeed.');
    },
  };
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** How often a second `work` is done, when so many callers each repeat it for `ms`. */
export async function rate(callers, ms, work) {
  const end = performance.now() + ms;
  let count = 0;
  async function repeat() {
    for (; performance.now() < end; count++) await work();
  }
  const taken = await timed(() => Promise.all(Array.from({ length: callers }, repeat)));
  return (count / taken) * 1000;
}
