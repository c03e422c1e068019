import { from, map, type Observable } from 'rxjs';
import { SAME_PAYLOAD, SHAPE, type Run, type CommandRun, type Shape } from '../../run/index.js';
import { nameOf, type Class } from '../../injector/index.js';
import { flatten, isThenable } from '../../operators/index.js';
import { Completing } from './complete-callbacks.js';
import { CommandFailedError } from './command-failed-error.js';
import { stepsOf } from '../macro-class.js';
import type { Runnable, Sound } from '../step-types.js';
import { StepBuilder, toPlan } from '../step.js';
import { Steps } from '../steps.js';
import type { SubCommandMapping } from './sub-command-mapping.js';

/** A macro whose steps `prepare` adds for each run, as in Macrobot. */
export abstract class ClassMacro<P> extends Completing {
  /** @internal */
  static readonly [SHAPE]: Shape = { kind: 'macro', steps: undefined };
  #mappings: StepBuilder[] = [];
  readonly #limit: number;

  /** @internal */
  protected constructor(limit: number) {
    super();
    this.#limit = limit;
  }

  /** Adds the steps for one run. */
  abstract prepare(payload: P): void;

  /** Adds a step, which gets the macro's payload. */
  add<S extends Runnable>(command: S & Sound<S>): SubCommandMapping<P> {
    const mapping = new StepBuilder(toPlan(command, `${nameOf(this)}.add()`));
    this.#mappings.push(mapping);
    return mapping;
  }

  /** Takes out every step of this class. */
  remove(command: Class): void {
    this.#mappings = this.#mappings.filter(({ plan }) => plan.command !== command);
  }

  /** Prepares the steps and runs them. Its run calls this; map the macro, or use `context.execute`. */
  execute(payload: P, macroRun: Run): Observable<void> {
    const isOverridden = this.execute !== ClassMacro.prototype.execute;
    return stepsOf(
      this,
      macroRun,
      isOverridden,
      (_, run) => this.#steps(payload, run),
      payload,
    ) as Observable<void>;
  }

  /**
   * Says which failures the macro goes on after. It is asked once, after `prepare`.
   * @internal
   */
  protected tolerance(): (error: unknown) => boolean {
    return () => true;
  }

  #steps(payload: P, run: CommandRun): Observable<void> {
    run.cleanUpWith(() =>
      this.callCompleteCallbacks(run.stopReason === 'succeeded' && !run.failure, (error) =>
        run.report(error),
      ),
    );
    const plans = this.#prepare(payload).map(({ plan }) => plan);
    const steps = new Steps(run, plans.length, this.tolerance());
    return from(plans).pipe(
      flatten((plan, index) => steps.run(plan, index, SAME_PAYLOAD), this.#limit),
      steps.lastValues(),
      map(() => steps.failIfAnyDid()),
    );
  }

  // What `prepare` adds is for one run only, also when the macro is a singleton.
  #prepare(payload: P): StepBuilder[] {
    const standing = [...this.#mappings];
    try {
      if (isThenable(this.prepare(payload))) {
        throw new TypeError(
          `${nameOf(this)}.prepare() returned a promise, but it is synchronous. Do that work in a step.`,
        );
      }
      return this.#mappings;
    } finally {
      this.#mappings = standing;
    }
  }
}

/**
 * Runs the steps that `prepare` adds, one after another.
 *
 * @example
 * class DailyRoutine extends SequenceMacro {
 *   prepare() {
 *     this.add(Work);
 *     this.add(Party).withGuards(IsFriday);
 *   }
 * }
 */
export abstract class SequenceMacro<P = unknown> extends ClassMacro<P> {
  /**
   * As in Macrobot: when true, the remaining steps still run after a `CommandFailedError`, and the macro
   * fails at its end. When false, it stops there. Any other error always stops it.
   */
  atomic = true;

  constructor() {
    super(1);
  }

  /** @internal */
  protected override tolerance(): (error: unknown) => boolean {
    const { atomic } = this;
    return (error) => atomic && error instanceof CommandFailedError;
  }
}

/** Runs the steps that `prepare` adds, all at once. It lets every step end, then fails with the first failure. */
export abstract class ParallelMacro<P = unknown> extends ClassMacro<P> {
  constructor() {
    super(Infinity);
  }
}
