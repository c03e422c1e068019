import type { Observer, Subscribable, Unsubscribable } from 'rxjs';
import type { Outcome } from '../signals/index.js';
import type { Progress, Ready } from '../task/index.js';
import { CommandRun } from './command-run.js';
import type { RunFailure } from './failure.js';
import { PayloadLocals, withPayloads } from './locals.js';
import { perform } from './perform.js';
import type { Plan } from './plan.js';
import type { RunObserver } from './run-observer.js';

/** Given as a step's payload, it hands down that of the enclosing run. */
export const SAME_PAYLOAD = Symbol('same payload');

/**
 * A step of a macro, in the shape that RxJS and `flatten` subscribe to. It serves one subscription.
 * Unsubscribing only stops listening: it is the macro's run that cancels its steps, when it stops.
 */
export class StepObservable implements Subscribable<unknown>, Unsubscribable, RunObserver {
  readonly #macro: CommandRun;
  readonly #plan: Plan;
  readonly #payload: unknown;
  #observer: Partial<Observer<unknown>> | undefined;
  #run: CommandRun | undefined;

  constructor(
    macro: CommandRun,
    plan: Plan,
    payload: unknown,
    readonly index: number | string,
    readonly onProgress: ((progress: Progress) => void) | undefined,
    readonly ready: Ready | undefined,
  ) {
    this.#macro = macro;
    this.#plan = plan;
    this.#payload = payload;
  }

  subscribe(observer: Partial<Observer<unknown>>): Unsubscribable {
    const macro = this.#macro;
    const plan = this.#plan;
    if (!macro.admitStep()) return this;

    const isHandedDown = this.#payload === SAME_PAYLOAD;
    let payload = isHandedDown ? macro.payload : this.#payload;
    let thrown: { error: unknown } | undefined;
    try {
      if (plan.input) payload = plan.input(payload);
    } catch (error) {
      thrown = { error };
    }
    const { inherited } = macro;
    const own = isHandedDown && !plan.input ? macro.locals : new PayloadLocals(payload, macro.locals);
    const trace = inherited.runtime.traceRun(plan.command, payload, macro.trace);
    const run = new CommandRun(
      plan,
      payload,
      withPayloads(plan.payloads, own),
      this,
      macro,
      trace,
      inherited,
    );
    this.#observer = observer;
    this.#run = run;
    if (macro.stopReason) run.stop('cancelled');
    else if (thrown) run.fail(thrown.error);
    else {
      inherited.log?.expect(plan);
      perform(run);
    }
    return this;
  }

  unsubscribe(): void {
    this.#observer = undefined;
  }

  next(value: unknown): void {
    this.#observer?.next?.(value);
  }

  ended(outcome: Outcome, failure: RunFailure | undefined): void {
    const macro = this.#macro;
    if (!macro.stopReason) this.#run?.emitHeldValue();
    const observer = macro.stopReason ? undefined : this.#observer;
    if (!observer) return failure && macro.steps.keepUnreported(failure);
    if (failure) this.failed(failure, observer);
    // A step that is cancelled by itself, as through its Task, leaves its macro no way to succeed.
    else if (outcome === 'cancelled') macro.stop('cancelled');
    else this.completed(observer);
  }

  /** The error goes through the macro's pipeline like any other, and fails its run, which finds this failure again. */
  protected failed(failure: RunFailure, observer: Partial<Observer<unknown>>): void {
    this.#macro.steps.noteFailure(failure);
    observer.error?.(failure.error);
  }

  protected completed(observer: Partial<Observer<unknown>>): void {
    observer.complete?.();
  }
}
