import { captureAsyncContext, inAsyncContext } from '../../operators/index.js';
import type { Claim, Ending, RunChange, RunName, StoredRun } from '../engine.js';
import { Rereads } from '../rereads.js';
import { keyOf } from '../stored-text.js';
import { inBackground, within } from '../timers.js';
import { ClaimedRun, type Workplace } from './claimed-run.js';
import { RecoveryLane } from './recovery-lane.js';

const CLAIMED_AT_ONCE = 100;

/** Claims runs while it has room, works on them, and removes those that finished long ago. */
export class Worker {
  readonly #place: Workplace;
  readonly #onLetGo: (run: StoredRun, ending: Ending | undefined) => void;
  readonly #active = new Map<ClaimedRun, Promise<void>>();
  readonly #byName = new Map<string, ClaimedRun>();
  readonly #rereads = new Rereads<ClaimedRun>();
  /** That of `initialize`. Otherwise a run would see the `AsyncLocalStorage` of whichever caller woke the worker. */
  readonly #asyncContext = captureAsyncContext();
  /** Cancels that were heard while a claim was on its way, whose runs may have been read before them. */
  #cancelsWhileClaiming = new Set<string>();
  #mayHaveMissed = false;
  #mayHaveWork = true;
  #claiming: Promise<void> | undefined;
  #cancelSweep: (() => void) | undefined;
  #isStopping = false;

  /** `onLetGo` gets the ending if this worker stored one. */
  constructor(
    place: Omit<Workplace, 'recoveryLane'>,
    onLetGo: (run: StoredRun, ending: Ending | undefined) => void,
  ) {
    this.#place = { ...place, recoveryLane: new RecoveryLane() };
    this.#onLetGo = onLetGo;
  }

  start(): void {
    this.claimable();
    if (this.#place.settings.keepFor !== Infinity) void this.#sweep();
  }

  holds(name: RunName): boolean {
    return this.#byName.has(keyOf(name));
  }

  claimable(): void {
    this.#mayHaveWork = true;
    this.#fill();
  }

  changed(change: RunChange | undefined): void {
    if (!change) {
      this.#mayHaveMissed ||= this.#claiming !== undefined;
      for (const run of this.#active.keys()) this.#lookForCancel(run);
    } else if (change.isCancelled && change.status === 'running') {
      this.#byName.get(keyOf(change))?.cancel();
      if (this.#claiming) this.#cancelsWhileClaiming.add(keyOf(change));
    }
  }

  lost(claim: Claim): void {
    for (const run of this.#active.keys()) if (run.claim === claim) run.abandon();
  }

  /** Lets steps in flight end, for up to `stopTimeout`, and hands every run over. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#cancelSweep?.();
    this.#place.retries.wake();
    // By name, since a first step that destroys the context runs before its run is in `#active`.
    for (const run of this.#byName.values()) run.stop();
    const drained = Promise.resolve(this.#claiming).then(() => Promise.all(this.#active.values()));
    await within(this.#place.settings.stopTimeout, drained);
    this.#place.retries.giveUp();
    for (const run of this.#active.keys()) run.abandon();
    await drained;
  }

  get #room(): number {
    if (this.#isStopping || !this.#mayHaveWork) return 0;
    return Math.min(this.#place.settings.concurrency - this.#active.size, CLAIMED_AT_ONCE);
  }

  #fill(): void {
    if (this.#claiming || this.#room === 0) return;
    // A tick later, so that runs which ended together are replaced together.
    this.#claiming = Promise.resolve().then(async () => {
      await this.#claim();
      this.#claiming = undefined;
      this.#fill();
    });
  }

  async #claim(): Promise<void> {
    const { connection, retries, settings } = this.#place;
    const limit = this.#room;
    if (limit === 0) return;
    this.#mayHaveWork = this.#mayHaveMissed = false;
    this.#cancelsWhileClaiming = new Set();
    const attempt = () => connection.claim(settings.workflows.versions, limit);
    const claims = (await retries.keepTrying(attempt, () => !this.#isStopping)) ?? [];
    if (claims.length === limit) this.#mayHaveWork = true;
    for (const claim of claims) this.#apartFromCallers(() => this.#begin(claim));
  }

  #apartFromCallers(work: () => void): void {
    const { aroundBackground } = this.#place.context.runtime;
    inAsyncContext(this.#asyncContext, aroundBackground ? () => aroundBackground(work) : work);
  }

  #begin(claim: Claim): void {
    const run = new ClaimedRun(claim, this.#place);
    const name = keyOf(claim.run);
    this.#byName.get(name)?.abandon();
    this.#byName.set(name, run);
    if (this.#cancelsWhileClaiming.has(name)) run.cancel();
    if (this.#isStopping) run.stop();
    const done = run.work().then((ending) => {
      this.#active.delete(run);
      if (this.#byName.get(name) === run) this.#byName.delete(name);
      this.#onLetGo(claim.run, ending);
      this.#fill();
    });
    this.#active.set(run, done);
    if (this.#mayHaveMissed) this.#lookForCancel(run);
  }

  #lookForCancel(run: ClaimedRun): void {
    if (this.#isStopping) return;
    const { connection, retries } = this.#place;
    void this.#rereads.ask(run, async () => {
      const stored = await retries.keepTrying(
        () => connection.get(run.claim.run),
        () => this.#active.has(run),
      );
      if (stored?.isCancelled && this.#active.has(run)) run.cancel();
    });
  }

  async #sweep(): Promise<void> {
    const { connection, retries, settings } = this.#place;
    await retries.keepTrying(
      () => connection.removeFinished(settings.keepFor),
      () => false,
    );
    const interval = Math.min(Math.max(settings.keepFor / 10, 100), 60_000);
    if (!this.#isStopping) this.#cancelSweep = inBackground(interval, () => void this.#sweep());
  }
}
