// Shows that a long NDJSON stream needs little memory, and that one long line takes linear time.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { lastValueFrom, map, range } from 'rxjs';
import { JsonClient, ndjson } from '../dist/rest/index.js';

const MB = 1_000_000;
const LINE_BYTES = 200;
const LINES_PER_CHUNK = 250;
const SMALL_CHUNK = 100;

/** Runs in a process of its own, so that its memory is not counted. The path is the size in MB. */
function serve() {
  const line = `${JSON.stringify({ n: 1, text: 'x'.repeat(LINE_BYTES - 18) })}\n`;
  const chunk = Buffer.from(line.repeat(LINES_PER_CHUNK));
  const server = createServer(({ url }, response) => {
    response.setHeader('content-type', 'application/x-ndjson');
    Readable.from(Array((Number(url.slice(1)) * MB) / chunk.length).fill(chunk)).pipe(response);
  });
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
  process.on('disconnect', () => process.exit());
}

async function longStream(api, megabytes) {
  globalThis.gc();
  const before = process.memoryUsage.rss();
  let peak = before;
  let lines = 0;
  const start = performance.now();
  await api
    .stream(`/${megabytes}`)
    .pipe(ndjson())
    .forEach(({ n }) => {
      lines += n;
      if (lines % 2000 === 0) peak = Math.max(peak, process.memoryUsage.rss());
    });
  const ms = performance.now() - start;
  assert.equal(lines * LINE_BYTES, megabytes * MB);
  return { lines, ms: Math.round(ms), 'peak extra RSS (MB)': Math.round((peak - before) / MB) };
}

async function longLine(megabytes) {
  const bytes = Buffer.alloc(megabytes * MB, 'x');
  bytes[0] = bytes[bytes.length - 1] = '"'.charCodeAt(0);
  const chunks = range(0, bytes.length / SMALL_CHUNK).pipe(
    map((index) => bytes.subarray(index * SMALL_CHUNK, (index + 1) * SMALL_CHUNK)),
  );
  globalThis.gc();
  const start = performance.now();
  const value = await lastValueFrom(chunks.pipe(ndjson()));
  const ms = performance.now() - start;
  assert.equal(value.length, bytes.length - 2);
  return { ms: Math.round(ms), 'ms per MB': Number((ms / megabytes).toFixed(1)) };
}

async function measure() {
  const server = fork(new URL(import.meta.url), ['serve']);
  const [port] = await once(server, 'message');
  const api = new JsonClient(`http://127.0.0.1:${port}`);
  // Loading fetch and compiling its HTTP parser would otherwise be charged to the stream.
  await longStream(api, 1);
  console.log('An NDJSON stream on loopback, through a synchronous subscriber');
  console.table({ '200 MB': await longStream(api, 200) });
  server.disconnect();

  await longLine(1);
  const rows = {};
  for (const megabytes of [7.5, 15, 30]) rows[`${megabytes} MB`] = await longLine(megabytes);
  console.log(`One NDJSON line in chunks of ${SMALL_CHUNK} bytes`);
  console.table(rows);
}

if (process.argv[2] === 'serve') serve();
else await measure();
