import type { Observer, Subscribable, Unsubscribable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import type { Progress } from '../task/index.js';
import type { Fault } from './fault.js';
import { PayloadLocals, withPayloads } from './locals.js';
import type { Plan } from './plan.js';
import { RunState } from './run-state.js';
import type { RunObserver } from './run-types.js';

/** Given as a step's payload, it hands down that of the enclosing run. */
export const SAME_PAYLOAD = Symbol('same payload');

/** A run inside another, in the shape that RxJS and `flatten` subscribe to. It serves one subscription. */
export abstract class StepRun implements Subscribable<unknown>, Unsubscribable, RunObserver<RunState> {
  onProgress: ((progress: Progress) => void) | undefined;
  readonly #parent: RunState;
  readonly #plan: Plan;
  readonly #payload: unknown;
  #observer: Partial<Observer<unknown>> | undefined;
  #run: RunState | undefined;

  constructor(parent: RunState, plan: Plan, payload: unknown) {
    this.#parent = parent;
    this.#plan = plan;
    this.#payload = payload;
    if (parent.observer.onProgress) this.onProgress = parent.progress;
  }

  protected abstract start(run: RunState): void;

  subscribe(observer: Partial<Observer<unknown>>): Unsubscribable {
    const parent = this.#parent;
    const plan = this.#plan;
    parent.flush();
    if (parent.outcome) return this;

    const handedDown = this.#payload === SAME_PAYLOAD;
    let payload = handedDown ? parent.payload : this.#payload;
    let thrown: { error: unknown } | undefined;
    try {
      if (plan.input) payload = plan.input(payload);
    } catch (error) {
      thrown = { error };
    }
    const locals = handedDown && !plan.input ? parent.locals : new PayloadLocals(payload, parent.locals);
    const run = new RunState(
      parent.runtime,
      plan,
      payload,
      withPayloads(plan.payloads, locals),
      this,
      parent,
    );
    this.#observer = observer;
    this.#run = run;
    this.identify(run, parent);
    if (parent.outcome) run.settle('cancelled');
    else if (thrown) run.fail(thrown.error);
    else this.start(run);
    return this;
  }

  unsubscribe(): void {
    this.#observer = undefined;
    this.#run?.settle('cancelled');
  }

  next(value: unknown): void {
    this.#observer?.next?.(value);
  }

  ended(run: RunState): void {
    const parent = this.#parent;
    if (!parent.outcome) run.flush();
    const observer = parent.outcome ? undefined : this.#observer;
    if (run.outcome === 'failed' && run.fault) {
      if (observer) this.failed(run.fault, parent, observer);
      else if (parent.outcome) (parent.debts ??= []).push(run.fault);
      else run.fault.report();
    } else if (observer) {
      // A step that cancels itself, through its Task, leaves its macro no way to succeed.
      if (run.outcome === 'cancelled') parent.settle('cancelled');
      else this.completed(observer);
    }
  }

  protected identify(run: RunState, parent: RunState): void {
    const { runtime, plan, payload } = run;
    run.track = runtime.tracer.recorder?.open([runtime], nameOf(plan.command), payload, parent.track);
  }

  protected failed(fault: Fault, parent: RunState, observer: Partial<Observer<unknown>>): void {
    if (fault.mustBeReported) (parent.debts ??= []).push(fault);
    parent.fault = fault;
    observer.error?.(fault.error);
  }

  protected completed(observer: Partial<Observer<unknown>>): void {
    observer.complete?.();
  }
}
