import { Subscription, type Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import { PlanBuilder, type Plan, type Runtime, type TraceNode } from '../run/index.js';
import {
  channelOf,
  Signal,
  stopAll,
  type Caller,
  type Channel,
  type Listener,
  type TracedDispatch,
} from '../signals/index.js';
import { AcceptedRun, acceptedRuns } from './accepted-run.js';
import type { CommandMapping, Trigger } from './command-mapping.js';
import { toConcurrency, type Concurrency, type ConcurrencyOptions } from './concurrency.js';
import { Debouncer } from './debouncer.js';
import { Lanes } from './lane.js';
import type { MappingTable } from './mapping-table.js';
import { SharedRuns, type SharedRun } from './shared-run.js';
import { toObservableTrigger } from './trigger.js';

/** One trigger and one command. It turns each dispatch into a run and sends that to its lane. */
export class Mapping extends PlanBuilder implements CommandMapping, Listener {
  readonly channel: Channel | undefined;
  readonly cancellers: Observable<unknown>[] = [];
  concurrency: Concurrency | undefined;
  isBackground = false;
  isOnce = false;
  /** It was a `once` mapping, and has started its run. */
  isSpent = false;
  finishesOnDestroy = false;
  readonly #table: MappingTable;
  readonly #ownLanes: Lanes;
  readonly #debouncer: Debouncer;
  readonly #cancellations = new Subscription();
  #sharedRuns: SharedRuns | undefined;
  #runs = 0;
  #isRemoved = false;

  /** It takes over the lanes of the mapping that it `replaces`, so that the runs of both take turns. */
  constructor(
    readonly runtime: Runtime,
    readonly trigger: Observable<unknown>,
    plan: Plan,
    table: MappingTable,
    replaces: Mapping | undefined,
  ) {
    super(plan);
    this.channel = trigger instanceof Signal ? channelOf(trigger) : undefined;
    this.#table = table;
    this.#ownLanes = replaces ? replaces.#ownLanes : new Lanes();
    this.#debouncer = replaces ? replaces.#debouncer : new Debouncer();
  }

  withConcurrency(strategy: Concurrency['strategy'], options: ConcurrencyOptions<unknown> = {}): this {
    this.concurrency = toConcurrency(strategy, options);
    return this;
  }

  cancelOn(...triggers: Trigger[]): this {
    for (const canceller of triggers.map((each) => toObservableTrigger(each, this.runtime, 'cancelOn()'))) {
      this.cancellers.push(canceller);
      this.#cancellations.add(this.#table.cancellers.add(canceller, this));
    }
    return this;
  }

  inBackground(): this {
    this.isBackground = true;
    return this;
  }

  finishOnDestroy(): this {
    this.finishesOnDestroy = true;
    return this;
  }

  once(isOnce: unknown = true): this {
    this.isOnce = Boolean(isOnce);
    return this;
  }

  receive(payload: unknown, caller: Caller | undefined, cause: TracedDispatch | undefined): void {
    const { runtime, concurrency } = this;
    // Only a tracer makes causes, so one of this tracer's is its node.
    let node = cause?.by === runtime.tracer ? (cause as TraceNode) : undefined;
    if (runtime.tracer.recorder && !this.#isRemoved) node ??= runtime.dispatched(this.trigger, payload, []);
    if (this.#isRemoved || caller?.admitRun() === false) return;
    this.#runs++;
    const accepted = new AcceptedRun(runtime, this.plan, payload, caller, this, node);
    if (concurrency) this.#sendToLane(accepted, concurrency);
    else accepted.start();
  }

  triggerFailed(error: unknown, trigger = this.trigger): void {
    this.runtime.report(error, `${nameOf(trigger)} → ${nameOf(this.plan.command)}`, undefined);
  }

  /** A `once` mapping is spent by the first run that starts. */
  starting(accepted: AcceptedRun): void {
    if (this.isOnce) this.#spend(accepted);
  }

  /** Under `'join'`, the run that this one leads or has joined. */
  share(accepted: AcceptedRun): SharedRun | undefined {
    return this.#sharedRuns?.share(accepted);
  }

  endDebounce(): void {
    this.#debouncer.flush();
  }

  ended(): void {
    this.#runs--;
    this.#tidy();
  }

  /** Takes no more dispatches. `cancelOn` holds until the last accepted run has ended. */
  retire(): void {
    this.#isRemoved = true;
    this.#tidy();
  }

  #sendToLane(accepted: AcceptedRun, concurrency: Concurrency): void {
    const { run } = accepted;
    const { strategy, lane, debounce } = concurrency;
    let key: unknown;
    try {
      key = concurrency.key?.(run.payload);
    } catch (error) {
      run.fail(error);
    }
    if (run.stopReason) return;
    if (strategy === 'join') (this.#sharedRuns ??= new SharedRuns()).noteKey(accepted, key);
    const lanes = lane === undefined ? this.#ownLanes : this.#table.lanesNamed(lane);
    const admit = () => lanes.admit(accepted, key, concurrency);
    if (debounce === undefined) admit();
    else this.#debouncer.add(accepted, key, debounce, admit);
    if (this.finishesOnDestroy && this.runtime.isBeingDestroyed) this.endDebounce();
  }

  #spend(first: AcceptedRun): void {
    this.isSpent = true;
    this.#table.remove(this);
    if (this.#runs === 1) return;
    const others = acceptedRuns(this.runtime).filter((each) => each.mapping === this && each !== first);
    stopAll(
      others.map(({ run }) => run).filter(({ phase }) => phase !== 'running'),
      'unmapped',
    );
  }

  #tidy(): void {
    if (this.#isRemoved && this.#runs === 0) this.#cancellations.unsubscribe();
  }
}
