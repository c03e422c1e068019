import { Observable } from 'rxjs';
import { misuse } from '../injector/index.js';
import { StepObservable, type CommandRun } from '../run/index.js';
import { macroClass } from './macro-class.js';
import { StepPromise, UnawaitedFailures } from './step-promise.js';
import type { Macro, RunStep } from './step-types.js';
import { toPlan } from './step.js';

/**
 * A macro that can branch and loop. `run` starts a step, and is a promise of its last value. Once the macro
 * is cancelled none of those settles. The function injects nothing: it decides, and its steps act.
 *
 * @example
 * macro(async (order: Order, run) => {
 *   const hold = await run(ReserveStock, order);
 *   if (order.total > 0) await run(ChargeCard, hold);
 *   return run(IssueReceipt, hold);
 * });
 */
export function macro<P = unknown, R = unknown>(
  decide: (payload: P, run: RunStep) => R | PromiseLike<R>,
): Macro<P, R> {
  if (typeof decide !== 'function') throw misuse('macro()', 'a function', decide);
  return macroClass({ kind: 'macro', steps: undefined, mayRecover: true }, (payload, run) => {
    // An Observable and not the function's promise, which a rollback would wait for.
    return new Observable((subscriber) => {
      const unawaited = new UnawaitedFailures(run);
      const result = (async () => decide(payload as P, stepRunner(run, unawaited)))();
      result.then(
        (value) => {
          // As work of the run, so that the value is held back until that has ended, as a promise's is.
          run.startWork();
          subscriber.next(value);
          subscriber.complete();
          run.enter(() => run.finishWork());
        },
        (error: unknown) => {
          const source = unawaited.sourceOf(error);
          if (source && !run.stopReason) run.steps.noteFailure(source);
          subscriber.error(error);
        },
      );
    });
  });
}

function stepRunner(macro: CommandRun, unawaited: UnawaitedFailures): RunStep {
  let count = 0;
  return ((step: unknown, payload: unknown) => {
    const plan = toPlan(step, 'run() in macro()');
    const observable = new StepObservable(macro, plan, payload, count++, undefined, undefined);
    const promise = new Promise((resolve, reject) => {
      let last: unknown;
      macro.enter(() =>
        observable.subscribe({
          next: (value) => (last = value),
          complete: () => resolve(last),
          error: (error: unknown) => {
            unawaited.noteSource(macro.steps.originOf(error));
            // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is what the step threw
            reject(error);
          },
        }),
      );
    });
    return new StepPromise(promise, unawaited);
  }) as RunStep; // The compiler has checked the step against its payload.
}
