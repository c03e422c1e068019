import type { Observable, Subscriber, TeardownLogic } from 'rxjs';
import { nameOf } from '../injector/index.js';
import { Changes, LinkedList } from '../operators/index.js';
import type { Call } from './call.js';
import { LimitError } from './errors.js';

const MAX_DELIVERIES_IN_A_ROW = 1_000_000;

/** A traced dispatch. `by` tells whose it is, since a signal can be mapped in two trees of contexts. */
export interface Cause {
  readonly by: { current: Cause | undefined };
}

/** The context that answers for a signal. */
export interface Witness {
  readonly tracer: { readonly recorder: object | undefined };
  readonly aroundDispatch: ((work: () => void) => void) | undefined;
  dispatched(trigger: object, payload: unknown, listeners: readonly Listener[]): Cause | undefined;
  report(error: unknown, source: string, payload: unknown): void;
}

/** A mapping, as its signal sees it. */
export interface Listener {
  readonly runtime: Witness;
  receive(payload: unknown, call: Call | undefined, cause: Cause | undefined): void;
}

type Delivery = [payload: unknown, call: Call | undefined, cause: Cause | undefined];

/** The inside of a signal: delivers each dispatch to its mappings and then its subscribers, one at a time. */
export class Channel {
  owner: Witness | undefined;
  /** Replaced and never changed, so that a delivery keeps the list it began with. */
  listeners: readonly Listener[] = [];
  readonly busy$: Observable<boolean>;
  readonly #signal: object;
  readonly #subscribers = new LinkedList<Subscriber<unknown>>();
  readonly #waiting = new LinkedList<Delivery>();
  readonly #changes = new Changes();
  #audience: readonly Subscriber<unknown>[] | undefined;
  #runs = 0;
  #delivering = false;
  #completed = false;

  constructor(signal: object) {
    this.#signal = signal;
    this.busy$ = this.#changes.watch(() => this.#runs > 0);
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

  send(payload: unknown, call: Call | undefined): void {
    const aroundDispatch = this.#witness?.aroundDispatch;
    if (aroundDispatch) aroundDispatch(this.#send.bind(this, payload, call));
    else this.#send(payload, call);
  }

  #send(payload: unknown, call: Call | undefined): void {
    // A dispatch takes its place before it is traced, so that one from a trace's subscriber comes after it.
    if (this.#delivering) {
      const delivery: Delivery = [payload, call, undefined];
      this.#waiting.push(delivery);
      delivery[2] = this.#trace(payload);
      return;
    }
    this.#delivering = true;
    try {
      this.#deliver(payload, call, this.#trace(payload));
      if (this.#waiting.size > 0) this.#deliverWaiting();
    } finally {
      this.#delivering = false;
    }
  }

  /** Counts a run that became active or queued (1) or ended (-1). */
  count(change: 1 | -1): void {
    this.#runs += change;
    this.#changes.notify();
  }

  complete(): void {
    this.#completed = true;
    for (const subscriber of this.#subscribers.toArray()) subscriber.complete();
    this.#changes.complete();
  }

  get #witness(): Witness | undefined {
    return this.owner ?? this.listeners[0]?.runtime;
  }

  #trace(payload: unknown): Cause | undefined {
    const witness = this.#witness;
    // Asked here, so that V8 spends none of its inlining on a call that is never made.
    return witness?.tracer.recorder ? witness.dispatched(this.#signal, payload, this.listeners) : undefined;
  }

  #deliver(payload: unknown, call: Call | undefined, cause: Cause | undefined): void {
    // Taken first, so that a command's `takeUntil(signal)` does not hear the dispatch that started it.
    const audience = (this.#audience ??= this.#subscribers.toArray());
    const outer = cause?.by.current;
    if (cause) cause.by.current = cause;
    for (const listener of this.listeners) listener.receive(payload, call, cause);
    for (const subscriber of audience) subscriber.next(payload);
    if (cause) cause.by.current = outer;
    call?.leave();
  }

  #deliverWaiting(): void {
    for (let count = 1, next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      if (count++ > MAX_DELIVERIES_IN_A_ROW) return this.#stopCycle(next);
      this.#deliver(...next);
    }
  }

  #stopCycle(first: Delivery): void {
    const name = nameOf(this.#signal);
    const error = new LimitError(
      `${name} was dispatched from its own delivery more than 1,000,000 times in a row. Break the cycle.`,
    );
    // Reported while still delivering, so that a handler which dispatches again cannot restart the cycle.
    if (this.#witness) this.#witness.report(error, name, first[0]);
    else console.error('%s failed:', name, error);
    const undelivered = [first, ...this.#waiting.toArray()];
    for (const [, call] of undelivered) call?.leave('dropped');
    while (this.#waiting.shift());
  }
}
