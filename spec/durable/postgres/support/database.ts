import { randomBytes } from 'node:crypto';
import { afterAll, describe } from '@jest/globals';
import pg from 'pg';
import { findBinaries } from '../../../../scripts/postgres-cluster.js';

export const url = process.env.DATABASE_URL;
if (!url) throw new Error('These specs need DATABASE_URL. Run them with: npm run test:postgres');

/** For specs that stop a server or add users, which DATABASE_URL's must be spared. */
export const describeWithOwnServer = findBinaries() ? describe : describe.skip;

export async function query(text, values = [], connectionString = url) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

const schemas = [];
afterAll(async () => {
  for (const schema of schemas) await query(`DROP SCHEMA IF EXISTS "${schema}" CASCADE`);
});

/** Names a schema that is dropped after the file's specs. */
export function freshSchema(prefix = 'rxlegs_spec') {
  const schema = `${prefix}_${randomBytes(6).toString('hex')}`;
  schemas.push(schema);
  return schema;
}
