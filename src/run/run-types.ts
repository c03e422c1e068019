import type { Progress } from '../task/index.js';
import type { Runtime } from './runtime.js';
import type { Plan } from './plan.js';
import type { Track } from './tracer.js';

/** Whoever started a run: a mapping, `context.execute`, or the run that it is a step of. */
export interface RunObserver<R> {
  /** Set only if someone listens, so that nobody else pays for progress. */
  readonly onProgress: ((progress: Progress) => void) | undefined;
  /** The signal or Observable that set the run off. */
  readonly trigger?: object | undefined;
  next(value: unknown): void;
  /** Called once, when nothing of the run is left. A last value may still be waiting in the run. */
  ended(run: R): void;
}

/** Where the runs inside a transaction are written down. */
export interface Journal {
  /** A step is about to ask its guards. */
  expect(plan: Plan): void;
  /** Takes over the command's `@preDestroy` if the run `owns` it. */
  open(
    run: { runtime: Runtime; payload: unknown; track: Track | undefined },
    command: object,
    owns: boolean,
  ): JournalEntry;
}

export interface JournalEntry {
  /** The command gave a result, so there is something to undo. */
  record(result: unknown): void;
  /** The command is, or is no longer, at work that cannot be cancelled. */
  setPending(pending: boolean): void;
  /** The run has ended. */
  close(): void;
}
