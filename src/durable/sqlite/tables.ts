import type { RunName, WorkflowVersion } from '../engine.js';
import type { Input, Row, RowQuery, Tables } from '../local/store.js';
import type { Database, Statement, Value } from './driver.js';

/** A row as SQLite holds it. */
type Columns = {
  [K in keyof Row]: Row[K] extends boolean
    ? number
    : undefined extends Row[K]
      ? NonNullable<Row[K]> | null
      : Row[K];
};

export class SqliteTables implements Tables {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  addInput({ payload, payloads, seed }: Input): number {
    const insert = this.#sql('insert into inputs (payload, payloads, seed) values (?, ?, ?)');
    return Number(insert.run(payload, payloads, seed).lastInsertRowid);
  }

  input(position: number): Input {
    return this.#sql('select payload, payloads, seed from inputs where position = ?').get(position) as Input;
  }

  put(row: Row, previous: Row | undefined): unknown {
    const { position, status, steps, recoveries } = row;
    // Naming a column in an update rewrites its indexes, even with the same value.
    // And `isCancelled` may have been set since a worker read this row.
    if (
      status === previous?.status &&
      row.hasTurn === previous.hasTurn &&
      row.isCancelled === previous.isCancelled
    )
      return this.#sql('update runs set steps = ?, recoveries = ? where position = ?').run(
        steps,
        recoveries,
        position,
      );
    const flags = [+row.isCancelled, +row.hasTurn, +row.wasClaimed];
    const state = [
      status,
      ...flags,
      row.worker ?? null,
      row.finishedAt ?? null,
      steps,
      recoveries,
      row.outcome ?? null,
    ];
    if (previous) {
      const update = this.#sql(`update runs set status = ?, isCancelled = ?, hasTurn = ?, wasClaimed = ?,
        worker = ?, finishedAt = ?, steps = ?, recoveries = ?, outcome = ? where position = ?`);
      return update.run(...state, position);
    }
    const insert = this.#sql('insert into runs values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
    return insert.run(position, row.workflow, row.id, row.version, row.key ?? null, row.createdAt, ...state);
  }

  at(position: number): Row | undefined {
    return this.#first('select * from runs where position = ?', position);
  }

  named({ workflow, id }: RunName): Row | undefined {
    return this.#first('select * from runs where id = ? and workflow = ?', id, workflow);
  }

  rows({ workflow, id, status, after, limit }: RowQuery): Row[] {
    const given = Object.entries({ workflow, id, status }).filter(([, value]) => value !== undefined);
    const index = id !== undefined ? 'indexed by byName' : status ? 'indexed by byStatus' : '';
    const conditions = given.map(([column]) => `${column} = ? and`).join(' ');
    const sql = `select * from runs ${index} where ${conditions} position > ? order by position limit ?`;
    return this.#all(sql, ...given.map(([, value]) => value as string), after, limit);
  }

  claimable({ workflow, version }: WorkflowVersion, limit: number): Row[] {
    const sql = `select * from runs indexed by claimable
      where workflow = ? and version = ? and status = 'waiting' and hasTurn order by position limit ?`;
    return this.#all(sql, workflow, version, limit);
  }

  oldestUnfinished(key: string): Row | undefined {
    const sql =
      'select * from runs indexed by byHeldKey where key = ? and finishedAt is null order by position limit 1';
    return this.#first(sql, key);
  }

  journal(position: number): string[] {
    const rows = this.#sql('select record from records where position = ? order by number').all(position);
    return rows.map((row) => (row as { record: string }).record);
  }

  putRecord(position: number, index: number, record: string): unknown {
    return this.#sql('insert or replace into records values (?, ?, ?)').run(position, index, record);
  }

  removeFinished(by: number, limit: number): number {
    const old = this.#sql('select position from runs where finishedAt <= ? limit ?').all(by, limit);
    for (const { position } of old as { position: number }[])
      for (const table of ['runs', 'inputs', 'records'])
        this.#sql(`delete from ${table} where position = ?`).run(position);
    return old.length;
  }

  #first(sql: string, ...values: Value[]): Row | undefined {
    const columns = this.#sql(sql).get(...values) as Columns | undefined;
    return columns && toRow(columns);
  }

  #all(sql: string, ...values: Value[]): Row[] {
    return (this.#sql(sql).all(...values) as Columns[]).map(toRow);
  }

  #sql(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.#database.prepare(sql)));
    return statement;
  }
}

function toRow(columns: Columns): Row {
  return {
    position: columns.position,
    workflow: columns.workflow,
    id: columns.id,
    version: columns.version,
    key: columns.key ?? undefined,
    status: columns.status,
    isCancelled: columns.isCancelled === 1,
    createdAt: columns.createdAt,
    outcome: columns.outcome ?? undefined,
    steps: columns.steps,
    recoveries: columns.recoveries,
    hasTurn: columns.hasTurn === 1,
    wasClaimed: columns.wasClaimed === 1,
    worker: columns.worker ?? undefined,
    finishedAt: columns.finishedAt ?? undefined,
  };
}
