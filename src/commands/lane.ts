import { Backlog, LinkedList, type Job, type Link } from '../operators/index.js';
import { pathOf } from '../run/index.js';
import { LimitError, stopAll } from '../signals/index.js';
import type { AcceptedRun } from './accepted-run.js';
import type { Concurrency } from './concurrency.js';
import { refuseIfOwnUndoWaits } from './deadlocks.js';

/** The lanes of one mapping, or of one lane name, by key. A lane exists only while it has a run. */
export class Lanes {
  readonly #byKey = new Map<unknown, Lane>();

  admit(accepted: AcceptedRun, key: unknown, concurrency: Concurrency): void {
    const lane = this.#byKey.get(key) ?? this.#open(key);
    if (concurrency.strategy === 'switch' && accepted.run.plan.guards.length > 0)
      lane.admitOnceApproved(accepted, concurrency);
    else lane.admit(accepted, concurrency);
  }

  #open(key: unknown): Lane {
    const lane = new Lane(() => this.#byKey.get(key) === lane && this.#byKey.delete(key));
    this.#byKey.set(key, lane);
    return lane;
  }
}

/** Runs that take turns, first in, first out. Each applies its own mapping's strategy as it arrives. */
class Lane {
  readonly #backlog = new Backlog<LaneEntry>();
  /** Active and waiting, oldest first. */
  readonly #runs = new LinkedList<AcceptedRun>();
  readonly #onIdle: () => void;
  #latest: Map<unknown, AcceptedRun> | undefined;
  #approving = 0;
  #newestArrival = 0;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  get runs(): AcceptedRun[] {
    return this.#runs.toArray();
  }

  /** A switch cancels nothing until its guards say yes, and a slow yes never cancels a newer run. */
  admitOnceApproved(accepted: AcceptedRun, concurrency: Concurrency): void {
    let isSlow = false;
    let isApproving = true;
    const finish = () => {
      if (isApproving) this.#approving--;
      isApproving = false;
      this.advance();
    };
    this.#approving++;
    accepted.run.cleanUpWith(() => void (isApproving && finish()));
    accepted.approve(() => {
      if (isSlow && this.#newestArrival > accepted.arrival) accepted.run.stop('dropped');
      else this.admit(accepted, concurrency);
      finish();
    });
    isSlow = true;
  }

  admit(accepted: AcceptedRun, concurrency: Concurrency): void {
    const { strategy, limit, maxQueued } = concurrency;
    const { waiting, active } = this.#backlog;
    const blocked = waiting.size > 0 || active >= limit;
    if (blocked && strategy === 'exhaust') return accepted.run.stop('dropped');

    const displaced = blocked ? this.#displacedBy(accepted, strategy) : [];
    if (blocked && displaced.length === 0 && waiting.size >= maxQueued) return overflow(accepted, maxQueued);
    if (strategy === 'latest') (this.#latest ??= new Map()).set(accepted.mapping, accepted);
    this.#newestArrival = Math.max(this.#newestArrival, accepted.arrival);

    // Entered first, so that a run which arrives from the handler of a displaced one comes after this one.
    accepted.enterLane(new LaneEntry(this, accepted, limit, this.#runs, this.#backlog));
    if (displaced.length > 0) accepted.markPending();
    stopAll(
      displaced.map(({ run }) => run),
      strategy === 'switch' ? 'cancelled' : 'dropped',
    );
    this.advance();
    if (!accepted.isQueued) return;
    accepted.markQueued('lane');
    if (accepted.undo) refuseIfOwnUndoWaits(accepted, concurrency);
  }

  advance(): void {
    this.#backlog.drain();
    if (this.#backlog.idle && this.#approving === 0) this.#onIdle();
  }

  #displacedBy(accepted: AcceptedRun, strategy: Concurrency['strategy']): AcceptedRun[] {
    if (strategy === 'switch') return this.runs;
    const previous = strategy === 'latest' ? this.#latest?.get(accepted.mapping) : undefined;
    return previous?.isQueued ? [previous] : [];
  }
}

function overflow({ run }: AcceptedRun, maxQueued: number): void {
  run.fail(new LimitError(`The lane of ${pathOf(run).join(' → ')} is full: its maxQueued is ${maxQueued}.`));
}

/** One run's place in a lane. */
export class LaneEntry implements Job {
  readonly #inRuns: Link<AcceptedRun>;
  readonly #inBacklog: Link<LaneEntry>;
  #hasStarted = false;

  constructor(
    readonly lane: Lane,
    private readonly accepted: AcceptedRun,
    readonly limit: number,
    private readonly runs: LinkedList<AcceptedRun>,
    private readonly backlog: Backlog<LaneEntry>,
  ) {
    this.#inRuns = runs.push(accepted);
    this.#inBacklog = backlog.add(this);
  }

  get hasStarted(): boolean {
    return this.#hasStarted;
  }

  /** Its turn comes at the end of someone else's run. */
  start(): void {
    this.#hasStarted = true;
    this.accepted.run.enter(() => this.accepted.start());
  }

  /** Starts nothing: the run's outcome is delivered first, and then the lane is advanced. */
  leave(): void {
    this.runs.remove(this.#inRuns);
    if (this.#hasStarted) this.backlog.release();
    else this.backlog.waiting.remove(this.#inBacklog);
  }
}
