import {
  catchError,
  endWith,
  ignoreElements,
  of,
  ReplaySubject,
  retry,
  Subscription,
  takeUntil,
  timer,
  type Observable,
} from 'rxjs';
import { within } from '../../operators/index.js';
import type { Runtime } from '../../run/index.js';
import type { JournalRecord } from './records.js';

/** Going forward, or taking back. */
export type Direction = 'step' | 'undo';

export interface LiveWorkOwner {
  mayStart(direction: Direction): boolean;
  write(record: JournalRecord): void;
  finished(): void;
  failed(error: unknown): void;
}

interface Job {
  readonly direction: Direction;
  readonly start: () => void;
}

/** What really happens in a run: guards, steps and undos that no record answers. Each tells of itself in records. */
export class LiveWork {
  /** Emits when the worker stops. What is in flight ends, and no wait goes on. */
  readonly stopping$ = new ReplaySubject<void>(1);
  readonly #runtime: Runtime;
  readonly #owner: LiveWorkOwner;
  readonly #waiting = new Set<Job>();
  readonly #active = new Set<Subscription>();

  constructor(runtime: Runtime, owner: LiveWorkOwner) {
    this.#runtime = runtime;
    this.#owner = owner;
  }

  get isActive(): boolean {
    return this.#active.size > 0;
  }

  /** Subscribes to `records` as soon as the run allows, unless it is unsubscribed from by then. A failure parks the run. */
  schedule(direction: Direction, records: Observable<JournalRecord>): Subscription {
    const owner = this.#owner;
    const subscription = new Subscription(() => {
      this.#waiting.delete(job);
      if (this.#active.delete(subscription)) owner.finished();
    });
    const start = (source: Observable<JournalRecord>) => {
      this.#active.add(subscription);
      const running = source.subscribe({
        next: (record) => owner.write(record),
        error: (error: unknown) => {
          owner.failed(error);
          subscription.unsubscribe();
        },
        complete: () => subscription.unsubscribe(),
      });
      subscription.add(running);
    };
    const mayStart = owner.mayStart(direction);
    const source = mayStart ? records : records.pipe(within(this.#runtime.captureCaller()));
    const job: Job = { direction, start: () => start(source) };
    if (mayStart) job.start();
    else this.#waiting.add(job);
    return subscription;
  }

  startWaiting(): void {
    for (const job of this.#waiting) {
      if (!this.#owner.mayStart(job.direction)) continue;
      this.#waiting.delete(job);
      job.start();
    }
  }

  /** Emits `undefined` on success, the last failure when the tries run out, and nothing if the worker stops first. */
  keepTrying(
    work: Observable<unknown>,
    tries: number,
    longestWait: number,
  ): Observable<{ error: unknown } | undefined> {
    const delay = (_: unknown, failures: number) =>
      timer(Math.min(1000 * 2 ** (failures - 1), longestWait)).pipe(takeUntil(this.stopping$));
    return work.pipe(
      ignoreElements(),
      endWith(undefined),
      retry({ count: tries - 1, delay }),
      catchError((error: unknown) => of({ error })),
    );
  }

  abandon(): void {
    this.#waiting.clear();
    for (const subscription of this.#active) subscription.unsubscribe();
  }
}
