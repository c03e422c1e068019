import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { transformSync } from 'esbuild';
import { install, pack } from '../support/pack.js';
import { App, fromSetupPage, INSTALL_TIME, readProjectFile } from './support/app.js';

let packed, app;

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder);
  const jest = fromSetupPage(/^npm install (--save-dev jest.*)/m).split(' ');
  await install(app.folder, packed.tarball, ...jest, 'vitest@4');
  app.paste('tsconfig.json', 'jest.config.js');
  const tests = readProjectFile('spec/package/app/kit-tests.js');
  app.write('kit.mjs', tests);
  app.write('kit.cjs', transformSync(tests, { format: 'cjs' }).code);
}, INSTALL_TIME);

afterAll(() => packed?.remove(), INSTALL_TIME);

// In jest and vitest, the fake timers are on before the kit is loaded, as they are when a config turns them on.
describe('the packed testing kit works under', () => {
  it('jest', async () => {
    app.write('jest.test.js', `jest.useFakeTimers(); require('./kit.cjs').addTests(test, () => {});`);
    const options = ['--json', '--cacheDirectory=.cache', '--testTimeout=60000'];
    const report = await app.node('node_modules/jest/bin/jest.js', ...options, 'jest.test.js');
    expect(JSON.parse(report).numPassedTests).toBe(3);
  }, 300_000);

  it('vitest', async () => {
    app.write(
      'vitest.test.mjs',
      `import { test, vi } from 'vitest';
      vi.useFakeTimers();
      (await import('./kit.mjs')).addTests(test, () => {});`,
    );
    const options = ['--reporter=json', '--testTimeout=60000'];
    const report = await app.node('node_modules/vitest/vitest.mjs', 'run', ...options, 'vitest.test.mjs');
    expect(JSON.parse(report).numPassedTests).toBe(3);
  }, 300_000);

  it('node:test', async () => {
    app.write(
      'node.test.mjs',
      `import { mock, test } from 'node:test';
      import { addTests } from './kit.mjs';
      addTests(test, () => mock.timers.enable());`,
    );
    expect(await app.node('--test', '--test-reporter=tap', 'node.test.mjs')).toMatch(/^# pass 3$/m);
  }, 300_000);
});
