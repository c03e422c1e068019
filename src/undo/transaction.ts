import { concat, defer, EMPTY, finalize, mergeMap, throwError, toArray, Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import { macroClass, onlyStep, toPlan } from '../macros/index.js';
import type { Gives, Macro, Runnable, Sound, Takes } from '../macros/index.js';
import { rootOf, shapeOf, type CommandRun, type Plan, type StepLog, type StepRecord } from '../run/index.js';
import { NoResultError } from '../signals/index.js';
import { RollbackError } from './errors.js';
import { LoggedStep } from './logged-step.js';
import { UndoLog } from './undo-log.js';

/**
 * All or nothing. If the command fails or is cancelled, every step that had completed, at any depth, is
 * undone: newest first, one at a time. Its values are emitted only after it has committed.
 *
 * @example
 * class Checkout extends transaction(pipeline(ReserveStock, ChargeCard, IssueReceipt)) {}
 */
export function transaction<S extends Runnable>(command: S & Sound<S>): Macro<Takes<S>, Gives<S>> {
  const plan = toPlan(command, 'transaction()');
  return macroClass({ kind: 'transaction', steps: [plan] }, (_, run) => new Transaction(run).perform(plan));
}

/** One run of a `transaction` or an `undoable`: it logs its steps, and then commits or rolls back. */
export class Transaction extends UndoLog implements StepLog {
  declare readonly chain: readonly Transaction[];
  /** Whether `idle` and `destroy` wait for its rollback, and for those of the transactions inside it. */
  protected readonly isAwaitedByContext: boolean = true;
  /** Gone after the commit, so that a history entry does not keep its run alive. */
  #run: CommandRun | undefined;
  #isRolledBack = false;
  #afterCommit: (() => void)[] | undefined;

  constructor(run: CommandRun) {
    const { log, runtime } = run.inherited;
    super(log instanceof Transaction ? log : undefined);
    this.#run = run;
    // Each step's command gets a `LoggedStep`, which enters this log with its first value, if it has an `undo`.
    run.logStepsIn(this);
    run.cleanUpWith(() => (this.#isCommitted ? undefined : this.#rollBack(run)));
    if (runtime.refusesTransactions) run.stop('cancelled');
  }

  get isRolledBack(): boolean {
    return this.#isRolledBack;
  }

  get #isCommitted(): boolean {
    return this.#run === undefined;
  }

  get #outer(): Transaction | undefined {
    return this.chain[1];
  }

  /** It has no error branch. A failure or a cancellation stops the run, whose clean-up is `#rollBack`. */
  perform(plan: Plan): Observable<unknown> {
    const run = this.#run as CommandRun;
    return onlyStep(run, plan).pipe(
      toArray(),
      mergeMap((values) => (this.#outer ? this.#commitInner(values) : this.#commitOuter(run, values))),
    );
  }

  expect(plan: Plan): void {
    this.#outer?.expect(plan);
  }

  createRecord(run: CommandRun, command: object, owns: boolean): StepRecord {
    return new LoggedStep(this, run, command, owns);
  }

  /** Throwing here still rolls back. False keeps the log open, for the history. */
  protected closesOnCommit(_values: readonly unknown[]): boolean {
    return true;
  }

  protected afterOutermostCommit(action: () => void): void {
    ((this.chain.at(-1) ?? this).#afterCommit ??= []).push(action);
  }

  #commitInner(values: unknown[]): unknown[] {
    this.#commit(values);
    return values;
  }

  #commitOuter(run: CommandRun, values: unknown[]): Observable<unknown> {
    return new Observable((subscriber) => {
      run.commit(
        () => this.#commit(values),
        () => values.forEach((value) => subscriber.next(value)),
      );
      subscriber.complete();
    });
  }

  #commit(values: readonly unknown[]): void {
    const closes = this.closesOnCommit(values);
    this.#run = undefined;
    if (!this.#outer) this.makeFinal();
    if (closes) this.close();
    for (const action of this.#afterCommit?.splice(0) ?? []) action();
  }

  #rollBack(run: CommandRun): Observable<never> | void {
    this.#isRolledBack = true;
    if (run.isAbandoned || (run.stopReason === 'cancelled' && this.#outerWillRollBack(run)))
      return this.close();
    const failures: { name: string; error: unknown }[] = [];
    const cause = run.failure ? run.failure.error : new NoResultError(nameOf(run.plan.command), 'cancelled');
    const undoAll = this.undo({
      run: rootOf(run),
      enter: (work) => run.inherited.enter(work),
      onFailure: (name, error) => failures.push({ name, error }),
    });
    const finish = defer(() => {
      this.close();
      // After a clean rollback the run keeps its own failure, so the caller gets the step's error.
      return failures.length > 0 ? throwError(() => new RollbackError(failures, cause)) : EMPTY;
    });
    const release = this.chain.at(-1)?.isAwaitedByContext ? run.inherited.runtime.keepAlive() : undefined;
    return concat(undoAll, finish).pipe(
      finalize(() => {
        // It has not finished if its run was abandoned.
        this.close();
        release?.();
      }),
    );
  }

  // Leaving the steps to the outer one keeps a single order, newest first, across parallel branches.
  // With nothing in between that could stop a failure on its way up, the outer one is lost too.
  #outerWillRollBack(run: CommandRun): boolean {
    const outerRun = this.#outer && this.#outer.#run;
    for (let at = run.parent; outerRun && at; at = at.parent) {
      if (at.stopReason === 'succeeded') break;
      if (at === outerRun) return true;
      if (!at.stopReason && (at.plan.operators.length > 0 || shapeOf(at.plan.command)?.mayRecover)) break;
    }
    return false;
  }
}
