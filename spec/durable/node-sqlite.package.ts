import { expect, it } from '@jest/globals';
import { node24 } from '../support/node24.js';
import { root, run } from '../support/pack.js';

it('the SQLite specs pass on node:sqlite too, under Node 24', async () => {
  const node = await node24();
  const jest = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--runInBand', '--json'];
  const specs = [
    'spec/durable/sqlite.spec.ts',
    'spec/durable/sqlite-file.spec.ts',
    'spec/durable/sqlite-kills.spec.ts',
  ];
  expect(await run(root, node, '--print', "typeof process.getBuiltinModule('node:sqlite')")).toBe('object\n');
  expect(JSON.parse(await run(root, node, ...jest, ...specs))).toMatchObject({
    success: true,
    numPassedTestSuites: 3,
  });
}, 600_000);
