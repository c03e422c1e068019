import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { Context, pipeline, Signal, type Run } from 'rxlegs';
import { durability, durable, DurableRuns, memoryEngine, type UnfinishedRun } from 'rxlegs/durable';

type Order = { id: string; total: number };
declare const order: Order;

class Charge {
  execute({ total }: Order) {
    return Promise.resolve(total);
  }
}
class Print {
  execute(total: number) {
    return `${total}`;
  }
}
class Sweep {
  execute() {}
}

class Checkout extends durable('checkout', pipeline(Charge, Print), { id: (order) => order.id }) {}
class Nightly extends durable('nightly', Sweep) {}
class Logged extends Checkout {
  override execute(order: Order, run: Run) {
    return super.execute(order, run);
  }
}

const context = new Context().install(durability(memoryEngine(), { workflows: [Checkout, Nightly, Logged] }));
const runs = context.injector.get(DurableRuns);

expectTypeOf(context.call(Checkout, order)).toEqualTypeOf<Promise<string>>();
expectTypeOf(runs.start(Checkout, order)).toEqualTypeOf<Promise<string>>();
expectTypeOf(runs.start(Nightly)).toEqualTypeOf<Promise<string>>();
expectTypeOf(runs.result(Checkout, 'a')).toEqualTypeOf<Promise<string>>();
expectTypeOf(runs.result('checkout', 'a')).toEqualTypeOf<Promise<unknown>>();
expectTypeOf(runs.unfinished$(Checkout)).toEqualTypeOf<Observable<readonly UnfinishedRun<Order>[]>>();
expectTypeOf((await runs.list({ workflow: Checkout }))[0]!.payload).toEqualTypeOf<Order>();
context.commands.map(class extends Signal<Order, string> {}).toCommand(Checkout);

// @ts-expect-error The workflow does not take this signal's payload.
context.commands.map(class extends Signal<number> {}).toCommand(Checkout);
// @ts-expect-error The payload lacks a field.
void runs.start(Checkout, { id: 'a' });
// @ts-expect-error It needs a payload.
void runs.start(Checkout);
// @ts-expect-error A key is a string.
durable('checkout', Charge, { key: (order) => order.total });
// @ts-expect-error Only durable() makes a workflow.
durability(memoryEngine(), { workflows: [pipeline(Charge, Print)] });
