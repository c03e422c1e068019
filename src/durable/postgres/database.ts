import type pg from 'pg';
import type { Address } from './address.js';
import type { Drivers } from './drivers.js';
import { codeOf } from './explain.js';

/** A pool or a transaction, in the shape that pg-boss takes. */
export interface Sql {
  executeSql<Row>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

// A process that freezes inside a transaction must lose its locks before its lease ends, or nobody could take over.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '8s'`;
const DEADLOCK = '40P01';

/** The connections. None keeps state between transactions, so a transaction pooler may stand in between. */
export class Database implements Sql {
  /** Quoted, for use in SQL. */
  readonly schema: string;
  readonly #pg: Drivers['pg'];
  readonly #config: pg.ClientConfig;
  readonly #pool: pg.Pool;

  constructor({ pg }: Drivers, { url, schema }: Address) {
    this.schema = `"${schema}"`;
    this.#pg = pg;
    this.#config = {
      connectionString: url,
      fallback_application_name: 'rxlegs',
      connectionTimeoutMillis: 10_000,
      // A network that drops packets in silence would otherwise hold a statement for a quarter of an hour.
      query_timeout: 30_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    };
    this.#pool = new pg.Pool({ ...this.#config, max: 6 });
    // An error event with no listener ends the process. The pool replaces an idle connection that broke,
    // and one that is in use rejects its statement too.
    this.#pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  executeSql<Row>(text: string, values?: unknown[]): Promise<{ rows: Row[] }> {
    return this.#pool.query<Row & pg.QueryResultRow>(text, values);
  }

  /** Commits unless `work` rejects or calls `rollBack`. After a deadlock it runs `work` again. `settings` is SQL to begin with. */
  async transaction<Result>(
    work: (sql: Sql, rollBack: () => void) => Promise<Result>,
    settings = '',
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      const client = await this.#pool.connect();
      try {
        let ending = 'COMMIT';
        await client.query(`${BEGIN}; ${settings}`);
        const result = await work(
          {
            executeSql: <Row>(text: string, values?: unknown[]) =>
              client.query<Row & pg.QueryResultRow>(text, values),
          },
          () => (ending = 'ROLLBACK'),
        );
        await client.query(ending);
        client.release();
        return result;
      } catch (error) {
        // Closing the connection rolls back, even where a ROLLBACK would not get through.
        client.release(true);
        if (codeOf(error) !== DEADLOCK || attempt === 3) throw error;
      }
    }
  }

  /** A connection outside the pool, not yet connected. */
  newClient(): pg.Client {
    return new this.#pg.Client(this.#config);
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}
