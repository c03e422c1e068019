import { Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import type { Link } from '../operators/index.js';
import {
  askGuards,
  CommandRun,
  Inherited,
  PayloadLocals,
  perform,
  performApproved,
  withPayloads,
  type ActiveUndo,
  type CommandInterceptor,
  type Plan,
  type RunFailure,
  type RunLocals,
  type RunObserver,
  type Runtime,
  type TraceNode,
} from '../run/index.js';
import { Caller, type Outcome, type PendingRun, type RunOptions } from '../signals/index.js';
import type { Progress, Ready } from '../task/index.js';
import type { LaneEntry } from './lane.js';
import type { Mapping } from './mapping.js';
import type { SharedRun } from './shared-run.js';

/** What to run with no signal. */
export interface Execution {
  readonly runtime: Runtime;
  readonly plan: Plan;
  readonly payload: unknown;
  /** In place of those that the payload and the caller would give. */
  readonly locals?: RunLocals;
}

/** Runs a command with no signal, once for each subscription. */
export function executeAlone(execution: Execution, options?: RunOptions): Observable<unknown> {
  return new Observable((subscriber) =>
    executeFor(new Caller(subscriber, execution.plan.command, options), execution),
  );
}

export function executeFor(caller: Caller, { runtime, plan, payload, locals }: Execution): void {
  if (runtime.closed) runtime.assertOpen(`execute ${nameOf(plan.command)}`);
  const start = () => {
    if (caller.admitRun())
      new AcceptedRun(runtime, plan, payload, caller, undefined, undefined, locals).start();
  };
  if (runtime.aroundDispatch) runtime.aroundDispatch(start);
  else start();
  caller.finish();
}

/** The mapped and executed runs of a context that have not ended, oldest first. */
export function acceptedRuns(runtime: Runtime): AcceptedRun[] {
  // Nothing else adds to that list.
  return runtime.runs.toArray().map(({ observer }) => observer as AcceptedRun);
}

/** A mapped or executed run, from its arrival, through its lane, to the one place where its outcome goes. */
export class AcceptedRun implements RunObserver, PendingRun {
  readonly run: CommandRun;
  readonly dispatchNumber: number;
  /** By the clock of `runtime.undosUnderWay`. */
  readonly arrival: number;
  /** The undo whose code asked for it, if that is known. */
  readonly undo: ActiveUndo | undefined;
  readonly #inRuntime: Link<CommandRun>;
  readonly #work: number;
  #caller: Caller | undefined;
  #inSignal: Link<PendingRun> | undefined;
  #laneEntry: LaneEntry | undefined;
  #shared: SharedRun | undefined;
  #isApproved = false;

  constructor(
    readonly runtime: Runtime,
    plan: Plan,
    payload: unknown,
    caller: Caller | undefined,
    readonly mapping: Mapping | undefined,
    cause: TraceNode | undefined,
    locals = withPayloads(caller?.options?.payloads, new PayloadLocals(payload, undefined)),
  ) {
    const trace = runtime.traceRun(plan.command, payload, cause ?? runtime.tracer.current);
    this.run = new CommandRun(plan, payload, locals, this, undefined, trace, Inherited.fromCaller(runtime));
    this.dispatchNumber = mapping?.channel?.dispatchNumber ?? 0;
    this.arrival = runtime.undosUnderWay.now();
    this.undo = runtime.undosUnderWay.current;
    this.#caller = caller;
    this.#inRuntime = runtime.runs.push(this.run);
    this.#work = mapping?.isBackground ? 0 : 1;
    caller?.add(this);
    runtime.countWork(this.#work);
  }

  get onProgress(): ((progress: Progress) => void) | undefined {
    return this.#shared ? this.#shareProgress.bind(this) : this.#caller?.options?.progress;
  }

  /** One slow caller must not hold up the others that share its run. */
  get ready(): Ready | undefined {
    return this.#shared ? undefined : this.#caller?.options?.ready;
  }

  get trigger(): object | undefined {
    return this.mapping?.trigger;
  }

  get interceptors(): readonly CommandInterceptor[] {
    return this.runtime.interceptors;
  }

  get caller(): Caller | undefined {
    return this.#caller;
  }

  get laneEntry(): LaneEntry | undefined {
    return this.#laneEntry;
  }

  /** Whether it waits for its turn in a lane. */
  get isQueued(): boolean {
    return this.#laneEntry?.hasStarted === false && !this.run.stopReason;
  }

  /** Asks the guards ahead of `start`. */
  approve(onApproved: () => void): void {
    askGuards(this.run, () => {
      this.#isApproved = true;
      onApproved();
    });
  }

  start(): void {
    if (this.mapping?.isSpent) return this.run.stop('unmapped');
    const begin = this.#isApproved ? performApproved : perform;
    const around = this.#work === 0 ? this.runtime.aroundBackground : undefined;
    if (around) around(begin.bind(undefined, this.run));
    else begin(this.run);
  }

  tryToStart(): boolean {
    const { mapping, run } = this;
    if (!mapping) return true;
    // Asked again, since a guard may have set off the run that spent it.
    if (mapping.isSpent) run.stop('unmapped');
    else mapping.starting(this);
    this.markPending();
    return !run.stopReason && (!mapping.concurrency || this.#leadOrJoin(mapping));
  }

  enterLane(entry: LaneEntry): void {
    this.#laneEntry = entry;
  }

  /** From now on the signal's `busy$` and `pending$` show it. */
  markPending(): void {
    const pending = this.mapping?.channel?.pending;
    if (!pending || this.#inSignal || this.run.stopReason) return;
    this.#inSignal = pending.add(this);
    pending.announce();
  }

  markQueued(waitsFor: 'guard' | 'debounce' | 'lane'): void {
    this.run.trace?.mark('queued', waitsFor === 'lane' ? undefined : { waitsFor });
    this.markPending();
    this.runtime.countWork(0);
  }

  waitsForGuard(): void {
    this.markQueued('guard');
  }

  callerLeft(): void {
    const [caller, shared] = [this.#caller, this.#shared];
    // The last to leave stays for the outcome, as an aborted call must until the rollback is over.
    if (shared?.isLeftTo(this)) return shared.leader.run.stop('cancelled');
    if (shared?.leader !== this || !shared.goesOnWithoutLeader()) return this.run.stop('cancelled');
    this.#caller = undefined;
    caller?.finish('cancelled');
  }

  next(value: unknown): void {
    this.#caller?.next(value);
    this.#shared?.next(this, value);
  }

  ended(outcome: Outcome, failure: RunFailure | undefined): void {
    const { runtime, mapping } = this;
    runtime.runs.remove(this.#inRuntime);
    this.#laneEntry?.leave();
    this.#shared?.leave(this);
    mapping?.ended();
    if (this.#inSignal) mapping?.channel?.pending.remove(this.#inSignal);

    this.run.emitHeldValue();
    const caller = this.#caller;
    this.#caller = undefined;
    if (!failure) caller?.finish(outcome);
    else if (this.#shared?.othersTakeFailure(caller)) caller?.finish();
    else if (caller) caller.fail(failure);
    else failure.report();
    this.#shared?.ended(this, outcome, failure);

    this.#laneEntry?.lane.advance();
    // Last, so that the context is not idle between a run and the one that its outcome sets off.
    runtime.countWork(-this.#work);
  }

  /** False if it has joined another run, and so has no command to start. */
  #leadOrJoin(mapping: Mapping): boolean {
    this.#shared = mapping.share(this);
    if (!this.#shared || this.#shared.leader === this) return true;
    this.#shared.welcome(this);
    return false;
  }

  #shareProgress(progress: Progress): void {
    this.#caller?.options?.progress?.(progress);
    this.#shared?.progress(this, progress);
  }
}
