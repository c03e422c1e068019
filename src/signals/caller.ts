import { fromEvent, Observable, type Subscriber } from 'rxjs';
import { misuse, nameOf } from '../injector/index.js';
import { NoResultError, type NoResultReason } from './errors.js';
import { assertRunOptions, type CallOptions, type RunOptions } from './run-options.js';

/** How a run ended. */
export type Outcome = 'succeeded' | 'failed' | NoResultReason;

/** A run's error, on its way to the one place that hears of it. */
interface Reportable {
  readonly error: unknown;
  /** Sends it to `errors$`. */
  report(): void;
}

const FURTHEST_LAST: readonly Outcome[] = ['unmapped', 'denied', 'dropped', 'cancelled', 'succeeded'];

/** Whoever waits for one `request`, `execute` or `call`. It gathers the outcomes of its runs into one. */
export class Caller {
  readonly options: RunOptions | undefined;
  readonly #subscriber: Subscriber<unknown>;
  readonly #source: object;
  readonly #runs: { callerLeft(): void }[] = [];
  // The delivery counts too, until every mapping has had it.
  #unfinished = 1;
  #furthest: Outcome = 'unmapped';
  #failure: Reportable | undefined;
  #abort: { readonly reason: unknown; tookEffect: boolean } | undefined;

  /** `source` is the signal or the command, which errors name. */
  constructor(subscriber: Subscriber<unknown>, source: object, options: RunOptions | undefined) {
    this.options = options;
    this.#subscriber = subscriber;
    this.#source = source;
    subscriber.add(this);
  }

  get isListening(): boolean {
    return !this.#subscriber.closed;
  }

  /** Asked before each run is made. */
  admitRun(): boolean {
    if (this.#abort) this.#abort.tookEffect = true;
    return this.isListening && !this.#abort;
  }

  add(run: { callerLeft(): void }): void {
    this.#unfinished++;
    this.#runs.push(run);
  }

  next(value: unknown): void {
    this.#subscriber.next(value);
  }

  fail(failure: Reportable): void {
    if (this.isListening && !this.#failure) this.#failure = failure;
    else failure.report();
    this.finish();
  }

  /** One of its runs has ended, or the delivery has. */
  finish(outcome?: Outcome): void {
    if (outcome && FURTHEST_LAST.indexOf(outcome) > FURTHEST_LAST.indexOf(this.#furthest)) {
      this.#furthest = outcome;
    }
    if (this.#abort && outcome && outcome !== 'succeeded') this.#abort.tookEffect = true;
    if (--this.#unfinished > 0 || !this.isListening) return;
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) this.#subscriber.error(failure.error);
    else if (this.#abort?.tookEffect) this.#subscriber.error(this.#abort.reason);
    else if (this.#furthest === 'succeeded') this.#subscriber.complete();
    else this.#subscriber.error(new NoResultError(nameOf(this.#source), this.#furthest as NoResultReason));
  }

  /** Cancels its runs, but stays to hear how they end. */
  abort(reason: unknown): void {
    this.#abort = { reason, tookEffect: false };
    this.#leaveRuns();
  }

  unsubscribe(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    failure?.report();
    this.#leaveRuns();
  }

  // Newest first, or cancelling an active run would start one that waits behind it.
  #leaveRuns(): void {
    for (let run = this.#runs.pop(); run; run = this.#runs.pop()) run.callerLeft();
  }
}

/** Hands `start` a caller at once, and gives the last value of its runs. */
export function callOnce(
  source: object,
  options: CallOptions | undefined,
  start: (caller: Caller) => void,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    assertRunOptions(options, 'call()');
    const abortSignal = options?.abortSignal;
    if (abortSignal !== undefined && typeof abortSignal?.addEventListener !== 'function')
      throw misuse('call()', 'abortSignal to be an AbortSignal', abortSignal);
    if (abortSignal?.aborted) throw abortSignal.reason;

    let last: unknown;
    new Observable((subscriber) => {
      const caller = new Caller(subscriber, source, options);
      if (abortSignal)
        subscriber.add(fromEvent(abortSignal, 'abort').subscribe(() => caller.abort(abortSignal.reason)));
      start(caller);
    }).subscribe({ next: (value) => (last = value), complete: () => resolve(last), error: reject });
  });
}
