import type { CommandRun, Runtime, StepWrapper } from '../../run/index.js';
import type { Codec } from '../codec/codec.js';
import type { Journal } from './journal.js';
import type { LiveWork } from './live-work.js';

/** What the steps, guards and undos of one durable run share. */
export interface RunParts {
  readonly runtime: Runtime;
  readonly journal: Journal;
  readonly work: LiveWork;
  readonly codec: Codec;
  /** Those of the context, such as a test's. They see live work, and never a replayed step. */
  readonly wrappers: readonly StepWrapper[];
  readonly undoAttempts: number;
  /** Fails a step that broke a rule, and the run with it, so that no macro can pass over that. */
  refuse(run: CommandRun, error: unknown): void;
}
