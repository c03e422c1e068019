import type pg from 'pg';
import type { PgBoss } from 'pg-boss';
import { messageOf } from '../../text/index.js';

export interface Drivers {
  readonly pg: typeof pg;
  readonly PgBoss: typeof PgBoss;
}

// With no version, npm on Node 20 picks pg-boss 10.
const INSTALL = 'Run: npm install pg pg-boss@^12.40';

/** Loads the optional peers. */
export async function loadDrivers(): Promise<Drivers> {
  let drivers: Drivers;
  // Inside `try`, a bundler takes them in if they are installed, and lets them be if they are not.
  try {
    drivers = { pg: (await import('pg')).default, PgBoss: (await import('pg-boss')).PgBoss };
  } catch (cause) {
    throw new Error(`postgresEngine could not load pg and pg-boss (${messageOf(cause)}). ${INSTALL}`, {
      cause,
    });
  }
  if (typeof drivers.PgBoss !== 'function')
    throw new Error(`postgresEngine needs a newer pg-boss. ${INSTALL}`);
  return drivers;
}
