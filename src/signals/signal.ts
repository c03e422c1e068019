import { Observable } from 'rxjs';
import { ONE_PER_TREE } from '../injector/index.js';
import { assertRunOptions, Call, type RunOptions } from './call.js';
import { Channel } from './channel.js';

/** Gives the rest of the library a signal's channel, which a user's subclass can neither see nor shadow. */
export let channelOf: (signal: AnySignal) => Channel;

/**
 * A typed event with a payload `P`, whose commands answer with `R`. The subclass is also the
 * injection token, and needs no mapping.
 *
 * @example
 * class PlaceOrder extends Signal<Order, Receipt> {}
 * context.signal(PlaceOrder).dispatch(order);
 */
export class Signal<P = void, R = unknown> extends Observable<P> {
  /** @internal */
  static readonly [ONE_PER_TREE] = true;
  /** Starts with the current value. It is true while a run of this signal is active or queued. */
  readonly busy$: Observable<boolean>;
  readonly #channel = new Channel(this);

  static {
    channelOf = (signal) => signal.#channel;
  }

  constructor() {
    super((subscriber) => this.#channel.subscribe(subscriber));
    this.busy$ = this.#channel.busy$;
  }

  /** Starts the mapped commands, then tells the subscribers. It never throws: failures go to `errors$`. */
  dispatch(payload: P): void {
    this.#channel.send(payload, undefined);
  }

  /**
   * Dispatches once for each subscription, and emits what the commands emit. Unsubscribing cancels them.
   * Await it with `lastValueFrom`: `await` alone starts nothing.
   */
  request(payload: P, options?: RunOptions): Observable<R> {
    assertRunOptions(options, 'request()');
    return new Observable((subscriber) => this.#channel.send(payload, new Call(subscriber, this, options)));
  }
}

/** Every signal fits this type, since methods are bivariant. */
export type AnySignal = Signal<unknown>;

/** A subclass of {@link Signal}. */
export type SignalClass<S = AnySignal> = abstract new (...args: never[]) => S;

export function isSignalClass(value: unknown): value is SignalClass {
  return typeof value === 'function' && (value === Signal || value.prototype instanceof Signal);
}
