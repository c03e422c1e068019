// Shows that a long download or upload needs little memory, and that one long line takes linear time.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { lastValueFrom, map, range } from 'rxjs';
import { fetchTransport, iterate, JsonClient, ndjson } from '../dist/rest/index.js';
import { undiciTransport } from '../dist/rest/undici/index.js';

const MB = 1_000_000;
const LINE_BYTES = 200;
const LINES_PER_CHUNK = 250;
const SMALL_CHUNK = 100;
const UPLOAD_MB = 1000;
const MOST_UPLOAD_MEMORY_MB = 50;
const transports = { fetchTransport, undiciTransport };

/** Runs in a process of its own, so that its memory is not counted. A GET's path is the size in MB, and a PUT is told its size. */
function serve() {
  const line = `${JSON.stringify({ n: 1, text: 'x'.repeat(LINE_BYTES - 18) })}\n`;
  const chunk = Buffer.from(line.repeat(LINES_PER_CHUNK));
  const server = createServer(async (request, response) => {
    const { method, url } = request;
    if (method === 'PUT')
      return response.end(String(await request.reduce((size, { length }) => size + length, 0)));
    response.setHeader('content-type', 'application/x-ndjson');
    Readable.from(Array((Number(url.slice(1)) * MB) / chunk.length).fill(chunk)).pipe(response);
  });
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
  process.on('disconnect', () => process.exit());
}

/** How long some work takes, and how far it raises the memory of the process at most. */
async function cost(work) {
  globalThis.gc();
  const before = process.memoryUsage.rss();
  const start = performance.now();
  await work();
  const peak = process.resourceUsage().maxRSS * 1024;
  return {
    ms: Math.round(performance.now() - start),
    'peak extra RSS (MB)': Math.round((peak - before) / MB),
  };
}

/** Each takes the size of the job, which is small for the warm-up. */
const jobs = {
  async download(api, megabytes) {
    let lines = 0;
    await api
      .stream(`/${megabytes}`)
      .pipe(ndjson())
      .forEach(({ n }) => (lines += n));
    assert.equal(lines * LINE_BYTES, megabytes * MB);
  },
  async iterate(api, megabytes) {
    let lines = 0;
    for await (const { n } of iterate((ready) => api.stream(`/${megabytes}`, { ready }).pipe(ndjson()))) {
      if ((lines += n) % 1000 === 0) await pause(1);
    }
    assert.equal(lines * LINE_BYTES, megabytes * MB);
  },
  async upload(api, megabytes, file) {
    const body = createReadStream(file, { end: megabytes * MB - 1 });
    assert.equal(await lastValueFrom(api.put('/', body, { timeout: Infinity })), megabytes * MB);
  },
};

/** Runs in a process of its own, since memory that an earlier job left behind would hide this one's. */
async function runJob(job, transport, port, megabytes, file) {
  const api = new JsonClient(`http://127.0.0.1:${port}`, { transport: transports[transport]() });
  // Loading the transport and compiling its HTTP parser would otherwise be charged to the job.
  await jobs[job](api, 1, file);
  await pause(1000);
  process.send(await cost(() => jobs[job](api, Number(megabytes), file)), () => process.exit());
}

async function onEachTransport(job, ...args) {
  const rows = {};
  for (const transport of Object.keys(transports)) {
    const child = fork(new URL(import.meta.url), [job, transport, ...args]);
    child.on('message', (row) => (rows[transport] = row));
    assert.deepEqual(await once(child, 'close'), [0, null], `${job} failed on ${transport}.`);
  }
  return rows;
}

async function uploads(port) {
  const folder = await mkdtemp(join(tmpdir(), 'rxlegs-upload-'));
  try {
    const file = join(folder, 'large.bin');
    await writeFile(file, Array(UPLOAD_MB).fill(Buffer.alloc(MB, 'x')));
    const rows = await onEachTransport('upload', port, UPLOAD_MB, file);
    for (const row of Object.values(rows)) {
      Object.assign(row, {
        under: MOST_UPLOAD_MEMORY_MB,
        met: row['peak extra RSS (MB)'] < MOST_UPLOAD_MEMORY_MB,
      });
    }
    return rows;
  } finally {
    await rm(folder, { recursive: true });
  }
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
  console.log('200 MB of NDJSON on loopback, through a synchronous subscriber');
  console.table(await onEachTransport('download', port, 200));
  console.log('The same, through iterate and a loop that is slower than the network');
  console.table(await onEachTransport('iterate', port, 200));
  console.log('A 1 GB file, uploaded from a stream');
  console.table(await uploads(port));
  server.disconnect();

  await longLine(1);
  const rows = {};
  for (const megabytes of [7.5, 15, 30]) rows[`${megabytes} MB`] = await longLine(megabytes);
  console.log(`One NDJSON line in chunks of ${SMALL_CHUNK} bytes`);
  console.table(rows);
}

if (process.argv[2] === 'serve') serve();
else if (process.argv[2] in jobs) await runJob(...process.argv.slice(2));
else await measure();
