import { expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runNode } from '../support/node.js';

it('the REST example runs against its server', async () => {
  const { stdout } = await runNode('--import', 'tsx', 'examples/rest/main.ts');
  expect(stdout).toContain("Updated  { title: 'Persuasion', read: true, id: 8 }\nDeleted  null\n");
  expect(stdout).toContain('Page     Beloved, Solaris, Kindred\nPage     Middlemarch\n');
  expect(stdout).toContain('100%, 2000000 bytes');
});

it('the REST example’s types are those of its OpenAPI document', async () => {
  const { stdout } = await runNode(
    'node_modules/openapi-typescript/bin/cli.js',
    'examples/rest/openapi.yaml',
  );
  const unformatted = (code) => code.replace(/['"\s]/g, '');
  expect(unformatted(readFileSync(join(root, 'examples/rest/schema.ts'), 'utf8'))).toBe(unformatted(stdout));
});
