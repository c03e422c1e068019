import type { Context } from '../../context/index.js';
import type { Claim, Connection, Ending } from '../engine.js';
import type { Settings } from '../options.js';
import { decodePayloads } from '../payloads.js';
import { Replay, type DurableRunControl } from '../replay/index.js';
import type { Retries } from '../retries.js';
import { keyOf } from '../stored-text.js';
import { JournalWriter } from './journal-writer.js';
import type { RecoveryLane } from './recovery-lane.js';

/** What the runs of one worker share. */
export interface Workplace {
  readonly context: Context;
  readonly settings: Settings;
  readonly connection: Connection;
  readonly retries: Retries;
  readonly recoveryLane: RecoveryLane;
}

/** A run from its claim until this worker lets go of it. */
export class ClaimedRun {
  readonly claim: Claim;
  readonly #place: Workplace;
  readonly #journal: JournalWriter;
  #replay: Replay | undefined;
  #leaveLane: (() => void) | undefined;
  /** What a test has asked for, which comes before the claim is given up. */
  #testing: Promise<unknown> | undefined;
  #isCancelled: boolean;
  #isStopping = false;
  #isAbandoned = false;

  constructor(claim: Claim, place: Workplace) {
    this.claim = claim;
    this.#place = place;
    this.#isCancelled = claim.run.isCancelled;
    this.#journal = new JournalWriter(claim, place.retries, (wasHeld, hasRecords) => {
      if (!wasHeld) this.abandon();
      else if (hasRecords) this.#leaveLane?.();
    });
  }

  /** Resolves to the ending that it stored, or to undefined if the run is left to another claim. It never rejects. */
  async work(): Promise<Ending | undefined> {
    const ending = await this.#recoverAndPlay().catch((error: unknown) => this.#parked(error));
    await this.#journal.drained();
    if (this.#testing) await this.#testing;
    const isStored = ending && !this.#isAbandoned && (await this.#end(ending));
    // One that was lost is fenced off, so this does no harm.
    if (!isStored) await this.#place.retries.keepTrying(() => this.claim.release());
    this.#leaveLane?.();
    return isStored ? ending : undefined;
  }

  cancel(): void {
    if (!this.#isCancelled) this.#replay?.cancel();
    this.#isCancelled = true;
  }

  stop(): void {
    this.#isStopping = true;
    if (this.#replay) this.#replay.stop();
    else this.#leaveLane?.();
  }

  abandon(): void {
    this.#isStopping = this.#isAbandoned = true;
    this.#journal.close();
    this.#replay?.abandon();
    this.#leaveLane?.();
  }

  async #recoverAndPlay(): Promise<Ending | undefined> {
    const { run, isTakeover } = this.claim;
    const { maxRecoveries } = this.#place.settings;
    const recoveries = run.recoveries + Number(isTakeover);
    if (recoveries > maxRecoveries) {
      const times = recoveries === 1 ? 'once' : `${recoveries} times in a row`;
      throw new Error(`Its worker died ${times} with no progress, which is more than maxRecoveries allows.`);
    }
    if (recoveries >= 2 && maxRecoveries !== Infinity) {
      const { turn, leave } = this.#place.recoveryLane.enter();
      this.#leaveLane = leave;
      await turn;
    }
    // Counted only now, so that a run is not blamed for a death that came while it waited.
    if (isTakeover && !this.#isStopping) {
      this.#journal.countRecovery();
      await this.#journal.drained();
    }
    return this.#isStopping ? undefined : this.#play();
  }

  async #play(): Promise<Ending | undefined> {
    const { run, records } = this.claim;
    const { context, settings } = this.#place;
    const { codec, undoAttempts } = settings;
    const { name, command } = settings.workflows.of(run)!; // Only listed workflows are claimed.
    const replay = (this.#replay = new Replay({
      context,
      name,
      command,
      payload: codec.decode(run.payload),
      payloads: decodePayloads(run.payloads, codec),
      seed: run.seed,
      records,
      append: (record, endsStep) => this.#journal.append(record, endsStep),
      codec,
      undoAttempts,
      isCancelled: this.#isCancelled,
      controlOf: (replay) => this.#controlOf(replay),
    }));
    // The first step may have destroyed the context before the constructor returned.
    if (this.#isStopping) replay.stop();

    const ended = await replay.ended;
    if (ended.status === 'stopped') return undefined;
    if ('error' in ended) return { status: ended.status, outcome: codec.encodeFailure(ended.error) };
    const values = 'values' in ended ? ended.values : [];
    return {
      status: ended.status,
      outcome: values.length > 0 ? codec.encode(values.at(-1), 'result') : undefined,
    };
  }

  #controlOf(replay: Replay): DurableRunControl {
    const { connection, retries } = this.#place;
    const storeCancel = () => retries.keepTrying(() => connection.cancel(this.claim.run));
    return {
      id: keyOf(this.claim.run),
      cancel: () => {
        replay.recordCancel();
        this.#testing = storeCancel();
      },
      crash: ({ until, isCancelled }) => {
        this.#testing = isCancelled ? until.then(storeCancel) : until;
        this.abandon();
      },
    };
  }

  #parked(error: unknown): Ending {
    return { status: 'parked', outcome: this.#place.settings.codec.encodeFailure(error) };
  }

  async #end(ending: Ending): Promise<boolean | undefined> {
    let tries = 0;
    const attempt = async () => {
      const isRepeat = tries++ > 0;
      if (await this.claim.end(ending)) return true;
      // The try that failed may have been stored all the same.
      const stored = isRepeat ? await this.#place.connection.get(this.claim.run) : undefined;
      return stored?.status === ending.status && stored.outcome === ending.outcome;
    };
    return this.#place.retries.keepTrying(attempt, () => !this.#isAbandoned);
  }
}
