import type { CommandRun } from './command-run.js';
import type { Plan } from './plan.js';

/** Where the runs inside a transaction are written down. */
export interface StepLog {
  /** A step is about to ask its guards. */
  expect(plan: Plan): void;
  /** Takes over the command's `@preDestroy` if the run `owns` it. */
  open(run: CommandRun, command: object, owns: boolean): StepRecord;
}

/** What one command in a {@link StepLog} tells of itself. */
export interface StepRecord {
  /** Whether a rollback should wait for the command's async iterable if that is cancelled. */
  readonly awaitsIterable: boolean;
  /** The command is about to execute. */
  began(): void;
  /** It gave a value, or succeeded with none, so there is something to undo. */
  gave(result: unknown): void;
  /** The same, after its run was cancelled. A rollback can still undo it only if it waited. */
  gaveLate(run: CommandRun, result: unknown): void;
  /** It has begun (1) or finished (-1) work that cannot be cancelled, which a rollback waits for. */
  countPending(change: 1 | -1): void;
  /** Its run has ended. */
  close(): void;
}
