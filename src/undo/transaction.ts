import { mergeMap, toArray, type Observable } from 'rxjs';
import { Fault, type Journal, type Plan, type RunState } from '../run/index.js';
import { nameOf } from '../injector/index.js';
import { NoResultError } from '../signals/index.js';
import { RollbackError } from './errors.js';
import { Ledger } from './ledger.js';
import { macro, onlyStep } from '../macros/index.js';
import type { Gives, Macro, Runnable, Takes, Sound } from '../macros/index.js';
import { toPlan } from '../macros/index.js';

/**
 * All or nothing. If the command fails or is cancelled, every step that had completed, at any depth, is
 * undone: newest first, one at a time. Its values are emitted only after it has committed.
 *
 * @example
 * class Checkout extends transaction(pipeline(ReserveStock, ChargeCard, IssueReceipt)) {}
 */
export function transaction<S extends Runnable>(command: S & Sound<S>): Macro<Takes<S>, Gives<S>> {
  const plan = toPlan(command, 'transaction()');
  return macro({ kind: 'transaction', steps: [plan] }, (_, run) => new Transaction(run).run(plan));
}

/** One run of a `transaction` or an `undoable`. */
export class Transaction extends Ledger implements Journal {
  declare readonly chain: readonly Transaction[];
  isRolledBack = false;
  /** What waits for this, the outermost transaction, to commit. */
  readonly afterCommit: (() => void)[] = [];
  /** Gone after the commit, so that a history entry does not keep its run alive. */
  #run: RunState | undefined;

  constructor(run: RunState) {
    super(run.journal instanceof Transaction ? run.journal : undefined);
    this.#run = run;
    run.journal = this;
    run.cleanUp = () => (this.#run ? this.#rollBack(run) : run.release());
  }

  run(plan: Plan): Observable<unknown> {
    return onlyStep(this.#run as RunState, plan).pipe(
      toArray(),
      mergeMap((values) => {
        this.committing();
        this.#run = undefined;
        for (const action of this.afterCommit.splice(0)) action();
        return values;
      }),
    );
  }

  expect(plan: Plan): void {
    this.chain[1]?.expect(plan);
  }

  /** Throwing here still rolls back. */
  protected committing(): void {
    this.close();
  }

  #rollBack(run: RunState): void {
    this.isRolledBack = true;
    if (run.outcome === 'cancelled' && this.#outerWillRollBack(run)) {
      this.close();
      return run.release();
    }
    const release = run.runtime.hold();
    const failures: { name: string; error: unknown }[] = [];
    this.undo((name, error) => failures.push({ name, error })).subscribe({
      complete: () => {
        this.close();
        if (failures.length > 0) failWith(run, failures);
        run.release();
        release();
      },
    });
  }

  // Leaving the steps to the outer one keeps a single order, newest first, across parallel branches.
  // Only operators can stop a failure on its way up, so without any in between, the outer one is lost too.
  #outerWillRollBack(run: RunState): boolean {
    const outerRun = this.chain[1] && this.chain[1].#run;
    for (let at = run.parent; outerRun && at; at = at.parent) {
      if (at === outerRun) return true;
      if (at.plan.operators.length > 0 && at.outcome !== 'failed' && at.outcome !== 'cancelled') break;
    }
    return false;
  }
}

function failWith(run: RunState, failures: { name: string; error: unknown }[]): void {
  const cause =
    run.outcome === 'failed' ? run.fault?.error : new NoResultError(nameOf(run.plan.command), 'cancelled');
  run.outcome = 'failed';
  run.fault = new Fault(new RollbackError(failures, cause), run);
}
