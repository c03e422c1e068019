import { reduce, type Observer, type OperatorFunction } from 'rxjs';
import type { Indexed } from '../operators/index.js';
import { StepObservable, type CommandRun, type Plan, type RunFailure } from '../run/index.js';
import { StepProgress } from './step-progress.js';

/** The steps of one run of a macro that runs each once: it makes their runs and counts their progress. */
export class Steps {
  readonly progress: StepProgress | undefined;
  #firstTolerated: RunFailure | undefined;

  /** A failure that the macro `tolerates` does not stop it. */
  constructor(
    readonly macro: CommandRun,
    readonly count: number,
    private readonly tolerates?: (error: unknown) => boolean,
  ) {
    this.progress = StepProgress.of(macro, count);
  }

  run(plan: Plan, index: number, payload: unknown): StepObservable {
    return new ReportingStep(this, plan, payload, index);
  }

  /** Each step's last value, in step order, once all have ended. */
  lastValues(): OperatorFunction<Indexed<unknown>, unknown[]> {
    const slots = new Array<unknown>(this.count).fill(undefined);
    return reduce((_, { value, index }) => ((slots[index] = value), slots), slots);
  }

  /** Whether the macro goes on after this failure, which is then reported in the end. */
  tolerate(failure: RunFailure): boolean {
    if (!this.tolerates?.(failure.error)) return false;
    this.#firstTolerated ??= failure;
    this.macro.steps.keepUnreported(failure);
    return true;
  }

  failIfAnyDid(): void {
    if (this.#firstTolerated) this.macro.steps.noteFailure(this.#firstTolerated);
    if (this.#firstTolerated) throw this.#firstTolerated.error;
  }
}

class ReportingStep extends StepObservable {
  declare readonly index: number;
  readonly #steps: Steps;

  constructor(steps: Steps, plan: Plan, payload: unknown, index: number) {
    super(steps.macro, plan, payload, index, steps.progress?.of(index), undefined);
    this.#steps = steps;
  }

  protected override failed(failure: RunFailure, observer: Partial<Observer<unknown>>): void {
    if (this.#steps.tolerate(failure)) this.completed(observer);
    else super.failed(failure, observer);
  }

  protected override completed(observer: Partial<Observer<unknown>>): void {
    this.#steps.progress?.finish(this.index);
    super.completed(observer);
  }
}
