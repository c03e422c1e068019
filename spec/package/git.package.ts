import { afterAll, it } from '@jest/globals';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, run } from '../support/pack.js';
import { App, expectMainJob, INSTALL_TIME } from './support/app.js';

const folder = mkdtempSync(join(tmpdir(), 'rxlegs-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** A repository of the files as they are now, committed or not. Like any clone, it has no dist/. */
async function snapshot() {
  const repository = new App(join(folder, 'repository'));
  const listed = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const path of listed.split('\0')) {
    if (path && existsSync(join(root, path))) repository.copy(path, path);
  }
  const settings = ['user.name=Spec', 'user.email=spec@example.com', 'commit.gpgsign=false'];
  const git = (...args) =>
    run(repository.folder, 'git', ...settings.flatMap((each) => ['-c', each]), ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--message', 'Snapshot');
  return `git+${pathToFileURL(repository.folder)}#${(await git('rev-parse', 'HEAD')).trim()}`;
}

it(
  'an empty app that installs from a git URL gets a built package and its peers, and runs the main job',
  async () => {
    const app = new App(join(folder, 'app'));
    await run(app.folder, 'npm', 'install', '--prefer-offline', '--no-audit', await snapshot());
    app.addMainJob();
    await expectMainJob((url) => app.placeOrders('place-orders.mjs', url));
  },
  INSTALL_TIME,
);
