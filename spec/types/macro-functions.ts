import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import {
  Context,
  macro,
  pipeline,
  sequence,
  Signal,
  step,
  transaction,
  undoable,
  type Macro,
  type RunScope,
} from 'rxlegs';

type Order = { id: string };
declare class Reserve {
  execute(order: Order, run: RunScope): Promise<number>;
  undo(order: Order, hold: number): void;
  undoPartial(order: Order, run: RunScope): Promise<void>;
}
declare class Charge {
  execute(hold: number): Observable<string>;
}
declare class Tick {
  execute(): void;
}
declare class Rows {
  execute(order: Order): AsyncIterable<number>;
}
declare class WrongPayload {
  execute(order: Order): number;
  undoPartial(hold: number): void;
}
declare class WantsResult {
  execute(order: Order): number;
  undoPartial(order: Order, result: number): void;
}

const checkout = macro(async (order: Order, run) => {
  const hold = await run(Reserve, order);
  expectTypeOf(hold).toBeNumber();
  const guarded = step(Charge).withGuards(async (hold) => hold > 0);
  expectTypeOf(await run(guarded, hold)).toEqualTypeOf<string | undefined>();
  expectTypeOf(await run(sequence(Reserve, Tick), order)).toEqualTypeOf<[number, void]>();
  await run(Tick);
  // @ts-expect-error The payload is wrong.
  await run(Charge, order);
  // @ts-expect-error The payload is missing.
  await run(Reserve);
  // @ts-expect-error A step is a class, not a function.
  await run(() => 1);
  // @ts-expect-error Its undoPartial does not fit.
  await run(WrongPayload, order);
  return run(Charge, hold);
});
expectTypeOf(checkout).toEqualTypeOf<Macro<Order, string>>();
expectTypeOf(macro((order: Order) => order.id)).toEqualTypeOf<Macro<Order, string>>();

class Checkout extends transaction(checkout) {}
const { commands } = new Context();
commands.map(new Signal<Order, string>()).toCommand(Checkout);
commands.map(new Signal()).toCommand(macro((_, run) => run(Tick)));
// @ts-expect-error The function takes another payload.
commands.map(new Signal<number, string>()).toCommand(Checkout);
// @ts-expect-error The function gives another result.
commands.map(new Signal<Order, number>()).toCommand(Checkout);

// undoPartial
undoable(Reserve);
// @ts-expect-error It takes another payload than execute.
transaction(WrongPayload);
// @ts-expect-error There is no result for it.
sequence(WantsResult);

// Backpressure
expectTypeOf(pipeline(step(Rows).withBackpressure(16), Charge)).toEqualTypeOf<Macro<Order, string>>();
// @ts-expect-error It needs a count.
step(Rows).withBackpressure();
