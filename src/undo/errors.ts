import { ALWAYS_REPORT } from '../run/index.js';
import { messageOf } from '../text/index.js';

/** A rollback could not undo every step. `cause` is what set it off, and `errors` are the undo failures. */
export class RollbackError extends AggregateError {
  override readonly name = 'RollbackError';
  /** What each failed `undo` threw, in the order of the rollback. */
  declare readonly errors: unknown[];
  /** @internal */
  readonly [ALWAYS_REPORT] = true;

  /** Each failure has the name of a command, and what its `undo` threw. */
  constructor(failures: readonly { name: string; error: unknown }[], cause: unknown) {
    const names = [...new Set(failures.map(({ name }) => name))].join(', ');
    const errors = failures.map(({ error }) => error);
    super(
      errors,
      `The rollback could not undo ${names} (${messageOf(errors[0])}). It was set off by: ${messageOf(cause)}`,
      { cause },
    );
  }
}

/** A step that has an `undo` succeeded after it was given up on, and nothing has taken its work back. */
export class AbandonedStepError extends Error {
  override readonly name = 'AbandonedStepError';

  constructor(
    command: string,
    /** What the step gave. */
    readonly result: unknown,
  ) {
    super(
      `${command} succeeded after it was cancelled, and that was not undone. If it is retried, have it send run.idempotencyKey. If it is a generator, give it an undoPartial().`,
    );
  }
}
