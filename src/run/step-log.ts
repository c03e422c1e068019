import type { CommandRun } from './command-run.js';
import type { Plan } from './plan.js';

/** Where the runs inside a transaction are written down. */
export interface StepLog {
  /** A step is about to ask its guards. */
  expect(plan: Plan): void;
  /** Takes over the command's `@preDestroy` if the run `owns` it. */
  createRecord(run: CommandRun, command: object, owns: boolean): StepRecord;
}

/** What one command in a {@link StepLog} tells of itself. */
export interface StepRecord {
  /** If so, a rollback waits for the command's async iterable when that is cancelled. */
  readonly hasUndoPartial: boolean;
  /** The command is about to execute. */
  began(): void;
  /** It gave a value, or succeeded with none, so there is something to undo. */
  recordResult(result: unknown): void;
  /** The same, after its run was cancelled. A rollback can still undo it only if it waited. */
  recordLateResult(run: CommandRun, result: unknown): void;
  /** It has begun (1) or finished (-1) work that cannot be cancelled, which a rollback waits for. */
  countPending(change: 1 | -1): void;
  runEnded(): void;
}
