import type { Claim, EngineListener, WorkflowVersion } from '../engine.js';
import { Batch } from './batch.js';
import { EXPIRY_SECONDS } from './queue.js';
import { journalsAt, runsAt } from './read-runs.js';
import type { Store } from './store.js';
import { RunTaker, type Lease } from './take-runs.js';
import { endRuns, saveRuns, type End, type Save } from './write-runs.js';

/** Makes a call part of the connection, which waits for it when it closes and explains its failure. */
export type Track = <Result>(call: () => Promise<Result>) => Promise<Result>;

const HEARTBEAT_MS = 2_000;
const RENEW_AFTER_MS = (EXPIRY_SECONDS * 1000) / 2;

/** The claims that one connection holds, and the heartbeat that keeps them. */
export class Claims {
  readonly #store: Store;
  readonly #listener: EngineListener;
  readonly #track: Track;
  readonly #taker: RunTaker;
  readonly #saves: Batch<Save, boolean>;
  readonly #ends: Batch<End, boolean>;
  /** By position. There is no claim yet while its run is being read. */
  readonly #held = new Map<number, { readonly lease: Lease; claim?: Claim }>();
  #timer: NodeJS.Timeout | undefined;
  #lastJobWrite: Promise<unknown> = Promise.resolve();

  constructor(store: Store, listener: EngineListener, track: Track) {
    this.#store = store;
    this.#listener = listener;
    this.#track = track;
    this.#taker = new RunTaker(store);
    this.#saves = new Batch(
      (saves) => saveRuns(store.database, saves),
      ({ records }) => records.reduce((sum, record) => sum + record.length, 0),
    );
    this.#ends = new Batch(
      (ends) => this.#inTurn(() => this.#end(ends)),
      ({ outcome }) => outcome?.length ?? 0,
    );
  }

  async take(workflows: readonly WorkflowVersion[], limit: number): Promise<Claim[]> {
    const leases = await this.#taker.take(workflows, limit);
    if (leases.length === 0) return [];
    for (const lease of leases) {
      // After an outage, a worker may take over from itself.
      const earlier = this.#held.get(lease.position);
      if (earlier) this.#lose(earlier.lease);
      this.#held.set(lease.position, { lease });
    }
    this.#beatLater();
    try {
      // After the commit, so that a process that freezes over a long journal holds no lock.
      const { database } = this.#store;
      const [runs, journals] = await Promise.all([
        runsAt(
          database,
          leases.map((lease) => lease.position),
        ),
        journalsAt(
          database,
          leases.filter((lease) => lease.isResumed).map((lease) => lease.position),
        ),
      ]);
      return runs.flatMap((run) => {
        const held = this.#held.get(run.position);
        return held ? [(held.claim = this.#claimOf(held.lease, run, journals.get(run.position) ?? []))] : [];
      });
    } catch (error) {
      for (const lease of leases) this.#lose(lease);
      throw error;
    }
  }

  /** Lets others take over what is still held, without their waiting for the leases to run out. */
  async close(): Promise<void> {
    clearTimeout(this.#timer);
    const attempts = [...this.#held.values()].map(({ lease }) => lease.attempt);
    this.#held.clear();
    if (attempts.length === 0) return;
    const { database, queue, channel } = this.#store;
    await this.#inTurn(() => queue.handOver(database, attempts));
    await channel.wakeWorkers();
  }

  #claimOf(lease: Lease, run: Claim['run'], records: string[]): Claim {
    const write = <Item>(batch: Batch<Item, boolean>, item: Item) =>
      this.#holds(lease) ? this.#track(() => batch.call(item)) : Promise.resolve(false);
    return {
      run,
      records,
      isTakeover: lease.isTakeover,
      save: async (progress) => {
        const isSaved = await write(this.#saves, { ...progress, lease });
        if (!isSaved) this.#lose(lease);
        return isSaved;
      },
      end: (ending) => write(this.#ends, { ...ending, lease }),
      release: () => write(this.#ends, { status: 'waiting', outcome: undefined, lease }),
    };
  }

  async #end(ends: End[]): Promise<boolean[]> {
    const held = ends.filter(({ lease }) => this.#holds(lease));
    const results = await endRuns(this.#store, held);
    const ended = held.filter((_, at) => results[at]);
    for (const { lease } of ended) if (this.#holds(lease)) this.#held.delete(lease.position);
    for (const { lease } of held) this.#lose(lease);
    return ends.map((end) => ended.includes(end));
  }

  #holds(lease: Lease): boolean {
    return this.#held.get(lease.position)?.lease === lease;
  }

  #lose(lease: Lease): void {
    const held = this.#held.get(lease.position);
    if (held?.lease !== lease) return;
    this.#held.delete(lease.position);
    if (held.claim) this.#listener.lost(held.claim);
  }

  /** A heartbeat and an ending lock the same jobs in different orders, so they take turns. */
  #inTurn<Result>(write: () => Promise<Result>): Promise<Result> {
    return (this.#lastJobWrite = this.#lastJobWrite.then(write, write));
  }

  #beatLater(): void {
    if (this.#timer || this.#held.size === 0) return;
    this.#timer = setTimeout(() => {
      this.#inTurn(() => this.#beat())
        .catch((error) => this.#listener.failed(error))
        .finally(() => {
          this.#timer = undefined;
          this.#beatLater();
        });
    }, HEARTBEAT_MS);
  }

  async #beat(): Promise<void> {
    const { database, queue } = this.#store;
    const leases = [...this.#held.values()].map(({ lease }) => lease);
    if (leases.length === 0) return;
    const kept = await queue.touch(leases.map((lease) => lease.attempt));
    for (const lease of leases) if (!kept.has(lease.attempt.id)) this.#lose(lease);

    // A few at a time, lest renewals hold up the next heartbeat.
    const old = leases.filter((lease) => this.#holds(lease) && Date.now() - lease.fetchedAt > RENEW_AFTER_MS);
    for (const lease of old.slice(0, 10)) {
      const attempt = await database.transaction((sql) => queue.renew(sql, lease.attempt));
      if (attempt) Object.assign(lease, { attempt, fetchedAt: Date.now() });
      else this.#lose(lease);
    }
  }
}
