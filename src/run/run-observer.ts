import type { Outcome } from '../signals/index.js';
import type { Progress, Ready } from '../task/index.js';
import type { RunFailure } from './failure.js';
import type { Position } from './position.js';
import type { CommandInterceptor } from './runtime.js';

/** Whoever started a run: a mapping, `context.execute`, or the run that it is a step of. */
export interface RunObserver {
  /** Set only if someone listens, so that nobody else pays for progress. */
  readonly onProgress: ((progress: Progress) => void) | undefined;
  readonly ready: Ready | undefined;
  /** The signal or Observable that set the run off. */
  readonly trigger?: object | undefined;
  /** Outermost first. */
  readonly interceptors?: readonly CommandInterceptor[];
  /** Tells a step from the other steps of its macro. */
  readonly index?: number | string | undefined;
  /** For a run with no parent that takes up the work of an earlier one. */
  readonly position?: Position;
  /** The run is one subscription to the operators of its parent, and no run of its own to the user. */
  readonly isAttempt?: boolean;
  /** For a run with no parent that does the work of a step, the names on the way to that. */
  pathAbove?(): string[];
  /** A guard has yet to answer. */
  waitsForGuard?(): void;
  /** The guards have approved. False means that the observer has other plans for the run. */
  tryToStart?(): boolean;
  next(value: unknown): void;
  /** Called once, when nothing of the run is left but its `heldValue`. */
  ended(outcome: Outcome, failure: RunFailure | undefined): void;
}
