import type { Fault } from './faults.js';

/** One trial that went wrong. */
export interface Finding {
  /** What was done to the step. */
  readonly fault: Fault;
  /** The name of the command that was struck. */
  readonly step: string;
  /** What the scenario threw, or a `LimitError` if it took too long. */
  readonly error: unknown;
  /** What ran, as `formatTrace` draws it. */
  readonly trace: string;
}

/** Some trials of `explore` went wrong. Its message explains the first, whose error is its `cause`. */
export class ExplorationError extends Error {
  override readonly name = 'ExplorationError';
  /** In the order of the steps, and then of the undos. */
  declare readonly findings: readonly Finding[];

  constructor(message: string, findings: readonly Finding[]) {
    super(message, { cause: findings[0]?.error });
    // Not enumerable, or a runner would print every trace under the message.
    Object.defineProperty(this, 'findings', { value: findings });
  }
}
