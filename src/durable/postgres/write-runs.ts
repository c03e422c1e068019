import type { Ending, Progress } from '../engine.js';
import type { Database } from './database.js';
import { NOTICE_COLUMNS, type Notice } from './notices.js';
import type { Store } from './store.js';
import type { Lease } from './take-runs.js';

export interface Save extends Progress {
  readonly lease: Lease;
}

/** The end of a claim. A release makes the run waiting. */
export interface End {
  readonly lease: Lease;
  readonly status: Ending['status'] | 'waiting';
  readonly outcome: string | undefined;
}

/** Says of each whether its lease held. The lock on the run keeps a successor out until the records are in. */
export async function saveRuns(database: Database, saves: Save[]): Promise<boolean[]> {
  const { schema } = database;
  const { rows } = await database.executeSql<{ at: number }>(
    `WITH held AS (
      UPDATE ${schema}.durable_run run SET steps = given.steps, recoveries = given.recoveries
      FROM unnest($1::bigint[], $2::uuid[], $3::int[], $4::int[]) WITH ORDINALITY
        AS given (position, claim, steps, recoveries, number)
      WHERE run.position = ANY($1) AND run.position = given.position AND run.claim = given.claim AND status = 'running'
      RETURNING run.position, number::int - 1 AS at
    ), added AS (
      INSERT INTO ${schema}.durable_record
      SELECT position, index, record FROM unnest($5::int[], $6::int[], $7::text[]) AS given (at, index, record)
      JOIN held USING (at)
      ON CONFLICT DO NOTHING
    )
    SELECT at FROM held`,
    [
      saves.map(({ lease }) => lease.position),
      saves.map(({ lease }) => lease.token),
      saves.map(({ steps }) => steps),
      saves.map(({ recoveries }) => recoveries),
      saves.flatMap(({ records }, at) => records.map(() => at)),
      saves.flatMap(({ records, from }) => records.map((_, offset) => from + offset)),
      saves.flatMap(({ records }) => records),
    ],
  );
  const held = new Set(rows.map((row) => row.at));
  return saves.map((_, at) => held.has(at));
}

/** Says of each whether its lease held. Here the job is the fence, since a run changes hands only with its job. */
export function endRuns({ database, queue, channel }: Store, ends: End[]): Promise<boolean[]> {
  const keepsJob = ({ status }: End) => status === 'waiting' || status === 'parked';
  const attemptOf = ({ lease }: End) => lease.attempt;

  return channel.transaction(async (sql, announce) => {
    const kept = await queue.handOver(sql, ends.filter(keepsJob).map(attemptOf));
    const removed = await queue.remove(sql, ends.filter((end) => !keepsJob(end)).map(attemptOf));
    const held = ends.filter((end) => (keepsJob(end) ? kept : removed).has(end.lease.attempt.id));
    for (const { lease, status } of held) if (status === 'parked') await queue.park(sql, lease.attempt.id);

    const { rows } = await sql.executeSql<Notice>(
      `UPDATE ${database.schema}.durable_run SET status = ending, outcome = result,
        finished_at = CASE WHEN ending NOT IN ('waiting', 'parked') THEN now() END
      FROM unnest($1::bigint[], $2::text[], $3::text[]) AS given (ended, ending, result)
      WHERE position = ANY($1) AND position = ended RETURNING ${NOTICE_COLUMNS}`,
      [
        held.map(({ lease }) => lease.position),
        held.map(({ status }) => status),
        held.map(({ outcome }) => outcome),
      ],
    );
    await announce(rows);
    return ends.map((end) => held.includes(end));
  });
}
