import { Backlog, LinkedList, type Job, type Link } from '../operators/index.js';
import type { Concurrency } from './concurrency.js';
import { stopAll, type Accepted } from '../run/index.js';

/** A run, as its lane sees it. */
export interface Entrant extends Accepted {
  seat: Seat | undefined;
  /** Asks the guards, once. If the answer is no, the run has ended. */
  approve(): boolean;
  start(): void;
  markBusy(): void;
  markQueued(): void;
  overflow(maxQueued: number): void;
}

/** The lanes of one mapping, or of one lane name, by key. A lane exists only while it has a run. */
export class Lanes {
  readonly #byKey = new Map<unknown, Lane>();

  admit(run: Entrant, key: unknown, concurrency: Concurrency): void {
    if (concurrency.strategy === 'switch' && !run.approve()) return;
    const lane = this.#byKey.get(key) ?? this.#open(key);
    lane.admit(run, concurrency);
  }

  #open(key: unknown): Lane {
    const lane = new Lane(() => this.#byKey.get(key) === lane && this.#byKey.delete(key));
    this.#byKey.set(key, lane);
    return lane;
  }
}

/** Runs that take turns, first in, first out. Each applies its own mapping's strategy as it arrives. */
class Lane {
  readonly backlog = new Backlog<Seat>();
  /** Active and waiting, oldest first. */
  readonly runs = new LinkedList<Entrant>();
  #latest: Map<unknown, Entrant> | undefined;

  constructor(readonly onIdle: () => void) {}

  admit(run: Entrant, { strategy, limit, maxQueued }: Concurrency): void {
    const { waiting, active } = this.backlog;
    const blocked = waiting.size > 0 || active >= limit;
    if (blocked && strategy === 'exhaust') return run.stop('dropped');

    const displaced = blocked ? this.#displacedBy(run, strategy) : [];
    if (blocked && displaced.length === 0 && waiting.size >= maxQueued) return run.overflow(maxQueued);
    if (strategy === 'latest') (this.#latest ??= new Map()).set(run.mapping, run);

    // Seated first, so that a run which arrives from the handler of a displaced one comes after this one.
    run.seat = new Seat(this, run, limit);
    if (displaced.length > 0) run.markBusy();
    stopAll(displaced, strategy === 'switch' ? 'cancelled' : 'dropped');
    this.advance();
    if (run.waiting) run.markQueued();
  }

  advance(): void {
    this.backlog.drain();
    if (this.backlog.idle) this.onIdle();
  }

  #displacedBy(run: Entrant, strategy: Concurrency['strategy']): Entrant[] {
    if (strategy === 'switch') return this.runs.toArray();
    const previous = strategy === 'latest' ? this.#latest?.get(run.mapping) : undefined;
    return previous?.waiting ? [previous] : [];
  }
}

/** One run's place in a lane. */
export class Seat implements Job {
  started = false;
  readonly #run: Entrant;
  readonly #inRuns: Link<Entrant>;
  readonly #inBacklog: Link<Seat>;

  constructor(
    readonly lane: Lane,
    run: Entrant,
    readonly limit: number,
  ) {
    this.#run = run;
    this.#inRuns = lane.runs.push(run);
    this.#inBacklog = lane.backlog.add(this);
  }

  start(): void {
    this.started = true;
    this.#run.start();
  }

  /** Starts nothing: the caller delivers the run's outcome, and then advances the lane. */
  leave(): void {
    const { runs, backlog } = this.lane;
    runs.remove(this.#inRuns);
    if (this.started) backlog.release();
    else backlog.waiting.remove(this.#inBacklog);
  }
}
