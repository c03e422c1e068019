import type { Execution, Executions } from './execution.js';
import type { Fault } from './faults.js';

/** What is done to an execution as it happens. */
export interface StepStrike {
  readonly kind: 'fail' | 'lose' | 'cancel' | 'crash' | 'crash and cancel';
  /** As it was in the first trial. */
  readonly target: Execution;
}

/** A crash in the undo of an execution. */
export interface UndoStrike {
  readonly kind: 'crash in undo' | 'crash in undoPartial';
  readonly target: Execution;
  /** What sets off the rollback. */
  readonly cause: StepStrike;
}

/** The plan of one trial. */
export type Strike = StepStrike | UndoStrike;

export function faultOf({ kind }: Strike): Fault {
  return kind.split(' ')[0] as Fault;
}

/** Whether two strikes do the same to the same execution. */
export function isSame(a: Strike, b: Strike): boolean {
  return a.kind === b.kind && a.target === b.target;
}

/** Everything that can go wrong with the executions of the first trial. Undos come last, after their causes. */
export function strikesFor(executions: Executions): Strike[] {
  // By position, as the steps are written, which no timing changes.
  const order = new Intl.Collator('en', { numeric: true });
  const strikes = executions.byRun().flatMap((run) =>
    run
      .map((target, index) => ({
        path: target.run.position.path,
        strikes: strikesAt(target, run[index + 1]),
      }))
      .sort((a, b) => order.compare(a.path, b.path))
      .flatMap((each) => each.strikes),
  );
  return strikes.sort((a, b) => Number('cause' in a) - Number('cause' in b));
}

function strikesAt(target: Execution, next: Execution | undefined): Strike[] {
  const strikes: Strike[] = [{ kind: 'fail', target }];
  // One that never ended, such as a stream that is listened to in the background, has no answer to lose.
  const hasAnswered = target.outcome === 'succeeded' || target.outcome === 'failed';
  if (target.isAsync && hasAnswered) strikes.push({ kind: 'lose', target });
  strikes.push({ kind: 'cancel', target });
  if (!hasAnswered || !target.durable) return strikes;

  strikes.push({ kind: 'crash', target }, { kind: 'crash and cancel', target });
  // Where no failure is sure to roll the run back, a cancel does.
  if (target.has('undo') && target.outcome === 'succeeded') {
    const cause: StepStrike =
      !next || next.mayRecover ? { kind: 'cancel', target } : { kind: 'fail', target: next };
    strikes.push({ kind: 'crash in undo', target, cause });
  }
  if (target.has('undoPartial'))
    strikes.push({ kind: 'crash in undoPartial', target, cause: { kind: 'crash and cancel', target } });
  return strikes;
}
