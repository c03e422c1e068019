import { expectTypeOf } from 'expect-type';
import { catchError, EMPTY, map, of, retry, Subject, tap, timeout, type Observable } from 'rxjs';
import { Context, Signal, type Command, type Run } from 'rxlegs';

type Order = { id: string; lines: string[] };
type Receipt = { total: number };
class PlaceOrder extends Signal<Order, Receipt> {}
class OrderSeen extends Signal<Order> {}
class SignedOut extends Signal {}

const context = new Context();
const { commands } = context;
declare const order: Order;
declare const receipt: Receipt;

// Signals
expectTypeOf(context.signal(PlaceOrder).request(order)).toEqualTypeOf<Observable<Receipt>>();
context.signal(SignedOut).dispatch();
context.signal(SignedOut).request();
// @ts-expect-error The payload is wrong.
context.signal(PlaceOrder).dispatch({ id: 1 });
// @ts-expect-error The payload is missing.
context.signal(PlaceOrder).dispatch();

// Every way to give a result fits.
class Plain implements Command<Order, Receipt> {
  execute(_order: Order, _run: Run) {
    return receipt;
  }
}
declare class Streamed {
  execute(order: { id: string }): Observable<Receipt>;
}
declare class Promised {
  execute(): Promise<Receipt>;
}
declare class PromisedStream {
  execute(order: void): Promise<Observable<Receipt>>;
}
declare class Iterated {
  execute(order: Order): AsyncGenerator<Receipt>;
}
class Effect {
  execute() {
    return EMPTY;
  }
}
declare class Service {
  submit(order: Order): void;
}
commands.map(PlaceOrder).toCommand(Plain);
commands.map(PlaceOrder).toCommand(Streamed);
commands.map(PlaceOrder).toCommand(Promised);
commands.map(PlaceOrder).toCommand(PromisedStream);
commands.map(PlaceOrder).toCommand(Iterated);
commands.map(PlaceOrder).toCommand(Effect);
commands.map(PlaceOrder).toCommand(Service).withExecuteMethod('submit');
commands.map(OrderSeen).toCommand(Plain);
commands.map(SignedOut).toCommand(Promised);
commands.map(new PlaceOrder()).toCommand(Plain);
commands.map(new Subject<Order>()).toCommand(Plain);

declare class NeedsMore {
  execute(order: Order & { coupon: string }): Receipt;
}
declare class GivesText {
  execute(order: Order): Promise<string>;
}
declare class GivesNothing {
  execute(order: Order): void;
}
declare class WrongList {
  static readonly inject: readonly [typeof Context];
  constructor(service: Service);
  execute(): Receipt;
}
// @ts-expect-error A narrower payload is wrong, although methods are bivariant.
commands.map(PlaceOrder).toCommand(NeedsMore);
// @ts-expect-error The signal has no payload.
commands.map(SignedOut).toCommand(Plain);
// @ts-expect-error The payload of a plain Observable is checked too.
commands.map(of(1)).toCommand(Plain);
// @ts-expect-error The result is wrong.
commands.map(PlaceOrder).toCommand(GivesText);
// @ts-expect-error A command that only has an effect returns EMPTY.
commands.map(PlaceOrder).toCommand(GivesNothing);
// @ts-expect-error The inject list does not fit the constructor.
commands.map(PlaceOrder).toCommand(WrongList);
// @ts-expect-error There is no such method.
commands.map(PlaceOrder).toCommand(Service).withExecuteMethod('sumbit');

// Options need no annotation.
declare class IsSignedIn {
  approve(): boolean;
}
const mapping = commands
  .map(PlaceOrder)
  .toCommand(Plain)
  .withGuards(IsSignedIn, (each) => each.lines.length > 0, [{ approve: (each) => each.id !== '' }])
  .withHooks((each) => expectTypeOf(each).toEqualTypeOf<Order>())
  .withOperators(
    timeout(5000),
    retry(2),
    tap((each) => each.total),
    catchError(() => EMPTY),
  )
  .withConcurrency('concat', { key: (each) => each.id })
  .cancelOn(SignedOut, new Subject<void>())
  .inBackground()
  .once();
commands
  .map(OrderSeen)
  .toCommand(Plain)
  .withOperators(
    retry(2),
    tap((each) => each.total),
    catchError(() => of('fallback')),
  );
mapping.withGuards(async () => true);
// @ts-expect-error The guard's payload is wrong.
mapping.withGuards((count: number) => count > 0);
// @ts-expect-error An operator may not change the signal's result.
mapping.withOperators(map((each) => each.total));
// @ts-expect-error There is no such strategy.
mapping.withConcurrency('swich');

// execute
expectTypeOf(context.execute(Iterated, order)).toEqualTypeOf<Observable<Receipt>>();
expectTypeOf(context.execute(Promised)).toEqualTypeOf<Observable<Receipt>>();
context.execute(Plain, order, { progress: ({ loaded }) => loaded });
// @ts-expect-error The payload is missing.
context.execute(Plain);
// @ts-expect-error The payload is wrong.
context.execute(Plain, 7);
