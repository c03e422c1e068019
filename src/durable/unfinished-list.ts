import type { Subscriber } from 'rxjs';
import type { Codec } from './codec/codec.js';
import { UNFINISHED, type Connection, type DurableStatus, type RunChange, type StoredRun } from './engine.js';
import type { Retries } from './retries.js';
import { fromStored } from './stored-text.js';

/** A run that has not finished: it is waiting, running or parked. */
export interface UnfinishedRun<P = unknown> {
  /** What `result` and `cancel` take. */
  readonly id: string;
  /** Where it stands. */
  readonly status: DurableStatus;
  /** What it was started with. */
  readonly payload: P;
}

const PAGE = 1000;

/** Keeps one subscriber's list of a workflow's unfinished runs in step with storage. */
export class UnfinishedList {
  readonly #workflow: string;
  readonly #subscriber: Subscriber<readonly UnfinishedRun[]>;
  readonly #codec: Codec;

  readonly #runs = new Map<string, { position: number; run: UnfinishedRun }>();
  #shown: readonly UnfinishedRun[] | undefined;
  /** The ids to read again. Notices from several tabs come in any order, so only storage is believed. */
  #stale: Set<string> | 'all' = 'all';
  #isReading = false;

  constructor(workflow: string, subscriber: Subscriber<readonly UnfinishedRun[]>, codec: Codec) {
    this.#workflow = workflow;
    this.#subscriber = subscriber;
    this.#codec = codec;
  }

  changed(change: RunChange | undefined): void {
    if (!change) this.#stale = 'all';
    else if (change.workflow === this.#workflow && this.#stale !== 'all') this.#stale.add(change.id);
  }

  complete(): void {
    this.#subscriber.complete();
  }

  async update(connection: Connection, retries: Retries): Promise<void> {
    if (this.#isReading) return;
    this.#isReading = true;
    const isWanted = () => !this.#subscriber.closed;
    try {
      while (isWanted() && (this.#stale === 'all' || this.#stale.size > 0)) {
        const stale = this.#stale;
        this.#stale = new Set();
        const read = () => (stale === 'all' ? this.#readAll(connection) : this.#read(connection, stale));
        const found = await retries.keepTrying(read, isWanted);
        if (found) this.#show(stale === 'all' ? this.#runs.keys() : stale, found);
      }
    } catch (error) {
      this.#subscriber.error(error);
    } finally {
      this.#isReading = false;
    }
  }

  async #readAll(connection: Connection): Promise<StoredRun[]> {
    const runs: StoredRun[] = [];
    for (let size = PAGE; size === PAGE;) {
      const after = runs.at(-1)?.position ?? 0;
      const page = await connection.list({
        workflow: this.#workflow,
        statuses: UNFINISHED,
        after,
        limit: PAGE,
      });
      runs.push(...page);
      size = page.length;
    }
    return runs;
  }

  async #read(connection: Connection, ids: Set<string>): Promise<StoredRun[]> {
    const runs = await Promise.all(Array.from(ids, (id) => connection.get({ workflow: this.#workflow, id })));
    return runs.filter((run): run is StoredRun => run !== undefined && UNFINISHED.includes(run.status));
  }

  /** A run that is unchanged stays the same object, so that a view can skip it. */
  #show(asked: Iterable<string>, found: StoredRun[]): void {
    const gone = new Set(asked);
    for (const { id, position, status, payload } of found) {
      gone.delete(id);
      const known = this.#runs.get(id);
      const same = known?.position === position ? known.run : undefined;
      if (same?.status === status) continue;
      const run = {
        id: fromStored(id),
        status,
        payload: same ? same.payload : this.#codec.decodeLeniently(payload),
      };
      this.#runs.set(id, { position, run });
    }
    for (const id of gone) this.#runs.delete(id);

    const list = [...this.#runs.values()].sort((a, b) => a.position - b.position).map(({ run }) => run);
    if (list.length === this.#shown?.length && list.every((run, index) => run === this.#shown?.[index]))
      return;
    this.#shown = list;
    this.#subscriber.next([...list]);
  }
}
