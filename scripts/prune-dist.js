// Runs before each build. An incremental tsc neither removes the output of a deleted source, which
// would then be packed, nor notices that an output has gone.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const src = fileURLToPath(new URL('../src', import.meta.url));
const dist = fileURLToPath(new URL('../dist', import.meta.url));
const BUILD_INFO = '.tsbuildinfo';

const outputsOf = (path) => {
  if (path.endsWith('.d.ts')) return [];
  return path.endsWith('.ts') ? ['.js', '.d.ts'].map((end) => path.replace(/\.ts$/, end)) : [path];
};

if (existsSync(dist)) {
  const present = new Set(readdirSync(dist, { recursive: true }));
  const expected = new Set(readdirSync(src, { recursive: true }).flatMap(outputsOf));
  const isComplete = [...expected].every((path) => present.has(path) || !path.match(/\.[jt]s$/));
  if (isComplete) expected.add(BUILD_INFO);
  for (const path of present) {
    if (!expected.has(path)) rmSync(join(dist, path), { recursive: true, force: true });
  }
}
