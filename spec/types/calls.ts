import { expectTypeOf } from 'expect-type';
import { of, type Observable } from 'rxjs';
import {
  AbandonedStepError,
  Context,
  ignoreNoResult,
  iterate,
  provide,
  Signal,
  token,
  type AsyncGuard,
  type Command,
  type Guard,
  type Ready,
  type RunScope,
  type Strategy,
} from 'rxlegs';

type Order = { id: string };
type Receipt = { total: number };
class PlaceOrder extends Signal<Order, Receipt> {}
class Refresh extends Signal {}
declare class Place {
  execute(order: Order, run: RunScope): Promise<Receipt>;
}
declare class Tick {
  execute(): Observable<number>;
}
declare class User {
  name: string;
}
declare const order: Order;
declare const abortSignal: AbortSignal;
const context = new Context();
const placeOrder = context.signal(PlaceOrder);
const mapping = context.commands.map(PlaceOrder).toCommand(Place);

// call
expectTypeOf(placeOrder.call(order, { abortSignal, payloads: [] })).toEqualTypeOf<Promise<Receipt>>();
expectTypeOf(context.call(Place, order, { abortSignal })).toEqualTypeOf<Promise<Receipt>>();
expectTypeOf(context.call(Tick)).toEqualTypeOf<Promise<number>>();
void context.signal(Refresh).call();
// @ts-expect-error The payload is wrong.
void placeOrder.call({ id: 1 });
// @ts-expect-error The payload is missing.
void context.call(Place);
// @ts-expect-error It takes the signal, not its controller.
void placeOrder.call(order, { abortSignal: new AbortController() });
// @ts-expect-error A request is cancelled by unsubscribing.
placeOrder.request(order, { abortSignal });

// ignoreNoResult
expectTypeOf(placeOrder.request(order).pipe(ignoreNoResult('denied'))).toEqualTypeOf<Observable<Receipt>>();
// @ts-expect-error There is no such reason.
ignoreNoResult('failed');
// @ts-expect-error It has to be called.
placeOrder.request(order).pipe(ignoreNoResult);

// provide
const TENANT = token<string>('Tenant');
void placeOrder.call(order, { payloads: [provide(User, { name: 'Ann' }), provide(TENANT, 'acme')] });
context.verify({ payloads: [User, TENANT] });
// @ts-expect-error The value is no User.
provide(User, order);
// @ts-expect-error The value does not fit the token.
provide(TENANT, 1);
// @ts-expect-error The value may be missing.
provide(User, undefined as User | undefined);

// RunScope
export class Charge implements Command<Order, string> {
  execute(_order: Order, run: RunScope) {
    expectTypeOf(run.ready).toEqualTypeOf<Ready>();
    // @ts-expect-error The key is the run's to make.
    run.idempotencyKey = 'mine';
    return run.idempotencyKey;
  }
  undoPartial(_order: Order, _run: RunScope) {}
}
expectTypeOf(new AbandonedStepError('Charge', 1).result).toBeUnknown();

// Asynchronous guards
declare class MayOrder {
  approve(order: Order): Promise<boolean>;
}
mapping.withGuards(MayOrder, async ({ id }) => id !== '', [() => of(true), { approve: async () => true }]);
expectTypeOf<Guard<Order>>().toExtend<AsyncGuard<Order>>();
expectTypeOf<() => Promise<boolean>>().not.toExtend<Guard<Order>>();
// @ts-expect-error The answer is no boolean.
mapping.withGuards(async () => 'yes');
// @ts-expect-error It gives no answer.
mapping.withGuards(async () => {});
// @ts-expect-error It takes another payload.
mapping.withGuards(async (user: User) => user.name !== '');

// Pending work
expectTypeOf(placeOrder.pending$).toEqualTypeOf<Observable<readonly Order[]>>();
placeOrder.cancel();
placeOrder.cancel(({ id }) => id === 'a');
// @ts-expect-error It takes a function of the payload.
placeOrder.cancel(order);
mapping
  .withConcurrency('join', { key: ({ id }) => id, debounce: 300 })
  .finishOnDestroy()
  .once(false);
// @ts-expect-error 'join' needs a key.
mapping.withConcurrency('join');
// @ts-expect-error 'join' needs a key.
mapping.withConcurrency('join', { lane: 'orders' });
// @ts-expect-error A debounce is a number of milliseconds.
mapping.withConcurrency('concat', { debounce: '1s' });
expectTypeOf<Strategy>().toEqualTypeOf<'merge' | 'concat' | 'switch' | 'exhaust' | 'latest'>();
expectTypeOf(context.onDispose(async () => {})).toEqualTypeOf<Context>();
// @ts-expect-error It takes the function, not its promise.
context.onDispose(Promise.resolve());

// ready
expectTypeOf(iterate((ready) => placeOrder.request(order, { ready }))).toEqualTypeOf<
  AsyncIterable<Receipt>
>();
// @ts-expect-error It takes a function.
context.execute(Place, order, { ready: Promise.resolve() });
// @ts-expect-error A promise is no stream.
iterate(() => placeOrder.call(order));
