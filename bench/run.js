// npm run bench [-- <name>...] runs the rows of peers/rows.js and the other files of this folder.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { compare } from './peers/compare.js';
import { rows } from './peers/rows.js';

const files = readdirSync(import.meta.dirname).filter((file) => file.endsWith('.js') && file !== 'run.js');
const known = [...Object.keys(rows), ...files.map((file) => file.slice(0, -'.js'.length))];
const names = process.argv.length > 2 ? process.argv.slice(2) : known;

const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from ${known.join(', ')}.`);
  process.exit(2);
}

function runFile(name) {
  const file = join(import.meta.dirname, `${name}.js`);
  const { status, signal } = spawnSync(process.execPath, ['--expose-gc', file], { stdio: 'inherit' });
  if (status !== 0) throw new Error(`${name}.js ended with ${signal ?? status}.`);
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of names) {
  console.log(`\n# ${name}`);
  try {
    await (name in rows ? compare(name, rows[name]) : runFile(name));
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
