// An order service on Fastify. docs/server.md explains it, and lists the variables that it reads.
import { once } from 'node:events';
import { join } from 'node:path';
import { postgresEngine } from 'rxlegs/durable/postgres';
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { startService } from './service.js';
import { startUpstream } from './upstream.js';

const { DATABASE_URL, DATABASE_SCHEMA: schema, UPSTREAM_URL, PORT = '3000' } = process.env;
const { ORDERS_FILE = join(import.meta.dirname, 'data', 'orders.db') } = process.env;

const upstream = UPSTREAM_URL ? { url: UPSTREAM_URL, close() {} } : await startUpstream();
const engine = DATABASE_URL ? postgresEngine(DATABASE_URL, { schema }) : sqliteEngine(ORDERS_FILE);
const { url, log, stop } = await startService({ upstreamUrl: upstream.url, engine, port: Number(PORT) });
const asked = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
log.info({ url, upstreamUrl: upstream.url }, 'ready');

if (process.stdout.isTTY) {
  console.log(`
Try these. ada may order and export, bob may only order, and the bank refuses the card "declined".

  curl ${url}/orders -H 'authorization: Bearer ada' -H "idempotency-key: $RANDOM" \\
    -H 'content-type: application/json' -d '{"product":"tea","quantity":2,"card":"visa"}'
  curl ${url}/sales -H 'authorization: Bearer ada'
`);
}

await asked;
await stop();
await upstream.close();
log.info('stopped');
