import { expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root, runNode } from '../support/node.js';
import { useFolders } from './support/folder.js';

const newFolder = useFolders();

it('the first example of docs/durable.md crashes, and then finishes without repeating a step', async () => {
  const [, source] = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(root, 'docs/durable.md'), 'utf8'));
  const { outputText } = ts.transpileModule(source, {
    compilerOptions: { module: 'esnext', target: 'es2022' },
  });
  const code = outputText.replace("'shop.db'", JSON.stringify(join(newFolder(), 'shop.db')));
  const run = (...args) => runNode('--input-type=module', '--eval', code, ...args);
  await expect(run('crash')).rejects.toMatchObject({ code: 1, stdout: 'reserved A-1\n' });
  expect((await run()).stdout).toBe('paid A-1\n');
});
