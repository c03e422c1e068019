import { UNFINISHED } from '../engine.js';
import type { Database, Sql } from './database.js';
import { lockId } from './hash.js';

export const FORMAT = 1;

/**
 * For a statement that finds its runs by another index. The statistics mostly say that nothing is unfinished, so
 * given `finished_at IS NULL` the planner would read all of `durable_run_unfinished`, however long the backlog.
 */
export const IS_UNFINISHED = `status IN ('${UNFINISHED.join("', '")}')`;

const definitions = (schema: string) => `
  CREATE TABLE ${schema}.durable_format (version integer NOT NULL);
  INSERT INTO ${schema}.durable_format VALUES (${FORMAT});

  CREATE TABLE ${schema}.durable_run (
    position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name_hash uuid NOT NULL UNIQUE,
    key_hash uuid,
    job uuid NOT NULL,
    claim uuid, -- The latest, which fences every write. It is null until a worker has had the run.
    workflow text NOT NULL,
    version bigint NOT NULL,
    id text NOT NULL,
    key text,
    seed text NOT NULL,
    payload text NOT NULL,
    payloads text NOT NULL,
    status text NOT NULL DEFAULT 'waiting',
    is_cancelled boolean NOT NULL DEFAULT false,
    outcome text,
    steps integer NOT NULL DEFAULT 0,
    recoveries integer NOT NULL DEFAULT 0,
    created_at timestamptz NOT NULL DEFAULT now(),
    finished_at timestamptz
  );
  CREATE INDEX durable_run_unfinished ON ${schema}.durable_run (position) WHERE finished_at IS NULL;
  CREATE INDEX durable_run_key ON ${schema}.durable_run (key_hash, created_at) WHERE key_hash IS NOT NULL;
  CREATE INDEX durable_run_finished ON ${schema}.durable_run (finished_at) WHERE finished_at IS NOT NULL;

  CREATE TABLE ${schema}.durable_record (
    run bigint REFERENCES ${schema}.durable_run ON DELETE CASCADE,
    index integer,
    record text NOT NULL,
    PRIMARY KEY (run, index)
  )`;

interface Found {
  readonly encoding: string;
  readonly hasSchema: boolean;
  readonly hasTables: boolean;
}

/** Makes the schema and the tables that are not pg-boss's, unless they are there. */
export function createTables(database: Database, schemaName: string): Promise<void> {
  return database.transaction(async (sql) => {
    await sql.executeSql('SELECT pg_advisory_xact_lock($1)', [lockId('tables', schemaName)]);
    // IF NOT EXISTS would ask for the privilege to create even when there is nothing to create.
    const { rows } = await sql.executeSql<Found>(
      `SELECT current_setting('server_encoding') AS encoding,
        EXISTS (SELECT FROM pg_namespace WHERE nspname = $1) AS "hasSchema",
        EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'durable_format') AS "hasTables"`,
      [schemaName],
    );
    const [{ encoding, hasSchema, hasTables }] = rows as [Found];
    if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
      throw new Error(`the encoding ${encoding} cannot hold all text. Use a database with ENCODING 'UTF8'`);
    }
    if (!hasSchema) await sql.executeSql(`CREATE SCHEMA ${database.schema}`);
    await (hasTables ? checkFormat(sql, database.schema) : sql.executeSql(definitions(database.schema)));
  });
}

async function checkFormat(sql: Sql, schema: string): Promise<void> {
  const { rows } = await sql.executeSql<{ version: number }>(`SELECT version FROM ${schema}.durable_format`);
  const version = rows[0]?.version;
  if (version === FORMAT) return;
  throw new Error(
    `the schema ${schema} has format ${version}, and this rxlegs reads format ${FORMAT}. Upgrade rxlegs`,
  );
}

/** Finds now what would otherwise stop a run halfway. */
export async function checkPrivileges(database: Database): Promise<void> {
  const { rows } = await database.executeSql<{ missing: string }>(
    `SELECT privilege || ' on ' || name AS missing
    FROM unnest(ARRAY['durable_run', 'durable_record', 'queue', 'job', 'job_common']) name,
      unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) privilege
    WHERE NOT has_table_privilege($1 || '.' || name, privilege)`,
    [database.schema],
  );
  if (rows.length === 0) return;
  const message = `permission denied for ${rows.map((row) => row.missing).join(', ')}`;
  throw Object.assign(new Error(message), { code: '42501' });
}
