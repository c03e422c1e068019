import { nameOf } from '../../injector/index.js';
import type { CommandRun, StepRecord } from '../../run/index.js';
import { AbandonedStepError, type Undoes } from '../../undo/index.js';

/** One command that a live step has built, watched until it can act no more. */
export class LiveAttempt implements StepRecord {
  readonly hasUndo: boolean;
  readonly hasUndoPartial: boolean;
  readonly #run: CommandRun;
  readonly #onChange: (attempt: LiveAttempt) => void;
  #result: { readonly value: unknown; readonly isLate: boolean } | undefined;
  #pending = 0;
  #isRunning = true;

  /** `onChange` hears when its run ends, and when a promise of its settles after that. */
  constructor(run: CommandRun, command: Undoes, onChange: (attempt: LiveAttempt) => void) {
    this.hasUndo = typeof command.undo === 'function';
    this.hasUndoPartial = typeof command.undoPartial === 'function';
    this.#run = run;
    this.#onChange = onChange;
  }

  get isRunning(): boolean {
    return this.#isRunning;
  }

  get isOver(): boolean {
    return !this.#isRunning && this.#pending === 0;
  }

  get concernsRollback(): boolean {
    return this.hasUndo || this.hasUndoPartial;
  }

  get result(): { readonly value: unknown; readonly isLate: boolean } | undefined {
    return this.#result;
  }

  /** What stands for its idempotency key, if it read that. */
  get key(): string | undefined {
    const { position } = this.#run;
    return position.wasKeyRead ? position.id : undefined;
  }

  began(): void {}

  recordResult(value: unknown): void {
    this.#result = { value, isLate: false };
  }

  recordLateResult(run: CommandRun, value: unknown): void {
    if (!this.isOver) this.#result = { value, isLate: true };
    else if (this.hasUndo) run.report(new AbandonedStepError(nameOf(run.plan.command), value));
  }

  countPending(change: 1 | -1): void {
    this.#pending += change;
    if (this.isOver) this.#onChange(this);
  }

  runEnded(): void {
    this.#isRunning = false;
    this.#onChange(this);
  }
}
