import type { RunName } from '../engine.js';
import type { Database } from './database.js';
import { NOTICE_COLUMNS, type Notice } from './notices.js';
import { nameHash } from './read-runs.js';
import type { Store } from './store.js';
import { IS_UNFINISHED } from './tables.js';

export async function cancelRun({ database, queue, channel }: Store, name: RunName): Promise<boolean> {
  const table = `${database.schema}.durable_run`;
  const values = [nameHash(name)];
  const { rows } = await database.executeSql<{ job: string; isNew: boolean }>(
    `SELECT job, claim IS NULL AND ${IS_UNFINISHED} AS "isNew" FROM ${table} WHERE name_hash = $1`,
    values,
  );
  const [run] = rows;
  if (!run) return false;

  const endUnclaimed = () =>
    channel.transaction(async (sql, announce, rollBack) => {
      await queue.remove(sql, [run.job]);
      const ended = await sql.executeSql<Notice>(
        `UPDATE ${table} SET is_cancelled = true, status = 'cancelled', finished_at = now()
        WHERE name_hash = $1 AND claim IS NULL AND ${IS_UNFINISHED} RETURNING ${NOTICE_COLUMNS}`,
        values,
      );
      // A worker was quicker, and needs its job.
      if (ended.rows.length === 0) rollBack();
      await announce(ended.rows);
      return ended.rows.length > 0;
    });
  if (run.isNew && (await endUnclaimed())) return true;

  await channel.transaction(async (sql, announce) => {
    const marked = await sql.executeSql<Notice>(
      `UPDATE ${table} SET is_cancelled = true
      WHERE name_hash = $1 AND ${IS_UNFINISHED} AND NOT is_cancelled RETURNING ${NOTICE_COLUMNS}`,
      values,
    );
    await announce(marked.rows);
  });
  return true;
}

/** Retries a parked run, or discards it. Resolves to whether it was parked. */
export function unparkRun({ database, queue, channel }: Store, name: RunName, status: 'waiting' | 'failed') {
  const changes = status === 'waiting' ? 'outcome = NULL, recoveries = 0' : 'finished_at = now()';
  return channel.transaction(async (sql, announce) => {
    const { rows } = await sql.executeSql<Notice & { job: string }>(
      `UPDATE ${database.schema}.durable_run SET status = $2, ${changes}
      WHERE name_hash = $1 AND status = 'parked' RETURNING job, ${NOTICE_COLUMNS}`,
      [nameHash(name), status],
    );
    for (const { job } of rows)
      await (status === 'waiting' ? queue.unpark(sql, job) : queue.remove(sql, [job]));
    await announce(rows);
    return rows.length > 0;
  });
}

const REMOVED_AT_ONCE = 1_000;
// Longer would take the cut-off out of PostgreSQL's range of dates.
const MAX_AGE_MS = 1e14;

/** Works in short statements, and skips what another process is removing. */
export async function removeFinishedRuns(
  database: Database,
  age: number,
  isClosing: () => boolean,
): Promise<void> {
  const table = `${database.schema}.durable_run`;
  for (let removed = REMOVED_AT_ONCE; removed === REMOVED_AT_ONCE && !isClosing();) {
    const { rows } = await database.executeSql(
      `DELETE FROM ${table} WHERE position = ANY(ARRAY(
        SELECT position FROM ${table} WHERE finished_at <= now() - $1::float8 * interval '1 ms'
        LIMIT ${REMOVED_AT_ONCE} FOR UPDATE SKIP LOCKED
      )) RETURNING 1`,
      [Math.min(age, MAX_AGE_MS)],
    );
    removed = rows.length;
  }
}
