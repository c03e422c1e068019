// A workflow for any engine, whose first worker is shut down in the second step and whose next one finishes.
import { Context, labelAll, pipeline } from 'rxlegs';
import { durability, durable } from 'rxlegs/durable';

async function work(engine, shutsDown) {
  const steps = [];
  class Reserve {
    execute(id) {
      steps.push('reserve');
      return `hold ${id}`;
    }
  }
  class Charge {
    execute(hold) {
      steps.push('charge');
      if (!shutsDown) return `paid for ${hold}`;
      void context.destroy();
      return new Promise(() => {});
    }
  }
  labelAll({ Reserve, Charge });
  const Checkout = durable('checkout', pipeline(Reserve, Charge), { id: (id) => id });
  const context = new Context().install(durability(engine, { workflows: [Checkout], stopTimeout: 1 }));
  await context.initialize();
  const result = await context.call(Checkout, 'A').catch((error) => error.name);
  await context.destroy();
  return { result, steps };
}

export const twoWorkers = async (engine) => [await work(engine(), true), await work(engine(), false)];
