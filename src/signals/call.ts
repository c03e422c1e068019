import type { Subscriber } from 'rxjs';
import { misuse, nameOf } from '../injector/index.js';
import type { Progress } from '../task/index.js';
import { NoResultError, type NoResultReason } from './errors.js';

/** Options for one `request` or `execute`. */
export type RunOptions = {
  /** Gets what the command passes to `run.progress`. */
  progress?: (progress: Progress) => void;
  /** More values that this call alone can inject by their class, such as the current user. */
  payloads?: unknown[];
};

/** How a run ended. */
export type Outcome = 'succeeded' | 'failed' | NoResultReason;

/** A failure that has yet to find its one place. */
export interface Failed {
  readonly error: unknown;
  /** Sends it to `errors$`. */
  report(): void;
}

const FURTHEST_LAST: readonly Outcome[] = ['unmapped', 'denied', 'dropped', 'cancelled', 'succeeded'];

export function assertRunOptions(options: RunOptions | undefined, caller: string): void {
  const { progress, payloads } = options ?? {};
  if (progress !== undefined && typeof progress !== 'function') {
    throw misuse(caller, 'progress to be a function', progress);
  }
  if (payloads !== undefined && !Array.isArray(payloads))
    throw misuse(caller, 'payloads to be an array', payloads);
}

/** One subscription to `request` or `execute`. It gathers the outcomes of its runs into one. */
export class Call {
  readonly options: RunOptions | undefined;
  readonly #subscriber: Subscriber<unknown>;
  readonly #source: object;
  readonly #runs: { cancel(): void }[] = [];
  // The dispatch holds the call open too, until every mapping has had it.
  #open = 1;
  #furthest: Outcome = 'unmapped';
  #failure: Failed | undefined;

  constructor(subscriber: Subscriber<unknown>, source: object, options: RunOptions | undefined) {
    this.options = options;
    this.#subscriber = subscriber;
    this.#source = source;
    subscriber.add(this);
  }

  get abandoned(): boolean {
    return this.#subscriber.closed;
  }

  join(run: { cancel(): void }): void {
    this.#open++;
    this.#runs.push(run);
  }

  next(value: unknown): void {
    this.#subscriber.next(value);
  }

  fail(failure: Failed): void {
    if (this.abandoned || this.#failure) failure.report();
    else this.#failure = failure;
    this.leave();
  }

  leave(outcome?: Outcome): void {
    if (outcome && FURTHEST_LAST.indexOf(outcome) > FURTHEST_LAST.indexOf(this.#furthest)) {
      this.#furthest = outcome;
    }
    if (--this.#open > 0 || this.abandoned) return;
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) this.#subscriber.error(failure.error);
    else if (this.#furthest === 'succeeded') this.#subscriber.complete();
    else this.#subscriber.error(new NoResultError(nameOf(this.#source), this.#furthest as NoResultReason));
  }

  unsubscribe(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    failure?.report();
    // Newest first, or cancelling an active run would start one that waits behind it.
    for (let run = this.#runs.pop(); run; run = this.#runs.pop()) run.cancel();
  }
}
