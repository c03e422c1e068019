import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { transformSync } from 'esbuild';
import { readPage } from './support/docs.js';
import { root } from './support/node.js';

const blocks = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}.*?\n(.*?)^\`\`\``, 'gms')), ([, body]) => body);

const steps = readPage('docs/tutorial.md')
  .split(/^## /m)
  .slice(1)
  .map((text) => ({ title: text.split('\n')[0], code: blocks(text, 'ts'), output: blocks(text, 'text') }));
const upTo = (count, part) =>
  steps
    .slice(0, count)
    .flatMap((step) => step[part])
    .join('');

let folder;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'rxlegs-tutorial-'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/rxlegs'));
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs the file as it stands after so many steps. */
function run(count, ...args) {
  writeFileSync(join(folder, 'theatre.mjs'), transformSync(upTo(count, 'code'), { loader: 'ts' }).code);
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--no-warnings', 'theatre.mjs', ...args], {
    cwd: folder,
    encoding: 'utf8',
    timeout: 55_000,
  });
  return { status, stdout, stderr };
}

it.each(steps.slice(0, -1).map(({ title }, index) => [title, index + 1]))(
  'step %s prints what the page shows',
  (_, count) => expect(run(count)).toEqual({ status: 0, stdout: upTo(count, 'output'), stderr: '' }),
);

it('the last step crashes, and then goes on where it was', () => {
  const [crashed, resumed] = steps.at(-1).output.map((text) => upTo(steps.length - 1, 'output') + text);
  expect(run(steps.length, 'crash')).toEqual({ status: 1, stdout: crashed, stderr: '' });
  expect(run(steps.length)).toEqual({ status: 0, stdout: resumed, stderr: '' });
}, 120_000);
