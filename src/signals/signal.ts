import { Observable } from 'rxjs';
import { misuse, ONE_PER_TREE } from '../injector/index.js';
import { Caller, callOnce } from './caller.js';
import { Channel } from './channel.js';
import { assertRunOptions, type CallOptions, type RunOptions } from './run-options.js';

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
    this.busy$ = this.#channel.pending.busy$;
  }

  /** The payloads of the dispatches that have an active or queued run, oldest first. It starts with the current list. */
  get pending$(): Observable<readonly P[]> {
    return this.#channel.pending.payloads$ as Observable<P[]>;
  }

  /**
   * A subclass may have a field of this name.
   * @internal
   */
  set pending$(value: Observable<readonly P[]>) {
    Object.defineProperty(this, 'pending$', { value, writable: true, enumerable: true, configurable: true });
  }

  /** Starts the mapped commands, then tells the subscribers. It never throws: failures go to `errors$`. */
  dispatch(payload: P): void {
    this.#channel.send(payload, undefined);
  }

  /**
   * Dispatches once for each subscription, and emits what the commands emit. Unsubscribing cancels them.
   * `await` alone starts nothing: use {@link call} for a promise.
   */
  request(payload: P, options?: RunOptions): Observable<R> {
    assertRunOptions(options, 'request()');
    return new Observable((subscriber) => this.#channel.send(payload, new Caller(subscriber, this, options)));
  }

  /**
   * `request` as a promise. It dispatches at once, and resolves to the last value, or `undefined` if there was none.
   *
   * @example
   * const receipt = await placeOrder.call(order, { abortSignal });
   */
  call(payload: P, options?: CallOptions): Promise<R> {
    return callOnce(this, options, (caller) => this.#channel.send(payload, caller)) as Promise<R>;
  }

  /** Cancels this signal's active and queued runs, or those whose payload `where` accepts. */
  cancel(where: (payload: P) => boolean = () => true): void {
    if (typeof where !== 'function') throw misuse('cancel()', 'a function of the payload, or nothing', where);
    this.#channel.pending.cancel(where as (payload: unknown) => boolean);
  }
}

/** Every signal fits this type, since methods are bivariant. */
export type AnySignal = Signal<unknown>;

/** A subclass of {@link Signal}. */
export type SignalClass<S = AnySignal> = abstract new (...args: never[]) => S;

export function isSignalClass(value: unknown): value is SignalClass {
  return typeof value === 'function' && (value === Signal || value.prototype instanceof Signal);
}
