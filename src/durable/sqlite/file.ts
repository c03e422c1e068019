import { FORMAT, newerFormat } from '../local/store.js';
import { builtin, loadDriver, type Database } from './driver.js';
import { explain } from './explain.js';

/** "rxlg", in the header of every file of ours. */
const APPLICATION_ID = 0x72786c67;

// SQLite rewrites a whole row to change one column, so what is large and constant is in `inputs`.
const SCHEMA = `
  create table inputs (
    position integer primary key autoincrement,
    payload text not null, payloads text not null, seed text not null
  );
  create table runs (
    position integer primary key,
    workflow text not null, id text not null, version integer not null, key text, createdAt integer not null,
    status text not null, isCancelled integer not null, hasTurn integer not null, wasClaimed integer not null,
    worker text, finishedAt integer, steps integer not null, recoveries integer not null, outcome text
  );
  create table records (
    position integer not null, number integer not null, record text not null,
    primary key (position, number)
  ) without rowid;
  create unique index byName on runs (id, workflow);
  create index byStatus on runs (status);
  create index claimable on runs (workflow, version) where status = 'waiting' and hasTurn;
  create index byHeldKey on runs (key) where key is not null and finishedAt is null;
  create index byFinish on runs (finishedAt) where finishedAt is not null;
  pragma application_id = ${APPLICATION_ID};`;

/** Opens the file and locks it until `closeFile`. One that is refused is not written to. */
export async function openFile(path: string): Promise<Database> {
  const Driver = await loadDriver();
  let database: Database | undefined;
  let refusal: Error | undefined;
  try {
    builtin('node:fs').mkdirSync(builtin('node:path').dirname(path), { recursive: true });
    database = new Driver(path);
    const { owner, format, tables } = readHeader(database);
    const isNew = owner === 0 && tables === 0;
    if (!isNew && owner !== APPLICATION_ID)
      throw (refusal = new Error(
        `${path} is another program's database. Give sqliteEngine() a file of its own.`,
      ));
    if (format > FORMAT) throw (refusal = newerFormat(path, format));

    // Under WAL the default hardly syncs, and on macOS only fullfsync reaches the disk.
    database.exec(`
      pragma locking_mode = exclusive; pragma journal_mode = wal;
      pragma synchronous = full; pragma fullfsync = on; pragma journal_size_limit = ${16 * 1024 * 1024};`);
    // Writing takes the lock, and finds out now if the file is read-only.
    database.exec(`begin immediate; ${isNew ? SCHEMA : ''} pragma user_version = ${FORMAT}; commit;`);
    return database;
  } catch (error) {
    try {
      if (database && refusal) database.close();
      else if (database) closeFile(database);
    } catch {
      // It fails for the reason that is thrown below.
    }
    throw refusal ?? explain(path, error);
  }
}

export function closeFile(database: Database): void {
  try {
    rollBack(database);
    // libsql keeps its lock after close() while a prepared statement lives. This frees it, and leaves one file.
    database.exec('pragma journal_mode = delete; pragma locking_mode = normal; pragma schema_version;');
  } finally {
    database.close();
  }
}

export function rollBack(database: Database): void {
  try {
    database.exec('rollback');
  } catch {
    // No transaction is open: after some failures SQLite rolls back by itself.
  }
}

function readHeader(database: Database) {
  const sql = `select application_id as owner, user_version as format, (select count(*) from sqlite_schema) as tables
    from pragma_application_id, pragma_user_version`;
  return database.prepare(sql).get() as { owner: number; format: number; tables: number };
}
