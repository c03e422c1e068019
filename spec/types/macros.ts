import { expectTypeOf } from 'expect-type';
import { catchError, map, of, retry, timeout, type Observable } from 'rxjs';
import {
  AsyncCommand,
  Context,
  forEach,
  lazy,
  parallel,
  pipeline,
  sequence,
  SequenceMacro,
  Signal,
  step,
  transaction,
  undoable,
  type ICommand,
  type IGuard,
  type IHook,
  type Macro,
} from 'rxlegs';

type Order = { id: string };
type User = { name: string };
declare class Reserve {
  execute(order: Order): Promise<number>;
  undo(): void;
}
declare class Charge {
  execute(amount: number): Observable<string>;
}
declare class Greet {
  execute(user: User): boolean;
}
declare class Tick {
  execute(): void;
}
declare class Service {
  total(order: Order): Promise<bigint>;
}
declare class WrongList {
  static readonly inject: readonly [typeof Context];
  constructor(service: Service);
  execute(): void;
}

expectTypeOf(sequence(Reserve, Greet, Tick)).toEqualTypeOf<Macro<Order & User, [number, boolean, void]>>();
expectTypeOf(
  parallel(
    Reserve,
    step(Reserve).withGuards((order) => order.id !== ''),
  ),
).toEqualTypeOf<Macro<Order, [number, number | undefined]>>();
expectTypeOf(sequence()).toEqualTypeOf<Macro<unknown, []>>();
expectTypeOf(sequence(...[Reserve, Reserve])).toExtend<Macro<Order, number[]>>();
expectTypeOf(
  pipeline(
    Reserve,
    step(Charge).withGuards((amount) => amount > 0),
  ),
).toEqualTypeOf<Macro<Order, string>>();
expectTypeOf(pipeline(Reserve, Tick, Tick)).toEqualTypeOf<Macro<Order, void>>();
expectTypeOf(forEach(Reserve, { limit: 2 })).toEqualTypeOf<Macro<readonly Order[], number[]>>();
expectTypeOf(lazy(() => Promise.resolve(Reserve))).toEqualTypeOf<Macro<Order, number>>();
expectTypeOf(undoable(transaction(pipeline(Reserve, parallel(Charge, Tick))))).toEqualTypeOf<
  Macro<Order, [string, void]>
>();

// Steps
expectTypeOf(pipeline(step(Reserve).withOperators(timeout(10), retry(2), map(String)))).toEqualTypeOf<
  Macro<Order, string>
>();
expectTypeOf(pipeline(step(Reserve).withOperators(catchError(() => of(null))))).toEqualTypeOf<
  Macro<Order, number | null>
>();
expectTypeOf(pipeline(step(Service).withExecuteMethod('total'))).toEqualTypeOf<Macro<unknown, bigint>>();
expectTypeOf(sequence(step(Tick).withGuards((user: User) => user.name !== ''))).toEqualTypeOf<
  Macro<User, [void | undefined]>
>();
const chargeUser = step(Charge)
  .withInput((user: User) => user.name.length)
  .withGuards((amount) => amount > 0)
  .withHooks((amount) => amount.toFixed());
expectTypeOf(pipeline(chargeUser)).toEqualTypeOf<Macro<User, string>>();

// @ts-expect-error The steps are in the wrong order.
pipeline(Charge, Reserve);
// @ts-expect-error The third step does not fit.
pipeline(Reserve, Charge, step(Charge));
// @ts-expect-error A step is a class.
sequence(Reserve, () => 1);
// @ts-expect-error The inject list does not fit the constructor.
sequence(Tick, WrongList);
// @ts-expect-error The input is not what the command takes.
step(Charge).withInput((user: User) => user.name);
// @ts-expect-error The guard's payload is wrong.
step(Charge).withGuards((user: User) => user.name !== '');

// undo
declare class Refunds {
  execute(order: Order): Promise<number>;
  undo(order: { id: string }, amount: number): void;
}
declare class UndoesByPayload {
  execute(): void;
  undo(order: Order): void;
}
declare class WrongResult {
  execute(order: Order): Promise<number>;
  undo(order: Order, amount: Promise<number>): void;
}
declare class WrongPayload {
  execute(order: Order): number;
  undo(user: User): void;
}
transaction(sequence(Refunds, UndoesByPayload));
// @ts-expect-error undo gets the value, not the promise.
transaction(WrongResult);
// @ts-expect-error undo gets the payload of execute.
pipeline(WrongPayload, Charge);

// A macro is checked against its signal like any command.
class PlaceOrder extends Signal<Order, string> {}
class Checkout extends transaction(pipeline(Reserve, Charge)) {}
const { commands } = new Context();
commands.map(PlaceOrder).toCommand(Checkout);
commands.map(PlaceOrder).toCommand(transaction(pipeline(Reserve, Charge)));
// @ts-expect-error The result is a tuple.
commands.map(PlaceOrder).toCommand(sequence(Reserve));
const NeedsUser = pipeline(
  sequence(Reserve, Greet),
  step(Charge).withInput(([n]: [number, boolean]) => n),
);
// @ts-expect-error One step needs a User.
commands.map(PlaceOrder).toCommand(NeedsUser);

// Classes as Macrobot has them
class IsFriday implements IGuard {
  approve() {
    return true;
  }
}
class GoHome implements IHook {
  hook() {}
}
class Work implements ICommand {
  execute(_order: Order) {}
}
class Wait extends AsyncCommand {
  execute() {
    this.dispatchComplete(true);
  }
}
class Routine extends SequenceMacro<Order> {
  prepare(order: Order) {
    this.atomic = order.id === '';
    this.add(Work).withGuards(IsFriday, (each) => each.id !== '');
    this.add(Wait).withHook(GoHome).withPayloads(8);
  }
}
class Untyped extends SequenceMacro {
  prepare() {}
}
class Morning extends Signal<Order> {}
class Count extends Signal<number> {}
commands.map(Morning).toCommand(Routine);
commands.map(Morning).toCommand(Untyped);
commands.map(Morning).toCommand(Wait);
// @ts-expect-error The macro needs an Order.
commands.map(Count).toCommand(Routine);
