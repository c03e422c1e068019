import { afterEach } from '@jest/globals';
import { postgresEngine } from 'rxlegs/durable/postgres';
import { url as sharedUrl } from './database.js';

export const SHOP = [{ workflow: 'shop', version: 1 }];
export const SUCCEEDED = { status: 'succeeded', outcome: 'done' };
export const newRun = (id, key) => ({ ...SHOP[0], id, key, payload: '', payloads: '', seed: '' });

const connections = [];
afterEach(() => Promise.all(connections.splice(0).map((connection) => connection.close())));

/** Opens the engine without a context, until the spec ends. */
export async function connect(schema, url = sharedUrl) {
  const heard = { changes: [], lost: [], failures: [] };
  const connection = await postgresEngine(url, { schema }).open({
    changed: (change) => heard.changes.push(change),
    claimable() {},
    lost: (claim) => heard.lost.push(claim),
    failed: (error) => heard.failures.push(error),
  });
  connections.push(connection);
  return { connection, heard, claim: (limit = 100) => connection.claim(SHOP, limit) };
}
