// Usage: full-disk-process.js FILE URL. It stores orders until one does not fit, and prints what it saw.
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { startWorker } from './shop-worker.js';

const [file, url] = process.argv.slice(2);
const worker = await startWorker(sqliteEngine(file), url, { concurrency: 0 });
const stored = [];
let refusal;
while (!refusal && stored.length < 1000) {
  await worker.start(`a${stored.length}`, { note: 'x'.repeat(50_000) }).then(
    (id) => stored.push(id),
    (error) => (refusal = error.message),
  );
}
const listed = (await worker.runs.list()).map(({ id }) => id);
await worker.context.destroy();
console.log(JSON.stringify({ stored, listed, refusal }));
