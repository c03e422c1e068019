import { assertOptions } from '../../injector/index.js';
import { assertKnown } from '../checks.js';
import type { DurableEngine } from '../engine.js';
import { checkSchema, describeServer } from './address.js';
import { PostgresConnection } from './connection.js';

/** Options of `postgresEngine`. */
export interface PostgresOptions {
  /** Holds the tables, and is made if it is missing. `'rxlegs'` by default. */
  readonly schema?: string;
}

/**
 * Keeps durable runs in PostgreSQL, where any number of processes start them and work on them. It
 * needs the packages `pg` and `pg-boss`.
 *
 * ```ts
 * context.install(durability(postgresEngine('postgres://shop@db/shop'), { workflows: [Checkout] }));
 * ```
 */
export function postgresEngine(url: string, options: PostgresOptions = {}): DurableEngine {
  const name = describeServer(url);
  assertOptions(options, 'postgresEngine()', '{ schema }');
  assertKnown(options, ['schema'], 'postgresEngine()');
  const { schema = 'rxlegs' } = options;
  checkSchema(schema);
  return { name, open: (listener) => PostgresConnection.open({ url: url.trim(), name, schema }, listener) };
}
