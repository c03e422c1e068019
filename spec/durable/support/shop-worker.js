// A workflow whose steps call the spec's server, for a process or a page that is about to be killed.
// The fixtures hold runs of it, so its steps never change.
import { Context, labelAll, pipeline, step } from 'rxlegs';
import { durability, durable, DurableRuns } from 'rxlegs/durable';

export async function startWorker(engine, url, options) {
  async function post(action, order, key) {
    const response = await fetch(`${url}/act`, {
      method: 'POST',
      body: JSON.stringify({ action, order, key }),
    });
    if (!response.ok) throw new Error(await response.text());
    return response.text();
  }

  const effect = (name) =>
    class {
      async execute({ order }, { idempotencyKey }) {
        return { order, receipt: await post(name, order, idempotencyKey) };
      }
      undo({ order }, { receipt }) {
        return post(`undo ${name}`, order, `undo ${receipt}`);
      }
    };
  const steps = Object.fromEntries(
    ['Reserve', 'Charge', 'Ship', 'Confirm'].map((name) => [name, effect(name)]),
  );
  labelAll(steps);
  const { Reserve, Charge, Ship, Confirm } = steps;
  const guarded = step(Charge).withGuards(({ order }) => order !== '');
  const Checkout = durable('checkout', pipeline(Reserve, guarded, Ship, Confirm), {
    id: ({ order }) => order,
    key: ({ order }) => order[0],
  });

  const context = new Context().install(durability(engine, { workflows: [Checkout], ...options }));
  const errors = [];
  context.errors$.subscribe(({ error }) => errors.push(error.message));
  await context.initialize();
  const runs = context.injector.get(DurableRuns);
  return {
    context,
    runs,
    errors,
    start: (order, extra) => runs.start(Checkout, { order, ...extra }),
    outcome: (order) =>
      runs.result(Checkout, order).then(
        ({ receipt }) => receipt,
        (error) => `${error.name}: ${error.message}`,
      ),
  };
}
