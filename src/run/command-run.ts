import type { Unsubscribable } from 'rxjs';
import type { Around, Link } from '../operators/index.js';
import { isCancellation, type NoResultReason, type Outcome, type Stoppable } from '../signals/index.js';
import type { Progress, Ready } from '../task/index.js';
import { ActiveSteps } from './active-steps.js';
import { CleanUps, type CleanUp } from './clean-ups.js';
import type { RunScope } from './command.js';
import { Commit } from './commit.js';
import { RunFailure } from './failure.js';
import type { Callable } from './guards.js';
import type { Inherited } from './inherited.js';
import type { RunLocals } from './locals.js';
import type { Plan } from './plan.js';
import { Position } from './position.js';
import type { RunObserver } from './run-observer.js';
import type { StepLog, StepRecord } from './step-log.js';
import { markEnding, type TraceNode } from './tracer.js';

export type Phase = 'waiting' | 'approving' | 'running' | 'stopping' | 'ended';

/** The `heldValue` of a run that holds none back. */
export const NO_VALUE = Symbol('no value');

/** What most runs never need. It is kept apart, since each field of a run costs every dispatch. */
interface RareFields {
  abort?: AbortController;
  position?: Position;
  deniedBy?: Callable;
  cleanUps?: CleanUps;
  commit?: Commit;
  /** The command, if it has a `@preDestroy` that no log has taken over. */
  owned?: object;
  /** What the run had inherited before it was surrounded. Its observer hears of it there. */
  outside?: Inherited;
  isAbandoned?: true;
}

/**
 * One run of a command. It stops once, for one reason, which cancels its steps. It ends when those and its
 * clean-up are over, and only then has an outcome, which its observer hears. perform.ts says what it does.
 */
export class CommandRun implements RunScope, Stoppable {
  readonly #inParent: Link<CommandRun> | undefined;
  #inherited: Inherited;
  #phase: Phase = 'waiting';
  #stopReason: Outcome | undefined;
  #mustTearDown = false;
  #failure: RunFailure | undefined;
  /** Its command on the stack, its teardown, its clean-up: it does not end while any of these goes on. */
  #work = 0;
  #heldValue: unknown = NO_VALUE;
  #subscription: Unsubscribable | undefined;
  #steps: ActiveSteps | undefined;
  #record: StepRecord | undefined;
  #rare: RareFields | undefined;

  constructor(
    readonly plan: Plan,
    readonly payload: unknown,
    readonly locals: RunLocals,
    readonly observer: RunObserver,
    readonly parent: CommandRun | undefined,
    readonly trace: TraceNode | undefined,
    inherited: Inherited,
  ) {
    this.#inherited = inherited;
    this.#inParent = parent?.steps.add(this);
  }

  // AbortController costs 4 µs, so make it on first use.
  get abortSignal(): AbortSignal {
    const abort = ((this.#rare ??= {}).abort ??= new AbortController());
    if (this.#stopReason === 'cancelled') abort.abort();
    return abort.signal;
  }

  get idempotencyKey(): string {
    return this.position.readKey();
  }

  get ready(): Ready {
    return this.observer.ready ?? (() => {});
  }

  get progress(): (progress: Progress) => void {
    return (progress) => {
      try {
        if (!this.#stopReason) this.#outside(() => this.observer.onProgress?.(progress));
      } catch (error) {
        this.report(error);
      }
    };
  }

  get inherited(): Inherited {
    return this.#inherited;
  }

  get phase(): Phase {
    return this.#phase;
  }

  /** Why it stopped. Its outcome is the same, unless a step or its clean-up fails after that. */
  get stopReason(): Outcome | undefined {
    return this.#stopReason;
  }

  get failure(): RunFailure | undefined {
    return this.#failure;
  }

  /** A value that may be the last is held back, so that the run has ended by the time that it is emitted. */
  get heldValue(): unknown {
    return this.#heldValue;
  }

  get steps(): ActiveSteps {
    return (this.#steps ??= new ActiveSteps());
  }

  /** Its command's place in the log of the transaction around it. */
  get record(): StepRecord | undefined {
    return this.#record;
  }

  get position(): Position {
    return ((this.#rare ??= {}).position ??= Position.of(this));
  }

  get isAbandoned(): boolean {
    return this.#rare?.isAbandoned === true;
  }

  /** Runs work for this run in its caller's context, whoever set it off. A throw fails the run. */
  enter(work: () => void): void {
    this.#inherited.enter(() => {
      try {
        work();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  /** From now on `around` surrounds this run and its steps, but not whoever hears of them. */
  surround(around: Around): void {
    (this.#rare ??= {}).outside ??= this.#inherited;
    this.#inherited = this.#inherited.inside(around);
  }

  logStepsIn(log: StepLog): void {
    this.#inherited = this.#inherited.with({ log });
  }

  moveTo(phase: 'waiting' | 'approving' | 'running'): void {
    if (!this.#stopReason) this.#phase = phase;
  }

  /** Takes on the command that was built for it. If it `owns` that, its `@preDestroy` is due in the end. */
  setCommand(command: object, owns: boolean): void {
    const { log } = this.#inherited;
    if (log) this.#record = log.createRecord(this, command, owns);
    else if (owns) (this.#rare ??= {}).owned = command;
  }

  /** The run unsubscribes from this when it stops. */
  setSubscription(subscription: Unsubscribable): void {
    this.#subscription = subscription;
  }

  /** Once it has stopped and its steps have ended, it does this and waits for it. */
  cleanUpWith(cleanUp: CleanUp): void {
    ((this.#rare ??= {}).cleanUps ??= new CleanUps()).add(cleanUp);
  }

  /** Makes the run's work final. A cancellation that comes meanwhile waits until the result is passed on. */
  commit(work: () => void, passOn: () => void): void {
    const commit = new Commit(this);
    for (const run of commit.runs) (run.#rare ??= {}).commit = commit;
    commit.make(work, passOn);
  }

  /** Says that its values come from steps, even before it has one. */
  expectSteps(): void {
    this.#steps ??= new ActiveSteps();
  }

  /** Readies a macro for its next step. False if it has stopped. */
  admitStep(): boolean {
    this.emitHeldValue();
    this.#rare?.commit?.release();
    return !this.#stopReason;
  }

  /** Keeps the run from ending until `finishWork`. */
  startWork(): void {
    this.#work++;
  }

  finishWork(): void {
    if (--this.#work > 0) return;
    if (this.#stopReason) this.#endIfDone();
    else if (!this.#steps?.anyStopping) this.emitHeldValue();
  }

  emit(value: unknown): void {
    if (this.#stopReason) return;
    this.#record?.recordResult(value);
    this.emitHeldValue();
    if (this.#stopReason) return;
    this.#heldValue = value;
    // With no step at work, a macro's value may be its last.
    const mayBeLast = this.#steps?.anyAtWork === false && (this.#work > 0 || this.#steps.size > 0);
    if (!mayBeLast) this.emitHeldValue();
  }

  emitHeldValue(): void {
    const value = this.#heldValue;
    if (value === NO_VALUE) return;
    this.#heldValue = NO_VALUE;
    if (this.#rare?.outside) this.#tellOutside(value);
    else this.observer.next(value);
  }

  /** This and `fail` only stop the run. It ends in `#endIfDone`, and its observer then emits the last value. */
  succeed(lastValue: unknown): void {
    if (this.#stopReason) return;
    if (lastValue !== NO_VALUE) this.#heldValue = lastValue;
    if (this.#subscription || this.#steps) return this.#stop('succeeded');
    // Most runs have nothing to tear down.
    this.#noteStop('succeeded');
    if (this.#work === 0) this.#endIfDone();
  }

  fail(error: unknown): void {
    if (this.#stopReason) return new RunFailure(error, this).unrecoverable()?.report();
    // What it waited for was cancelled by the same `destroy` that is about to cancel it.
    if (isCancellation(error) && this.#inherited.runtime.isBeingDestroyed) return this.#stop('cancelled');
    this.failWith(this.#steps?.originOf(error) ?? new RunFailure(error, this));
  }

  failWith(failure: RunFailure): void {
    if (this.#stopReason) return;
    this.#failure = failure;
    this.#stop('failed');
  }

  deny(guard: Callable): void {
    if (!this.#stopReason) (this.#rare ??= {}).deniedBy = guard;
    this.#stop('denied');
  }

  /** Sends an error to `errors$`, and leaves the run as it is. */
  report(error: unknown): void {
    new RunFailure(error, this).report();
  }

  stop(reason: NoResultReason): void {
    this.beginStop(reason);
    this.finishStop();
  }

  /** Stops it with no rollback, and gives up one that is under way: another process will finish the work. */
  abandon(): void {
    const runs: CommandRun[] = [this];
    for (const run of runs) {
      (run.#rare ??= {}).isAbandoned = true;
      for (const step of run.#steps?.toArray() ?? []) runs.push(step);
    }
    this.stop('cancelled');
    for (const run of runs) run.#rare?.cleanUps?.interrupt();
  }

  beginStop(reason: Outcome): void {
    if (this.#stopReason || (reason === 'cancelled' && this.#rare?.commit?.postpones(this))) return;
    this.#noteStop(reason);
    this.#mustTearDown = true;
    if (reason === 'cancelled') this.#heldValue = NO_VALUE;
    this.#work++;
    if (this.#steps?.size) for (const step of this.#steps.toArray()) step.beginStop('cancelled');
  }

  finishStop(): void {
    if (this.#mustTearDown) this.#inherited.enter(() => this.#tearDown());
  }

  #noteStop(reason: Outcome): void {
    this.#stopReason = reason;
    this.#phase = 'stopping';
    this.parent?.steps.noteStop();
  }

  #stop(reason: Outcome): void {
    this.beginStop(reason);
    if (this.#mustTearDown) this.#tearDown();
  }

  #tearDown(): void {
    this.#mustTearDown = false;
    try {
      this.#subscription?.unsubscribe();
    } catch (error) {
      this.report(error);
    }
    if (this.#steps?.size) for (const step of this.#steps.toArray()) step.finishStop();
    if (this.#stopReason === 'cancelled') this.#rare?.abort?.abort();
    this.finishWork();
  }

  /** The one way to the end: a run that has stopped, and has no work or step left, cleans up and then ends. */
  #endIfDone(): void {
    if (this.#phase !== 'stopping' || this.#steps?.size) return;
    const cleanUps = this.#rare?.cleanUps;
    if (cleanUps?.anyLeft) this.#cleanUp(cleanUps);
    else this.#end(this.#stopReason as Outcome);
  }

  #cleanUp(cleanUps: CleanUps): void {
    this.#work++;
    cleanUps.runNext(this.#inherited, (thrown) => {
      if (thrown) this.#failure = new RunFailure(thrown.error, this);
      this.finishWork();
    });
  }

  #end(stopReason: Outcome): void {
    this.#phase = 'ended';
    if (this.#steps) this.#failure = this.#steps.settleFailures(stopReason, this.#failure);
    const outcome = this.#failure ? 'failed' : stopReason;
    this.#record?.runEnded();
    if (this.#rare?.owned) this.#inherited.runtime.destroy(this.#rare.owned);
    if (this.trace) markEnding(this, outcome, this.#rare?.deniedBy);
    if (this.#rare?.outside) this.#tellEndOutside(outcome);
    else this.#tellEnd(outcome);
  }

  #tellEnd(outcome: Outcome): void {
    const { parent } = this;
    parent?.startWork();
    if (this.#inParent) parent?.steps.remove(this.#inParent);
    this.observer.ended(outcome, this.#failure);
    parent?.finishWork();
    this.#rare?.commit?.ended(this);
  }

  // Apart from their callers, where V8 would allocate the scope of each closure on every call.
  #tellOutside(value: unknown): void {
    this.#outside(() => this.observer.next(value));
  }

  #tellEndOutside(outcome: Outcome): void {
    this.#outside(() => this.#tellEnd(outcome));
  }

  #outside(work: () => void): void {
    (this.#rare?.outside ?? this.#inherited).enter(work);
  }
}
