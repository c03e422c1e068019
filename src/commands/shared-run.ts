import { NO_VALUE, Provided, type RunFailure } from '../run/index.js';
import type { Caller, Outcome } from '../signals/index.js';
import type { Progress } from '../task/index.js';
import type { AcceptedRun } from './accepted-run.js';

/** The active runs of a `'join'` mapping that later ones can share, by key. */
export class SharedRuns {
  readonly #byKey = new Map<unknown, Set<SharedRun>>();
  readonly #keys = new WeakMap<AcceptedRun, unknown>();

  noteKey(run: AcceptedRun, key: unknown): void {
    this.#keys.set(run, key);
  }

  /** What a run that is about to start joins, or else leads. */
  share(run: AcceptedRun): SharedRun | undefined {
    if (!this.#keys.has(run)) return undefined;
    const key = this.#keys.get(run);
    const all = this.#byKey.get(key) ?? new Set();
    for (const shared of all) if (shared.admits(run)) return shared.add(run);
    const shared: SharedRun = new SharedRun(run, () => {
      all.delete(shared);
      if (all.size === 0) this.#byKey.delete(key);
    });
    this.#byKey.set(key, all.add(shared));
    return shared;
  }
}

/** One run that executes the command, and those that have joined it. They get its values and its outcome. */
export class SharedRun {
  readonly #joined = new Set<AcceptedRun>();
  readonly #payloads: readonly unknown[];
  readonly #onOver: () => void;
  #latest: unknown = NO_VALUE;
  /** Its last value, which ends the runs that joined before it reaches their callers. */
  #last: unknown = NO_VALUE;
  #hasLeaderLeft = false;
  #isOver = false;
  #isFailureTaken = false;

  constructor(
    readonly leader: AcceptedRun,
    onOver: () => void,
  ) {
    this.#payloads = payloadsOf(leader);
    this.#onOver = onOver;
  }

  admits(other: AcceptedRun): boolean {
    const [ours, theirs] = [this.#payloads, payloadsOf(other)];
    const isSameCall = ours.length === theirs.length && ours.every((value, at) => isSame(value, theirs[at]));
    return isSameCall && !this.leader.run.stopReason;
  }

  add(joiner: AcceptedRun): this {
    this.#joined.add(joiner);
    return this;
  }

  /** Gives a run that has just joined the latest value so far. */
  welcome({ run }: AcceptedRun): void {
    run.moveTo('running');
    run.trace?.mark('started', { joined: this.leader.run.trace });
    if (this.#latest !== NO_VALUE) run.emit(this.#latest);
  }

  next(from: AcceptedRun, value: unknown): void {
    if (from !== this.leader) return;
    if (this.#isOver) return void (this.#last = value);
    this.#latest = value;
    for (const { run } of [...this.#joined]) run.enter(() => run.emit(value));
  }

  progress(from: AcceptedRun, progress: Progress): void {
    if (from === this.leader) for (const { run } of [...this.#joined]) run.progress(progress);
  }

  /** The leader's caller has left. */
  goesOnWithoutLeader(): boolean {
    this.#hasLeaderLeft = true;
    return this.#joined.size > 0;
  }

  /** Whether it goes on for this joiner alone. */
  isLeftTo(member: AcceptedRun): boolean {
    return this.#hasLeaderLeft && this.#joined.size === 1 && this.#joined.has(member);
  }

  leave(member: AcceptedRun): void {
    if (member === this.leader) {
      this.#isOver = true;
      this.#isFailureTaken = [member, ...this.#joined].some(({ caller }) => caller?.isListening);
      return this.#onOver();
    }
    this.#joined.delete(member);
    if (this.#hasLeaderLeft && this.#joined.size === 0) this.leader.run.stop('cancelled');
  }

  /** Whether a member with this caller, or none, can leave the shared failure to those who wait for it. */
  othersTakeFailure(caller: Caller | undefined): boolean {
    return this.#isFailureTaken && !caller?.isListening;
  }

  ended(member: AcceptedRun, outcome: Outcome, failure: RunFailure | undefined): void {
    if (member !== this.leader) return;
    for (const { run } of [...this.#joined]) {
      run.enter(() => {
        if (outcome === 'succeeded') return run.succeed(this.#last);
        if (this.#last !== NO_VALUE) run.emit(this.#last);
        if (failure) run.failWith(failure);
        else run.stop('cancelled');
      });
    }
  }
}

function payloadsOf({ run }: AcceptedRun): readonly unknown[] {
  return run.locals.given?.values ?? [];
}

function isSame(a: unknown, b: unknown): boolean {
  const areProvided = a instanceof Provided && b instanceof Provided;
  return areProvided ? a.id === b.id && Object.is(a.value, b.value) : Object.is(a, b);
}
