import { LinkedList, type Link } from '../operators/index.js';
import type { Outcome } from '../signals/index.js';
import type { CommandRun } from './command-run.js';
import type { RunFailure } from './failure.js';

/** The steps of one run that have not ended, and the failures of those that have. */
export class ActiveSteps {
  readonly #runs = new LinkedList<CommandRun>();
  #atWork = 0;
  #latestFailure: RunFailure | undefined;
  /** They go to `errors$` in the end, unless the run's own failure passes them on. */
  #unreportedFailures: RunFailure[] | undefined;

  get size(): number {
    return this.#runs.size;
  }

  get anyAtWork(): boolean {
    return this.#atWork > 0;
  }

  /** Whether a step has stopped but not ended, as one has while it rolls back. */
  get anyStopping(): boolean {
    return this.#runs.size > this.#atWork;
  }

  toArray(): CommandRun[] {
    return this.#runs.toArray();
  }

  add(step: CommandRun): Link<CommandRun> {
    this.#atWork++;
    return this.#runs.push(step);
  }

  noteStop(): void {
    this.#atWork--;
  }

  remove(link: Link<CommandRun>): void {
    this.#runs.remove(link);
  }

  /** A step's error is about to be handed to the macro, which may fail with it or recover. */
  noteFailure(failure: RunFailure): void {
    this.#latestFailure = failure;
    const unrecoverable = failure.unrecoverable();
    if (unrecoverable) this.keepUnreported(unrecoverable);
  }

  keepUnreported(failure: RunFailure): void {
    if (!this.#unreportedFailures?.includes(failure)) (this.#unreportedFailures ??= []).push(failure);
  }

  /** The step's failure that has this error, so that it keeps its source on the way up. */
  originOf(error: unknown): RunFailure | undefined {
    const latest = this.#latestFailure;
    return latest && latest.error === error
      ? latest
      : this.#unreportedFailures?.find((failure) => failure.error === error);
  }

  reportFailures(): void {
    for (const failure of this.#unreportedFailures?.splice(0) ?? []) failure.report();
  }

  /** Gives the failure that the run ends with, and reports those that it does not pass on. */
  settleFailures(stopReason: Outcome, own: RunFailure | undefined): RunFailure | undefined {
    const unreported = this.#unreportedFailures;
    if (!unreported) return own;
    // A failure says more than "cancelled" to a caller that is still there, as one is after a switch.
    const final = own ?? (stopReason === 'cancelled' ? unreported[0] : undefined);
    for (const failure of unreported) if (!final?.carries(failure)) failure.report();
    return final;
  }
}
