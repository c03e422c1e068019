import {
  identity,
  Observable,
  Subject,
  filter,
  firstValueFrom,
  tap,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import { flatten, isThenable, type Indexed } from '../operators/index.js';
import { StepObservable, type CommandRun, type Plan } from '../run/index.js';
import type { Ready } from '../task/index.js';
import { StepProgress } from './step-progress.js';

/** The stages of one run of a pipeline. */
export class Stages {
  readonly #macro: CommandRun;
  readonly #progress: StepProgress | undefined;
  /** How many values each stage has been given and not finished with. Only counted for backpressure. */
  readonly #unfinished: number[] | undefined;
  #finished: Subject<void> | undefined;

  constructor(macro: CommandRun, plans: readonly Plan[]) {
    this.#macro = macro;
    this.#progress = StepProgress.of(macro, plans.length);
    if (plans.some((plan) => plan.backpressure)) this.#unfinished = plans.map(() => 0);
  }

  /** Runs the plan for each value in turn, like `concatMap`. */
  stage(plan: Plan, index: number): MonoTypeOperatorFunction<Indexed<unknown>> {
    const progress = this.#progress;
    const ready = this.#readyOf(plan, index);
    const stepFor = ({ value }: Indexed<unknown>, nth: number) =>
      new StepObservable(
        this.#macro,
        plan,
        value,
        nth ? `${index}n${nth}` : index,
        progress?.of(index),
        ready,
      );
    return (values) =>
      values.pipe(
        this.#unfinished ? this.#counting(stepFor, index) : flatten(stepFor, 1),
        progress ? tap({ complete: () => progress.finish(index) }) : identity,
      );
  }

  #counting(
    stepFor: (value: Indexed<unknown>, nth: number) => StepObservable,
    index: number,
  ): MonoTypeOperatorFunction<Indexed<unknown>> {
    const count = (change: number) => {
      this.#unfinished?.splice(index, 1, (this.#unfinished[index] ?? 0) + change);
      if (change < 0) this.#finished?.next();
    };
    const countedStep = (value: Indexed<unknown>, nth: number) =>
      new Observable((subscriber) => stepFor(value, nth).subscribe(subscriber)).pipe(
        tap({ complete: () => count(-1) }),
      );
    return (values) =>
      values.pipe(
        tap(() => count(1)),
        flatten(countedStep, 1),
      );
  }

  /** The caller's `ready`, once the later stages are fewer than `backpressure` values behind. */
  #readyOf({ backpressure }: Plan, index: number): Ready | undefined {
    const { ready } = this.#macro.observer;
    if (!backpressure) return ready;
    const hasRoom = () =>
      (this.#unfinished?.slice(index + 1) ?? []).reduce((a, b) => a + b, 0) < backpressure;
    const whenBothReady: Ready = () => {
      if (!hasRoom())
        return firstValueFrom((this.#finished ??= new Subject()).pipe(filter(hasRoom))).then(whenBothReady);
      const wait = ready?.();
      return isThenable(wait) ? wait : undefined;
    };
    return whenBothReady;
  }
}
