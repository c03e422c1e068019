import { misuse } from '../../injector/index.js';
import type { DurableEngine } from '../engine.js';
import { LocalConnection } from '../local/connection.js';
import type { Store } from '../local/store.js';
import { builtin, type Database } from './driver.js';
import { explain } from './explain.js';
import { closeFile, openFile, rollBack } from './file.js';
import { SqliteTables } from './tables.js';

/** The file has one worker at a time, so whoever held a run before it was opened is gone. */
const WORKER = 'process';

/**
 * Keeps durable runs in a SQLite file, for one process at a time. It creates the file and its folder.
 * It uses `node:sqlite` where Node has it, and otherwise needs the package `libsql`.
 */
export function sqliteEngine(path: string | URL): DurableEngine {
  if (path instanceof URL) path = builtin('node:url').fileURLToPath(path);
  if (typeof path !== 'string' || path === '') throw misuse('sqliteEngine()', 'the path of a file', path);
  if (path === ':memory:')
    throw new TypeError('sqliteEngine() needs a file. To keep none, use memoryEngine().');
  const file = builtin('node:path').resolve(path);

  return {
    name: file,
    async open(listener) {
      const database = await openFile(file);
      const leave = () => {
        try {
          closeFile(database);
        } catch (error) {
          throw explain(file, error);
        }
      };
      const presence = { isAlone: true, worker: () => WORKER, announce() {}, leave };
      const connection = new LocalConnection(sqliteStore(file, database), presence, listener);
      try {
        await connection.takeOverFrom(WORKER);
      } catch (error) {
        await connection.close().catch(() => {});
        throw error;
      }
      return connection;
    },
  };
}

function sqliteStore(file: string, database: Database): Store {
  const timers = builtin('node:timers');
  let tables = new SqliteTables(database);
  return {
    nextTurn: () => new Promise<void>((resolve) => timers.setImmediate(resolve)),
    async transact(_isWrite, work) {
      try {
        database.exec('begin');
        const result = await work(tables);
        database.exec('commit');
        return result;
      } catch (error) {
        rollBack(database);
        // libsql does not reset a statement that failed, and would run it again with its old values.
        tables = new SqliteTables(database);
        throw explain(file, error);
      }
    },
  };
}
