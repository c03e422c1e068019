import type { NewRun } from '../engine.js';
import { hash, lockId } from './hash.js';
import { NOTICE_COLUMNS, type Notice } from './notices.js';
import type { NewJob } from './queue.js';
import { nameHash } from './read-runs.js';
import type { Store } from './store.js';
import { IS_UNFINISHED } from './tables.js';

type Added = Notice & Omit<NewJob, 'id'> & { job: string };

/**
 * Stores runs, of which no two share a key, with their jobs. Says of each whether it was stored.
 *
 * One is left out if its name is taken, or if its key has a run from a transaction that began after this
 * one. pg-boss orders a key's jobs by when their transactions began, so this run would jump the queue.
 */
export function addRuns({ database, queue, channel }: Store, runs: NewRun[]): Promise<boolean[]> {
  const { schema } = database;
  const jobs = runs.map(() => crypto.randomUUID());
  const locks = runs.map(({ key, workflow, id }) =>
    key === undefined ? lockId(schema, workflow, id) : lockId(schema, key),
  );
  const fields = ['workflow', 'version', 'id', 'key', 'seed', 'payload', 'payloads'] as const;

  return channel.transaction(async (sql, announce) => {
    // Every process takes them in the same order, so none deadlocks.
    await sql.executeSql('SELECT pg_advisory_xact_lock(id) FROM unnest($1::bigint[]) id', [
      locks.sort((a, b) => a - b),
    ]);
    const columns = `job, name_hash, key_hash, ${fields.join(', ')}`;
    const { rows } = await sql.executeSql<Added>(
      `INSERT INTO ${schema}.durable_run (${columns})
      SELECT * FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::text[], $5::bigint[], $6::text[], $7::text[],
        $8::text[], $9::text[], $10::text[]) AS given (${columns})
      WHERE (
        SELECT count(*) = 0 FROM ${schema}.durable_run
        WHERE key_hash = given.key_hash AND created_at >= now() AND ${IS_UNFINISHED}
      )
      ON CONFLICT (name_hash) DO NOTHING
      RETURNING job, position::float8, version::float8, key_hash AS "keyHash", ${NOTICE_COLUMNS}`,
      [
        jobs,
        runs.map(nameHash),
        runs.map(({ key }) => (key === undefined ? null : hash(key))),
        ...fields.map((field) => runs.map((run) => run[field])),
      ],
    );
    if (rows.length > 0)
      await queue.add(
        sql,
        rows.map((row) => ({ ...row, id: row.job })),
      );
    await announce(rows);
    const stored = new Set(rows.map((row) => row.job));
    return jobs.map((job) => stored.has(job));
  });
}
