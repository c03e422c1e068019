import type { NoResultReason } from './errors.js';

/** A run that can be stopped together with others. */
export interface Stoppable {
  /** Fixes why it stops, and calls no user's code. */
  beginStop(reason: NoResultReason): void;
  /** Tears down what it had started. */
  finishStop(): void;
}

/** Stops runs as one, so that none starts, or fails, because another has gone. Newer ones end first. */
export function stopAll(runs: readonly Stoppable[], reason: NoResultReason): void {
  for (const run of runs) run.beginStop(reason);
  for (const run of runs.toReversed()) run.finishStop();
}
