import type { WorkflowVersion } from '../engine.js';
import { NOTICE_COLUMNS, type Notice } from './notices.js';
import { FETCH_SETTINGS, groupOf, type Attempt } from './queue.js';
import type { Store } from './store.js';
import { IS_UNFINISHED } from './tables.js';

/** What a worker shows to write to a run. */
export interface Lease {
  readonly position: number;
  /** The run's `claim` column, until another worker takes it. */
  readonly token: string;
  readonly isTakeover: boolean;
  /** A worker has had the run before, so it may have a journal. */
  readonly isResumed: boolean;
  attempt: Attempt;
  fetchedAt: number;
}

/** Fetches jobs and marks their runs, in one transaction. */
export class RunTaker {
  readonly #store: Store;
  /** `fetch` can leave groups out but cannot ask for some, so the others are learnt as they turn up. */
  readonly #seenGroups = new Set<string>();

  constructor(store: Store) {
    this.#store = store;
  }

  async take(workflows: readonly WorkflowVersion[], limit: number): Promise<Lease[]> {
    const known = new Set(workflows.map(groupOf));
    for (;;) {
      const leases = await this.#tryToTake(known, limit);
      if (leases) return leases;
      // Their own workers may have skipped those jobs while they were locked here.
      await this.#store.channel.wakeWorkers();
    }
  }

  /** Takes nothing, and resolves to undefined, if it comes upon a workflow that it did not know to leave out. */
  #tryToTake(known: Set<string>, limit: number): Promise<Lease[] | undefined> {
    const { database, queue, channel } = this.#store;
    const others = [...this.#seenGroups].filter((group) => !known.has(group));
    return channel.transaction(async (sql, announce, rollBack) => {
      const fetchedAt = Date.now();
      const jobs = await queue.fetch(sql, limit, others);
      if (jobs.length === 0) return [];
      for (const { group } of jobs) this.#seenGroups.add(group);
      if (jobs.some(({ group }) => !known.has(group))) {
        rollBack();
        return undefined;
      }

      const token = crypto.randomUUID();
      const table = `${database.schema}.durable_run`;
      const { rows } = await sql.executeSql<
        Notice & { job: string; isTakeover: boolean; isResumed: boolean }
      >(
        `UPDATE ${table} SET status = 'running', claim = $2
        FROM (SELECT position AS taken, status AS was, claim AS earlier FROM ${table} WHERE position = ANY($1::bigint[])) before
        WHERE position = ANY($1) AND position = taken AND ${IS_UNFINISHED}
        RETURNING job, was = 'running' AS "isTakeover", earlier IS NOT NULL AS "isResumed", ${NOTICE_COLUMNS}`,
        [jobs.map((job) => job.position), token],
      );
      const runs = new Map(rows.map((row) => [row.job, row]));
      // The job of a run that was deleted by hand would hold its key for ever.
      await queue.remove(
        sql,
        jobs.filter((job) => !runs.has(job.id)),
      );
      await announce(rows);
      return jobs.flatMap((job) => {
        const run = runs.get(job.id);
        if (!run) return [];
        const { isTakeover, isResumed } = run;
        return [{ position: job.position, token, isTakeover, isResumed, attempt: job, fetchedAt }];
      });
    }, FETCH_SETTINGS);
  }
}
