import { defer, filter, isObservable, map, mergeMap, Observable, of, Subject, take } from 'rxjs';
import { describe } from '../injector/index.js';
import { flatten, LinkedList } from '../operators/index.js';
import type { CommandInterceptor } from './runtime.js';
import type { RunState } from './run-state.js';
import { SAME_PAYLOAD, StepRun } from './step-run.js';

/**
 * Wraps a run in its operators and interceptors. Each subscription that reaches the middle is an attempt:
 * a run of its own, with a new command and its own `abortSignal`.
 */
export function attempts(
  run: RunState,
  interceptors: readonly CommandInterceptor[],
  execute: (attempt: RunState) => void,
): Observable<unknown> {
  const { plan, payload } = run;
  const bare = { ...plan, operators: [], payloads: [], input: undefined };
  const ended = new Subject<void>();
  run.steps = new LinkedList();

  // Around every operator, so that the clock of a `timeout` inside a `retry` starts after the rollback.
  const afterRollback = (source: Observable<unknown>) =>
    defer(() =>
      run.hasStoppingStep
        ? ended.pipe(
            filter(() => !run.hasStoppingStep),
            take(1),
            mergeMap(() => source),
          )
        : source,
    );

  let source = new Observable<unknown>((subscriber) => {
    // A retry has passed over these, and the run may go on for ever.
    for (const debt of run.debts?.splice(0) ?? []) debt.report();
    const attempt = new Attempt(run, bare, execute, ended);
    subscriber.add(attempt);
    if (!subscriber.closed) attempt.subscribe(subscriber);
  });
  for (const operator of plan.operators) source = checked(operator(afterRollback(source)), 'An operator');
  source = interceptors.reduceRight((inner, intercept) => {
    const next = () => afterRollback(inner);
    return defer(() => checked(intercept({ command: plan.command, payload }, next), 'An interceptor'));
  }, source);
  // A fallback's values wait too, or the next step of a pipeline would start on work that is half undone.
  return source.pipe(
    flatten((value) => afterRollback(of(value)), 1),
    map(({ value }) => value),
  );
}

function checked(result: unknown, who: string): Observable<unknown> {
  if (isObservable(result)) return result;
  throw new TypeError(`${who} must return an Observable, but returned ${describe(result)}.`);
}

class Attempt extends StepRun {
  constructor(
    parent: RunState,
    plan: RunState['plan'],
    readonly execute: (attempt: RunState) => void,
    readonly onEnded: Subject<void>,
  ) {
    super(parent, plan, SAME_PAYLOAD);
  }

  protected start(run: RunState): void {
    this.execute(run);
  }

  override ended(run: RunState): void {
    super.ended(run);
    this.onEnded.next();
  }

  protected override identify(run: RunState, parent: RunState): void {
    run.isAttempt = true;
    run.track = parent.track;
  }
}
