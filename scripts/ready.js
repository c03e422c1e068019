// Installs whatever is missing and builds the package, so that each npm script works alone in a
// fresh clone. Arguments name further folders that have a package.json of their own.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function npm(command, cwd) {
  const { status } = spawnSync(`npm ${command}`, { cwd, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function changedAt(file) {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function install(folder) {
  const installedAt = changedAt(join(folder, 'node_modules', '.package-lock.json'));
  if (installedAt < changedAt(join(folder, 'package-lock.json'))) {
    npm('install --include=dev --ignore-scripts --no-audit --no-fund', folder);
  }
}

install(root);
npm('run --silent build', root);
for (const folder of process.argv.slice(2)) install(join(root, folder));
