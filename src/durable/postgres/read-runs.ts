import { UNFINISHED, type RunName, type RunQuery, type StoredRun } from '../engine.js';
import type { Database } from './database.js';
import { hash } from './hash.js';

type RunRow = Omit<StoredRun, 'key' | 'outcome'> & { key: string | null; outcome: string | null };

// pg gives a bigint as a string, and a float8 as a number.
const COLUMNS = `position::float8, workflow, version::float8, id, key, seed, payload, payloads, status, outcome,
  steps, recoveries, is_cancelled AS "isCancelled", floor(extract(epoch FROM created_at) * 1000)::float8 AS "createdAt"`;

const toRun = (row: RunRow): StoredRun => ({
  ...row,
  key: row.key ?? undefined,
  outcome: row.outcome ?? undefined,
});

export const nameHash = ({ workflow, id }: RunName): string => hash(workflow, id);

export async function getRuns(database: Database, names: RunName[]): Promise<(StoredRun | undefined)[]> {
  const hashes = names.map(nameHash);
  const { rows } = await database.executeSql<RunRow>(
    `SELECT ${COLUMNS} FROM ${database.schema}.durable_run WHERE name_hash = ANY($1::uuid[])`,
    [hashes],
  );
  const runs = new Map(rows.map((row) => [nameHash(row), toRun(row)]));
  return hashes.map((name) => runs.get(name));
}

export async function listRuns(database: Database, query: RunQuery): Promise<StoredRun[]> {
  const { workflow, id, statuses, after = 0, limit } = query;
  const values: unknown[] = [];
  const parameter = (value: unknown) => `$${values.push(value)}`;
  const conditions = [`run.position > ${parameter(after)}`];
  if (workflow !== undefined) conditions.push(`workflow = ${parameter(workflow)}`);
  if (id !== undefined) conditions.push(`id = ${parameter(id)}`);
  if (statuses) conditions.push(`status = ANY(${parameter(statuses)})`);
  // These two say nothing new, but have an index.
  if (workflow !== undefined && id !== undefined)
    conditions.push(`name_hash = ${parameter(nameHash({ workflow, id }))}`);
  else if (statuses?.every((status) => UNFINISHED.includes(status))) conditions.push('finished_at IS NULL');

  const { rows } = await database.executeSql<RunRow>(
    `SELECT ${COLUMNS} FROM ${database.schema}.durable_run run WHERE ${conditions.join(' AND ')}
    ORDER BY run.position LIMIT ${parameter(Math.min(limit, Number.MAX_SAFE_INTEGER))}`,
    values,
  );
  return rows.map(toRun);
}

export async function runsAt(database: Database, positions: number[]): Promise<StoredRun[]> {
  const { rows } = await database.executeSql<RunRow>(
    `SELECT ${COLUMNS} FROM ${database.schema}.durable_run run WHERE position = ANY($1::bigint[]) ORDER BY run.position`,
    [positions],
  );
  return rows.map(toRun);
}

/** A row for each record, since pg takes seconds to parse an array that holds a large one. */
export async function journalsAt(database: Database, positions: number[]): Promise<Map<number, string[]>> {
  const journals = new Map(positions.map((position): [number, string[]] => [position, []]));
  if (positions.length === 0) return journals;
  const { rows } = await database.executeSql<{ position: number; record: string }>(
    `SELECT run::float8 AS position, record FROM ${database.schema}.durable_record
    WHERE run = ANY($1::bigint[]) ORDER BY run, index`,
    [positions],
  );
  for (const { position, record } of rows) journals.get(position)?.push(record);
  return journals;
}
