import type { Unsubscribable } from 'rxjs';
import type { Locals } from '../injector/index.js';
import { LinkedList, type Link } from '../operators/index.js';
import type { Outcome } from '../signals/index.js';
import type { Progress } from '../task/index.js';
import type { Run } from './command.js';
import { Fault, settleDebts } from './fault.js';
import type { Callable } from './guards.js';
import type { Runtime } from './runtime.js';
import type { Plan } from './plan.js';
import type { Journal, JournalEntry, RunObserver } from './run-types.js';
import type { Track } from './tracer.js';

/**
 * The life of one run. It settles once, when its outcome is known, and ends when its steps and its
 * clean-up have ended too. Only then does its observer hear the outcome. perform.ts says what it does.
 */
export class RunState implements Run {
  outcome: Outcome | undefined;
  fault: Fault | undefined;
  /** The guard that denied it. */
  guard: Callable | undefined;
  /** A last value is held back, so that the run has ended by the time it is emitted. */
  holdsValue = false;
  value: unknown;
  track: Track | undefined;
  /** One subscription to the operators of its parent, and no run of its own to the user. */
  isAttempt = false;
  /** Where its steps are written down. A transaction replaces it for its own. */
  journal: Journal | undefined;
  entry: JournalEntry | undefined;
  /** The command, if it was built for this run and no journal has taken it over. */
  owned: object | undefined;
  subscription: Unsubscribable | undefined;
  /** The steps that have not ended. Only a macro, or a run with operators, has the list. */
  steps: LinkedList<RunState> | undefined;
  /** Failures of steps that are reported at the end, unless one has become the run's own. */
  debts: Fault[] | undefined;
  /** Runs once the steps have ended, and holds the run open until it calls `release`. */
  cleanUp: (() => void) | undefined;
  #unsettledSteps = 0;
  #holds = 0;
  #ended = false;
  #link: Link<RunState> | undefined;
  #abort: AbortController | undefined;
  #aborted = false;

  constructor(
    readonly runtime: Runtime,
    readonly plan: Plan,
    readonly payload: unknown,
    readonly locals: Locals,
    readonly observer: RunObserver<RunState>,
    readonly parent: RunState | undefined,
  ) {
    if (!parent) return;
    this.journal = parent.journal;
    this.#link = (parent.steps ??= new LinkedList()).push(this);
    parent.#unsettledSteps++;
  }

  // AbortController costs 4 µs, so make it on first use.
  get abortSignal(): AbortSignal {
    this.#abort ??= new AbortController();
    if (this.#aborted) this.#abort.abort();
    return this.#abort.signal;
  }

  get progress(): (progress: Progress) => void {
    return (progress) => {
      try {
        if (!this.outcome) this.observer.onProgress?.(progress);
      } catch (error) {
        this.report(error);
      }
    };
  }

  /** Whether a step has settled but not ended, as one does while it rolls back. */
  get hasStoppingStep(): boolean {
    return (this.steps?.size ?? 0) > this.#unsettledSteps;
  }

  emit(value: unknown): void {
    if (this.outcome) return;
    this.entry?.record(value);
    this.flush();
    if (this.outcome) return;
    // With no step at work, a macro's value may be its last.
    if (this.steps && this.#unsettledSteps === 0 && (this.#holds > 0 || this.steps.size > 0))
      this.keep(value);
    else this.observer.next(value);
  }

  keep(value: unknown): void {
    this.holdsValue = true;
    this.value = value;
  }

  flush(): void {
    if (!this.holdsValue) return;
    this.holdsValue = false;
    this.observer.next(this.value);
  }

  fail(error: unknown): void {
    if (this.outcome) return Fault.late(error, this);
    // A step's failure keeps its origin on the way up.
    if (!this.fault || this.fault.error !== error) this.fault = new Fault(error, this);
    this.settle('failed');
  }

  report(error: unknown): void {
    new Fault(error, this).report();
  }

  /** Fixes the outcome, unless that has happened, and stops whatever is still going. */
  settle(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    if (this.parent) this.parent.#unsettledSteps--;
    this.hold();
    try {
      this.subscription?.unsubscribe();
    } catch (error) {
      this.report(error);
    }
    if (this.steps?.size) for (const step of this.steps.toArray()) step.settle('cancelled');
    if (outcome === 'cancelled') {
      this.holdsValue = false;
      this.#aborted = true;
      this.#abort?.abort();
    }
    this.release();
  }

  /** Keeps the run from ending until `release`. */
  hold(): void {
    this.#holds++;
  }

  release(): void {
    if (--this.#holds > 0 || this.#ended) return;
    if (!this.outcome) {
      if (this.holdsValue && !this.hasStoppingStep) this.flush();
    } else if (!this.steps?.size) {
      const { cleanUp } = this;
      if (!cleanUp) return this.#end();
      this.cleanUp = undefined;
      this.hold();
      cleanUp();
    }
  }

  #end(): void {
    this.#ended = true;
    if (this.debts) settleDebts(this, this.debts);
    if (this.entry) this.entry.close();
    else if (this.owned) this.runtime.destroy(this.owned);
    if (this.track && !this.isAttempt) this.#trace(this.track);

    const { parent } = this;
    if (!parent || !this.#link) return this.observer.ended(this);
    parent.hold();
    parent.steps?.remove(this.#link);
    this.observer.ended(this);
    parent.release();
  }

  #trace(track: Track): void {
    const { outcome = 'cancelled', fault, guard } = this;
    const details = outcome === 'failed' ? { error: fault?.error } : guard === undefined ? {} : { guard };
    track.mark(outcome === 'unmapped' ? 'dropped' : outcome, details);
  }
}
