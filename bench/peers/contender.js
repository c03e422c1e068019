// Runs one contender of one row, for compare.js or alone:
//   node --cpu-prof bench/peers/contender.js <row> <contender> [seconds]
import { setImmediate as nextTurn } from 'node:timers/promises';
import { start } from './child.js';
import { rows } from './rows.js';

// A contender that loses a dispatch would otherwise be waited for without end.
const PATIENCE_MS = 60_000;

const [rowName, name, seconds = '5'] = process.argv.slice(2);
const row = rows[rowName];
if (!row?.contenders?.includes(name) || !(Number(seconds) > 0)) {
  console.error('Usage: node bench/peers/contender.js <row> <contender> [seconds]');
  for (const [key, { contenders }] of Object.entries(rows))
    console.error(`  ${key}: ${contenders.join(', ')}`);
  process.exit(2);
}

// Production mode, which the peers read as they load.
process.env.NODE_ENV = 'production';
globalThis.ngDevMode = false;

const server = row.needsServer ? start('server.js') : undefined;
const contender = await import(`./contenders/${name}.js`);
const subject = await contender[rowName](await server?.answer());

/** Repeats the row's batch for at least `ms`, and gives the microseconds that one operation took. */
async function sample(ms) {
  const watchdog = setTimeout(() => {
    throw new Error(`${name} did not finish its work in the row "${rowName}".`);
  }, ms + PATIENCE_MS);
  const began = performance.now();
  let operations = 0;
  do {
    operations += await row.batch(subject);
    // Whatever a contender puts off until later is part of its cost.
    await nextTurn();
  } while (performance.now() - began < ms);
  clearTimeout(watchdog);
  return ((performance.now() - began) * 1000) / operations;
}

async function leave() {
  await server?.stop();
  process.exit();
}

await sample(row.warmUpMs);

if (process.send) {
  process.on('message', async () => process.send(await sample(row.sampleMs)));
  process.on('disconnect', leave);
  process.send('ready');
} else {
  console.log(`${row.title}, ${name}: ${(await sample(seconds * 1000)).toPrecision(3)} µs`);
  await leave();
}
