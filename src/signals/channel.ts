import type { Subscriber, TeardownLogic } from 'rxjs';
import { nameOf } from '../injector/index.js';
import { LinkedList, type Around } from '../operators/index.js';
import type { Caller } from './caller.js';
import { LimitError } from './errors.js';
import { PendingRuns } from './pending-runs.js';

const MAX_DELIVERIES_IN_A_ROW = 1_000_000;

/** A traced dispatch. `by` tells whose it is, since a signal can be mapped in two trees of contexts. */
export interface TracedDispatch {
  readonly by: { current: TracedDispatch | undefined };
}

/** The context that answers for a signal. */
export interface SignalOwner {
  readonly tracer: { readonly recorder: object | undefined };
  readonly aroundDispatch: Around | undefined;
  /** Gives a function that runs later work as if it were done now. */
  captureCaller(): Around;
  dispatched(trigger: object, payload: unknown, listeners: readonly Listener[]): TracedDispatch | undefined;
  report(error: unknown, source: string, payload: unknown): void;
}

/** A `Mapping` of commands/mapping.ts, as its signal sees it. */
export interface Listener {
  readonly runtime: SignalOwner;
  receive(payload: unknown, caller: Caller | undefined, cause: TracedDispatch | undefined): void;
}

/** A dispatch that came while another was being delivered. */
interface WaitingDelivery {
  readonly payload: unknown;
  readonly caller: Caller | undefined;
  readonly asCaller: Around;
  cause: TracedDispatch | undefined;
}

/** The inside of a signal: delivers each dispatch to its mappings and then its subscribers, one at a time. */
export class Channel {
  owner: SignalOwner | undefined;
  /** Replaced and never changed, so that a delivery keeps the list it began with. */
  listeners: readonly Listener[] = [];
  readonly pending = new PendingRuns();
  readonly #signal: object;
  readonly #subscribers = new LinkedList<Subscriber<unknown>>();
  readonly #waiting = new LinkedList<WaitingDelivery>();
  #audience: readonly Subscriber<unknown>[] | undefined;
  #deliveries = 0;
  #delivering = false;
  #completed = false;

  constructor(signal: object) {
    this.#signal = signal;
  }

  /** The number of the dispatch that is being delivered. */
  get dispatchNumber(): number {
    return this.#deliveries;
  }

  subscribe(subscriber: Subscriber<unknown>): TeardownLogic {
    if (this.#completed) return subscriber.complete();
    const link = this.#subscribers.push(subscriber);
    this.#audience = undefined;
    return () => {
      this.#subscribers.remove(link);
      this.#audience = undefined;
    };
  }

  send(payload: unknown, caller: Caller | undefined): void {
    const aroundDispatch = this.#ownerOrFirstListener?.aroundDispatch;
    if (aroundDispatch) aroundDispatch(this.#send.bind(this, payload, caller));
    else this.#send(payload, caller);
  }

  #send(payload: unknown, caller: Caller | undefined): void {
    if (this.#delivering) return this.#postpone(payload, caller);
    this.#delivering = true;
    try {
      this.#deliver(payload, caller, this.#trace(payload));
      if (this.#waiting.size > 0) this.#deliverWaiting();
    } finally {
      this.#delivering = false;
    }
  }

  complete(): void {
    this.#completed = true;
    for (const subscriber of this.#subscribers.toArray()) subscriber.complete();
    this.pending.complete();
  }

  get #ownerOrFirstListener(): SignalOwner | undefined {
    return this.owner ?? this.listeners[0]?.runtime;
  }

  #trace(payload: unknown): TracedDispatch | undefined {
    const owner = this.#ownerOrFirstListener;
    // Asked here, so that V8 spends none of its inlining on a call that is never made.
    return owner?.tracer.recorder ? owner.dispatched(this.#signal, payload, this.listeners) : undefined;
  }

  #deliver(payload: unknown, caller: Caller | undefined, cause: TracedDispatch | undefined): void {
    // Taken first, so that a command's `takeUntil(signal)` does not hear the dispatch that started it.
    const audience = (this.#audience ??= this.#subscribers.toArray());
    const outer = cause?.by.current;
    if (cause) cause.by.current = cause;
    this.#deliveries++;
    for (const listener of this.listeners) listener.receive(payload, caller, cause);
    for (const subscriber of audience) subscriber.next(payload);
    if (cause) cause.by.current = outer;
    caller?.finish();
  }

  #postpone(payload: unknown, caller: Caller | undefined): void {
    const asCaller = this.#ownerOrFirstListener?.captureCaller() ?? ((work) => work());
    const delivery: WaitingDelivery = { payload, caller, asCaller, cause: undefined };
    // It takes its place before it is traced, so that a dispatch from a trace's subscriber comes after it.
    this.#waiting.push(delivery);
    delivery.cause = this.#trace(payload);
  }

  #deliverWaiting(): void {
    for (let count = 1, next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      if (count++ > MAX_DELIVERIES_IN_A_ROW) return this.#stopCycle(next);
      const { payload, caller, cause, asCaller } = next;
      asCaller(() => this.#deliver(payload, caller, cause));
    }
  }

  #stopCycle(first: WaitingDelivery): void {
    const name = nameOf(this.#signal);
    const error = new LimitError(
      `${name} was dispatched from its own delivery more than 1,000,000 times in a row. Break the cycle.`,
    );
    // Reported while still delivering, so that a handler which dispatches again cannot restart the cycle.
    if (this.#ownerOrFirstListener) this.#ownerOrFirstListener.report(error, name, first.payload);
    else console.error('%s failed:', name, error);
    const undelivered = [first, ...this.#waiting.toArray()];
    for (const { caller, asCaller } of undelivered) asCaller(() => caller?.finish('dropped'));
    while (this.#waiting.shift());
  }
}
