import { Observable } from 'rxjs';
import { nameOf, type Locals } from '../injector/index.js';
import type { Link } from '../operators/index.js';
import { Call, LimitError, type Channel, type RunOptions } from '../signals/index.js';
import type { Progress } from '../task/index.js';
import { pathOf } from '../run/index.js';
import type { Accepted, Runtime } from '../run/index.js';
import type { Entrant, Seat } from './lane.js';
import { PayloadLocals, withPayloads } from '../run/index.js';
import { approve, begin } from '../run/index.js';
import type { Plan } from '../run/index.js';
import { RunState } from '../run/index.js';
import type { RunObserver } from '../run/index.js';
import type { Track } from '../run/index.js';

/** A mapping, as its runs see it. */
export interface Issuer {
  readonly trigger: object;
  readonly channel: Channel | undefined;
  readonly isBackground: boolean;
  /** It was a `once` mapping, and has started its run. */
  readonly isSpent: boolean;
  starting(): void;
  ended(): void;
}

/** What to run, and for whom. */
export interface Order {
  readonly runtime: Runtime;
  readonly plan: Plan;
  readonly payload: unknown;
  readonly call?: Call | undefined;
  readonly mapping?: Issuer;
  /** The traced dispatch. */
  readonly cause?: Track | undefined;
  /** In place of those that the payload and the call would give. */
  readonly locals?: Locals;
}

/** Runs a command with no signal, once for each subscription. */
export function executeAlone(order: Order, options?: RunOptions): Observable<unknown> {
  const { runtime, plan } = order;
  return new Observable((subscriber) => {
    if (runtime.closed) runtime.assertOpen(`execute ${nameOf(plan.command)}`);
    const call = new Call(subscriber, plan.command, options);
    const start = () => call.abandoned || new Ticket({ ...order, call }).start();
    if (runtime.aroundDispatch) runtime.aroundDispatch(start);
    else start();
    call.leave();
  });
}

/** Sees a mapped or executed run from its arrival, through its lane, to the one place where its outcome goes. */
export class Ticket implements Entrant, RunObserver<RunState> {
  readonly run: RunState;
  readonly mapping: Issuer | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  readonly mayServeUndo: boolean;
  seat: Seat | undefined;
  readonly #call: Call | undefined;
  readonly #link: Link<Accepted>;
  readonly #work: number;
  #approved = false;
  #busy = false;

  constructor({ runtime, plan, payload, call, mapping, cause, locals }: Order) {
    locals ??= withPayloads(call?.options?.payloads, new PayloadLocals(payload, undefined));
    this.run = new RunState(runtime, plan, payload, locals, this, undefined);
    this.run.track = runtime.tracer.recorder?.open(
      [runtime],
      nameOf(plan.command),
      payload,
      cause ?? runtime.tracer.current,
    );
    this.mapping = mapping;
    this.onProgress = call?.options?.progress;
    this.mayServeUndo = runtime.isHeld;
    this.#call = call;
    this.#link = runtime.runs.push(this);
    this.#work = mapping?.isBackground ? 0 : 1;
    call?.join(this);
    runtime.count(this.#work);
  }

  get trigger(): object | undefined {
    return this.mapping?.trigger;
  }

  get waiting(): boolean {
    return this.seat?.started === false && !this.run.outcome;
  }

  get stopping(): boolean {
    return this.run.outcome !== undefined;
  }

  approve(): boolean {
    return (this.#approved ||= approve(this.run));
  }

  start(): void {
    if (this.mapping?.isSpent) return this.stop('unmapped');
    if (!this.approve()) return;
    // Asked again, since a guard may have set off the run that spent it.
    if (this.mapping?.isSpent) return this.stop('unmapped');
    this.mapping?.starting();
    this.markBusy();
    begin(this.run);
  }

  markBusy(): void {
    if (this.#busy || this.run.outcome) return;
    this.#busy = true;
    this.mapping?.channel?.count(1);
  }

  markQueued(): void {
    this.run.track?.mark('queued');
    this.markBusy();
  }

  overflow(maxQueued: number): void {
    const source = pathOf(this.run).join(' → ');
    this.run.fail(new LimitError(`The lane of ${source} is full: its maxQueued is ${maxQueued}.`));
  }

  stop(outcome: 'cancelled' | 'dropped' | 'unmapped'): void {
    this.run.settle(outcome);
  }

  cancel(): void {
    this.stop('cancelled');
  }

  next(value: unknown): void {
    this.#call?.next(value);
  }

  ended(run: RunState): void {
    const { seat, mapping } = this;
    run.runtime.runs.remove(this.#link);
    seat?.leave();
    mapping?.ended();
    if (this.#busy) mapping?.channel?.count(-1);

    run.flush();
    const fault = run.outcome === 'failed' ? run.fault : undefined;
    if (!fault) this.#call?.leave(run.outcome);
    else if (this.#call) this.#call.fail(fault);
    else fault.report();

    seat?.lane.advance();
    // Last, so that the context is not idle between a run and the one that its outcome sets off.
    run.runtime.count(-this.#work);
  }
}
