import { isObservable, type Observable } from 'rxjs';
import { misuse } from '../injector/index.js';
import { isSignalClass, type Channel } from '../signals/index.js';
import type { Runtime } from '../run/index.js';
import type { Mapping } from './mapping.js';

export function toObservableTrigger(trigger: unknown, runtime: Runtime, caller: string): Observable<unknown> {
  if (isSignalClass(trigger)) return runtime.injector.get(trigger);
  if (isObservable(trigger)) return trigger;
  throw misuse(caller, 'a Signal class, a signal or an Observable', trigger);
}

/** Carries what a trigger emits to a mapping, and keeps its place in the order when that is replaced. */
export interface Connection {
  readonly mapping: Mapping;
  open(): void;
  replace(mapping: Mapping): void;
  close(): void;
}

export class SignalConnection implements Connection {
  constructor(
    readonly channel: Channel,
    public mapping: Mapping,
  ) {}

  open(): void {
    this.channel.listeners = [...this.channel.listeners, this.mapping];
  }

  replace(mapping: Mapping): void {
    this.channel.listeners = this.channel.listeners.map((each) => (each === this.mapping ? mapping : each));
    this.mapping = mapping;
  }

  close(): void {
    this.channel.listeners = this.channel.listeners.filter((each) => each !== this.mapping);
  }
}

export class ObservableConnection implements Connection {
  #subscription: { unsubscribe(): void } | undefined;
  /** What the trigger emitted on subscription, before `withGuards` and the rest could be called. */
  #early: unknown[] = [];

  constructor(
    readonly trigger: Observable<unknown>,
    public mapping: Mapping,
  ) {}

  open(): void {
    let subscribing = true;
    this.#subscription = this.trigger.subscribe({
      next: (payload) => {
        if (subscribing) return void this.#early.push(payload);
        this.#deliverEarly();
        this.mapping.receive(payload, undefined, undefined);
      },
      error: (error: unknown) => this.mapping.triggerFailed(error),
    });
    subscribing = false;
    if (this.#early.length === 0) return;
    const release = this.mapping.runtime.keepAlive();
    queueMicrotask(() => {
      this.#deliverEarly();
      release();
    });
  }

  replace(mapping: Mapping): void {
    this.mapping = mapping;
  }

  close(): void {
    this.#subscription?.unsubscribe();
  }

  #deliverEarly(): void {
    if (this.#early.length === 0) return;
    for (const payload of this.#early.splice(0)) this.mapping.receive(payload, undefined, undefined);
  }
}
