import {
  UNFINISHED,
  type Claim,
  type NewRun,
  type RunChange,
  type RunName,
  type RunQuery,
  type StoredRun,
  type WorkflowVersion,
} from '../engine.js';
import type { Row, Tables } from './store.js';

/** What every connection hears once a write is committed. */
export interface Notice {
  readonly changes: RunChange[];
  isClaimable: boolean;
}

export interface Claimed extends Pick<Claim, 'run' | 'records' | 'isTakeover'> {
  readonly row: Row;
}

/** The queue's rules, applied to the tables. */
export class QueueTransaction {
  readonly notice: Notice = { changes: [], isClaimable: false };

  constructor(readonly tables: Tables) {}

  async add({ workflow, id, version, key, payload, payloads, seed }: NewRun): Promise<StoredRun | undefined> {
    const earlier = await this.tables.named({ workflow, id });
    if (earlier) return this.withInput(earlier);
    const row: Row = {
      position: await this.tables.addInput({ payload, payloads, seed }),
      workflow,
      id,
      version,
      key,
      status: 'waiting',
      isCancelled: false,
      createdAt: Date.now(),
      outcome: undefined,
      steps: 0,
      recoveries: 0,
      hasTurn: key === undefined || !(await this.tables.oldestUnfinished(key)),
      wasClaimed: false,
      worker: undefined,
      finishedAt: undefined,
    };
    await this.#put(row, undefined);
    return undefined;
  }

  async list({ workflow, id, statuses, after = 0, limit }: RunQuery): Promise<StoredRun[]> {
    const groups = [];
    for (const status of statuses ? new Set(statuses) : [undefined])
      groups.push(await this.tables.rows({ workflow, id, status, after, limit }));
    const runs = [];
    for (const row of oldest(groups, limit)) runs.push(await this.withInput(row));
    return runs;
  }

  async claim(workflows: readonly WorkflowVersion[], limit: number, worker: string): Promise<Claimed[]> {
    const groups = [];
    for (const workflow of workflows) groups.push(await this.tables.claimable(workflow, limit));
    const claimed = [];
    for (const row of oldest(groups, limit)) {
      const running = await this.change(row, { status: 'running', wasClaimed: true, worker });
      claimed.push({
        row: running,
        run: await this.withInput(running),
        records: row.wasClaimed ? await this.tables.journal(row.position) : [],
        isTakeover: row.worker !== undefined,
      });
    }
    return claimed;
  }

  async cancel(name: RunName): Promise<boolean> {
    const row = await this.tables.named(name);
    if (row && UNFINISHED.includes(row.status))
      await this.change(row, { isCancelled: true, status: row.wasClaimed ? row.status : 'cancelled' });
    return row !== undefined;
  }

  async changeParked(name: RunName, change: Partial<Row>): Promise<boolean> {
    const row = await this.tables.named(name);
    if (row?.status !== 'parked') return false;
    await this.change(row, change);
    return true;
  }

  /** A run that finishes passes its key's turn on. */
  async change(previous: Row, change: Partial<Row>): Promise<Row> {
    const row = { ...previous, ...change };
    const isFinished = !UNFINISHED.includes(row.status);
    if (isFinished) row.finishedAt = Date.now();
    await this.#put(row, previous);
    if (isFinished && row.hasTurn && row.key !== undefined) {
      const next = await this.tables.oldestUnfinished(row.key);
      if (next) await this.change(next, { hasTurn: true });
    }
    return row;
  }

  async withInput(row: Row): Promise<StoredRun> {
    const { payload, payloads, seed } = await this.tables.input(row.position);
    const { position, workflow, id, version, key, status, isCancelled, createdAt, outcome } = row;
    const { steps, recoveries } = row;
    // prettier-ignore
    return {
      position, workflow, id, version, key, status, isCancelled, createdAt, outcome, steps, recoveries,
      payload, payloads, seed,
    };
  }

  #put(row: Row, previous: Row | undefined): unknown {
    const { workflow, id, status, isCancelled } = row;
    if (status !== previous?.status || isCancelled !== previous.isCancelled)
      this.notice.changes.push({ workflow, id, status, isCancelled });
    if (status === 'waiting' && row.hasTurn) this.notice.isClaimable = true;
    return this.tables.put(row, previous);
  }
}

function oldest(groups: Row[][], limit: number): Row[] {
  return groups
    .flat()
    .sort((a, b) => a.position - b.position)
    .slice(0, limit);
}
