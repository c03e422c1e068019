import { Subscription, type Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import { channelOf, Signal, type Call, type Cause, type Channel, type Listener } from '../signals/index.js';
import type { Cancellers } from './cancellers.js';
import type { CommandMapping, Trigger } from './command-mapping.js';
import { toConcurrency, type Concurrency, type ConcurrencyOptions, type Strategy } from './concurrency.js';
import { stopAll, type Runtime } from '../run/index.js';
import { Lanes } from './lane.js';
import { withGuards, withHooks, withMethod, withOperators, type Plan } from '../run/index.js';
import { Ticket, type Issuer } from './ticket.js';
import type { Track } from '../run/index.js';
import { toObservableTrigger } from './trigger.js';

/** The command map, as a mapping sees it. */
export interface Registrar {
  readonly cancellers: Cancellers;
  lanesNamed(name: string): Lanes;
  remove(mapping: Mapping): void;
}

/** One trigger and one command. It turns each dispatch into a run and sends that to its lane. */
export class Mapping implements CommandMapping, Listener, Issuer {
  readonly channel: Channel | undefined;
  readonly cancellers: Observable<unknown>[] = [];
  concurrency: Concurrency | undefined;
  isBackground = false;
  isOnce = false;
  isSpent = false;
  readonly #registrar: Registrar;
  readonly #ownLanes: Lanes;
  readonly #cancellations = new Subscription();
  #runs = 0;
  #removed = false;

  /** It takes over the lanes of the mapping that it `replaces`, so that the runs of both take turns. */
  constructor(
    readonly runtime: Runtime,
    readonly trigger: Observable<unknown>,
    public plan: Plan,
    registrar: Registrar,
    replaces: Mapping | undefined,
  ) {
    this.channel = trigger instanceof Signal ? channelOf(trigger) : undefined;
    this.#registrar = registrar;
    this.#ownLanes = replaces ? replaces.#ownLanes : new Lanes();
  }

  withGuards(...guards: readonly unknown[]): this {
    this.plan = withGuards(this.plan, guards);
    return this;
  }

  withHooks(...hooks: readonly unknown[]): this {
    this.plan = withHooks(this.plan, hooks);
    return this;
  }

  withOperators(...operators: unknown[]): this {
    this.plan = withOperators(this.plan, operators);
    return this;
  }

  withExecuteMethod(method: unknown): this {
    this.plan = withMethod(this.plan, method);
    return this;
  }

  withConcurrency(strategy: Strategy, options: ConcurrencyOptions<unknown> = {}): this {
    this.concurrency = toConcurrency(strategy, options);
    return this;
  }

  cancelOn(...triggers: Trigger[]): this {
    for (const canceller of triggers.map((each) => toObservableTrigger(each, this.runtime, 'cancelOn()'))) {
      this.cancellers.push(canceller);
      this.#cancellations.add(this.#registrar.cancellers.add(canceller, this));
    }
    return this;
  }

  inBackground(): this {
    this.isBackground = true;
    return this;
  }

  once(): this {
    this.isOnce = true;
    return this;
  }

  receive(payload: unknown, call: Call | undefined, cause: Cause | undefined): void {
    const { runtime, concurrency } = this;
    // Only a tracer makes causes, so one of this tracer's is its track.
    let track = cause?.by === runtime.tracer ? (cause as Track) : undefined;
    if (runtime.tracer.recorder && !this.#removed) track ??= runtime.dispatched(this.trigger, payload, []);
    if (this.#removed || call?.abandoned) return;
    this.#runs++;
    const ticket = new Ticket({ runtime, plan: this.plan, payload, call, mapping: this, cause: track });
    if (!concurrency) return ticket.start();

    let key: unknown;
    try {
      key = concurrency.key?.(payload);
    } catch (error) {
      ticket.run.fail(error);
    }
    if (ticket.stopping) return;
    const lanes =
      concurrency.lane === undefined ? this.#ownLanes : this.#registrar.lanesNamed(concurrency.lane);
    lanes.admit(ticket, key, concurrency);
  }

  triggerFailed(error: unknown, trigger = this.trigger): void {
    this.runtime.report(error, `${nameOf(trigger)} → ${nameOf(this.plan.command)}`, undefined);
  }

  starting(): void {
    if (!this.isOnce) return;
    this.isSpent = true;
    this.#registrar.remove(this);
    if (this.#runs === 1) return;
    const waiting = this.runtime.runs.toArray().filter((run) => run.mapping === this && run.waiting);
    stopAll(waiting, 'unmapped');
  }

  ended(): void {
    this.#runs--;
    this.#tidy();
  }

  /** Takes no more dispatches. `cancelOn` holds until the last accepted run has ended. */
  retire(): void {
    this.#removed = true;
    this.#tidy();
  }

  #tidy(): void {
    if (this.#removed && this.#runs === 0) this.#cancellations.unsubscribe();
  }
}
