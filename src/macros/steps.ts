import { identity, reduce, tap, type Observer, type OperatorFunction } from 'rxjs';
import type { Fault, Plan, RunState } from '../run/index.js';
import { flatten, type Indexed } from '../operators/index.js';
import { MacroStep } from './macro.js';
import { Tally } from './tally.js';

/** The steps of one run of a macro: it makes their runs and counts their progress. */
export class Steps {
  readonly tally: Tally | undefined;

  /** A failure that the macro `tolerates` does not stop it. It is kept among the run's debts. */
  constructor(
    readonly macro: RunState,
    readonly count: number,
    readonly tolerates?: (error: unknown) => boolean,
  ) {
    this.tally = Tally.of(macro, count);
  }

  run(plan: Plan, index: number, payload: unknown): MacroStep {
    return new CountedStep(this, plan, payload, index);
  }

  /** Each step's last value, in step order, once all have ended. */
  lastValues(): OperatorFunction<Indexed<unknown>, unknown[]> {
    const slots = new Array<unknown>(this.count).fill(undefined);
    return reduce((_, { value, index }) => ((slots[index] = value), slots), slots);
  }

  /** One link of a pipeline: runs the plan for each value in turn, and counts when it has had them all. */
  stage(plan: Plan, index: number): OperatorFunction<Indexed<unknown>, Indexed<unknown>> {
    const { tally, macro } = this;
    const runEach = flatten(({ value }: Indexed<unknown>) => {
      const step = new MacroStep(macro, plan, value);
      if (tally) step.onProgress = (progress) => tally.advance(index, progress);
      return step;
    }, 1);
    return (values) => values.pipe(runEach, tally ? tap({ complete: () => tally.finish(index) }) : identity);
  }
}

class CountedStep extends MacroStep {
  readonly #steps: Steps;
  readonly #index: number;

  constructor(steps: Steps, plan: Plan, payload: unknown, index: number) {
    super(steps.macro, plan, payload);
    this.#steps = steps;
    this.#index = index;
    const { tally } = steps;
    if (tally) this.onProgress = (progress) => tally.advance(index, progress);
  }

  protected override failed(fault: Fault, macro: RunState, observer: Partial<Observer<unknown>>): void {
    if (!this.#steps.tolerates?.(fault.error)) return super.failed(fault, macro, observer);
    (macro.debts ??= []).push(fault);
    this.completed(observer);
  }

  protected override completed(observer: Partial<Observer<unknown>>): void {
    this.#steps.tally?.finish(this.#index);
    super.completed(observer);
  }
}
