import type { PgBoss } from 'pg-boss';
import type { WorkflowVersion } from '../engine.js';
import type { Database, Sql } from './database.js';
import type { Drivers } from './drivers.js';
import { hash } from './hash.js';

/** One fetch of a job. pg-boss ignores a call about an earlier one. */
export interface Attempt {
  readonly id: string;
  readonly retryCount: number;
}

export interface FetchedJob extends Attempt {
  readonly position: number;
  readonly group: string;
}

export interface NewJob extends WorkflowVersion {
  readonly id: string;
  readonly position: number;
  readonly keyHash: string | null;
}

/** pg-boss takes a job back this long after it was fetched, heartbeats or not, and allows no more. */
export const EXPIRY_SECONDS = 14 * 24 * 60 * 60;

const QUEUE = 'rxlegs';
const MAX_INTEGER = 2 ** 31 - 1;
const NEVER = new Date('9000-01-01T00:00:00Z');

/**
 * For a transaction that fetches. After a burst the statistics still show an empty queue, and a nested loop then
 * compares every waiting job with every key, for longer than a lease. A loop that cannot be avoided gets a cost
 * that would set off the JIT.
 */
export const FETCH_SETTINGS = 'SET LOCAL enable_nestloop = off; SET LOCAL jit = off';

/** Jobs are grouped by workflow, since a group is what `fetch` can leave out without disturbing the order. */
export const groupOf = ({ workflow, version }: WorkflowVersion): string => hash(workflow, version);

/**
 * One pg-boss job for each unfinished run: it gives the order, the lease and the takeover. A
 * transaction that changes both locks the job before the run, unless the run is parked.
 */
export class Queue {
  readonly #boss: PgBoss;

  constructor({ PgBoss }: Drivers, database: Database, failed: (error: unknown) => void) {
    this.#boss = new PgBoss({
      db: database,
      schema: database.schema,
      createSchema: false,
      allowSchemaCaseVariant: true,
      superviseIntervalSeconds: 1,
      monitorIntervalSeconds: 1,
      monitorVacuum: false,
      schedule: false,
      registerInstance: false,
      // Every idle poll would be a span.
      openTelemetry: { enabled: false },
    }).on('error', failed);
  }

  async start(): Promise<void> {
    await this.#boss.start();
    if (await this.#boss.getQueue(QUEUE)) return;
    await this.#boss.createQueue(QUEUE, {
      policy: 'key_strict_fifo',
      heartbeatSeconds: 10,
      expireInSeconds: EXPIRY_SECONDS,
      // By default a job is deleted after waiting 14 days, and fails for good after two takeovers.
      retentionSeconds: MAX_INTEGER,
      retryLimit: MAX_INTEGER,
      retryDelay: 0,
    });
  }

  stop(): Promise<void> {
    return this.#boss.stop({ graceful: false });
  }

  /** Jobs of one transaction have no order among themselves, so no two may share a key. */
  async add(db: Sql, jobs: readonly NewJob[]): Promise<void> {
    const inserts = jobs.map((job) => ({
      id: job.id,
      data: { position: job.position },
      singletonKey: job.keyHash ?? `run-${String(job.position).padStart(16, '0')}`,
      group: { id: groupOf(job) },
    }));
    await this.#boss.insert(QUEUE, inserts, { db });
  }

  async fetch(db: Sql, batchSize: number, ignoreGroups: string[]): Promise<FetchedJob[]> {
    const jobs = await this.#boss.fetch<{ position: number }>(QUEUE, { db, batchSize, ignoreGroups });
    return jobs.map(({ id, retryCount, data, groupId }) => ({
      id,
      retryCount,
      ...data,
      group: groupId ?? '',
    }));
  }

  /** Extends leases. Like `handOver` and `remove`, it resolves to the ids of the jobs that were still held. */
  async touch(attempts: Attempt[]): Promise<Set<string>> {
    return new Set((await this.#boss.touch(QUEUE, attempts)).settled);
  }

  /** The jobs can be fetched at once, and stay first for their keys. */
  async handOver(db: Sql, attempts: Attempt[]): Promise<Set<string>> {
    return new Set(attempts.length > 0 ? (await this.#boss.fail(QUEUE, attempts, null, { db })).settled : []);
  }

  /** Frees the keys. Completed jobs would stay in the table, which supervision counts every second. */
  async remove(db: Sql, jobs: Attempt[] | string[]): Promise<Set<string>> {
    return new Set(jobs.length > 0 ? (await this.#boss.deleteJob(QUEUE, jobs, { db })).settled : []);
  }

  /** Keeps a job that was handed over from being fetched. It still blocks its key. */
  async park(db: Sql, id: string): Promise<void> {
    await this.#boss.update(QUEUE, undefined, { db, id, startAfter: NEVER });
  }

  async unpark(db: Sql, id: string): Promise<void> {
    await this.#boss.update(QUEUE, undefined, { db, id, startAfter: '0 seconds' });
  }

  /** Starts a job's expiry afresh. `fetch` takes no id, so the job is singled out by a priority of its own. */
  async renew(db: Sql, attempt: Attempt): Promise<Attempt | undefined> {
    if ((await this.handOver(db, [attempt])).size === 0) return undefined;
    const priority = 1 + Math.floor(Math.random() * (MAX_INTEGER - 1));
    await this.#boss.update(QUEUE, undefined, { db, id: attempt.id, priority });
    const [job] = await this.#boss.fetch(QUEUE, { db, minPriority: priority, maxPriority: priority });
    return job?.id === attempt.id ? job : undefined;
  }
}
