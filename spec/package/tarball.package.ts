import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack, root, run } from '../support/pack.js';
import { INSTALL_TIME } from './support/app.js';

let packed;
beforeAll(async () => void (packed = await pack()), INSTALL_TIME);
afterAll(() => packed?.remove());

const built = (folder) =>
  readdirSync(join(folder, 'src'), { recursive: true })
    .filter((path) => /(?<!\.d)\.ts$/.test(path))
    .flatMap((path) =>
      ['.js', '.d.ts'].map((end) => `dist/${path.replaceAll('\\', '/').slice(0, -3)}${end}`),
    );

const tool = (name, ...args) => run(root, join(root, 'node_modules/.bin', name), ...args);

describe('the tarball', () => {
  it('holds the build of each source file, the docs, ng add and the licence, and nothing else', () => {
    const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
    const schematics = ['collection.json', 'ng-add/index.cjs', 'ng-add/schema.json', 'ng-add/targets.cjs'];
    expect(packed.files.toSorted()).toEqual(
      [
        ...built(root),
        ...docs.map((name) => `docs/${name}`),
        ...schematics.map((name) => `schematics/${name}`),
        'LICENSE',
        'README.md',
        'package.json',
      ].sort(),
    );
  });

  it('passes publint, with no warning or suggestion', async () => {
    expect(await tool('publint', 'run', packed.tarball, '--strict')).toContain('All good!');
  });

  it('passes arethetypeswrong', async () => {
    const report = await tool('attw', packed.tarball, '--profile', 'esm-only', '--format', 'ascii');
    expect(report).toContain('"rxlegs/rest"');
  }, 180_000);

  it('is right when dist/ has files left from an old build, and lacks others', async () => {
    const clone = join(packed.folder, 'clone');
    for (const path of ['src', 'dist', 'scripts', 'package.json', 'tsconfig.json', 'tsconfig.build.json']) {
      cpSync(join(root, path), join(clone, path), { recursive: true });
    }
    symlinkSync(join(root, 'node_modules'), join(clone, 'node_modules'), 'junction');
    // So that the incremental build believes that it is up to date here.
    await run(clone, 'npm', 'run', 'build');
    writeFileSync(join(clone, 'dist/signals/renamed.js'), '');
    cpSync(join(clone, 'dist/pool'), join(clone, 'dist/moved'), { recursive: true });
    rmSync(join(clone, 'dist/index.js'));

    const report = await run(clone, 'npm', 'pack', '--dry-run', '--json', '--foreground-scripts=false');
    const files = JSON.parse(report)[0].files.map(({ path }) => path);
    expect(files.sort()).toEqual([...built(clone), 'package.json'].sort());
  }, 300_000);
});
